
// The view is the point in the middle of the map, and a zoom from 1, which shows the whole plan.
const map = document.getElementById("map");
const { width: fullWidth, height: fullHeight } = map.viewBox.baseVal;
const whole = { x: fullWidth / 2, y: fullHeight / 2, zoom: 1 };
const deepestZoom = 256;
const crowdable = [...map.querySelectorAll("[data-room]")];
const fullWeight = Number(map.style.getPropertyValue("--weight"));
let view = whole;
let pixel = 0; // one screen pixel in the map's units

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function draw(shown = view, [across, down] = [map.clientWidth, map.clientHeight]) {
  const [width, height] = [fullWidth / shown.zoom, fullHeight / shown.zoom];
  map.setAttribute("viewBox", [shown.x - width / 2, shown.y - height / 2, width, height].join(" "));
  map.classList.toggle("zoomed", shown.zoom > 1);
  const before = pixel;
  pixel = Math.max(width / across, height / down);
  if (pixel === before || !Number.isFinite(pixel)) return;
  map.style.setProperty("--pixel", pixel);
  // A small screen is as crowded as a large plan, and zooming in relieves both.
  const relief = Math.sqrt(Math.max(fullWidth, fullHeight) / pixel / 680);
  map.style.setProperty("--relief", relief);
  map.style.setProperty("--weight", clamp(fullWeight * relief, 0.4, 1));
  const needed = Math.max(19, map.dataset.labelRoom / Math.sqrt(shown.zoom)) * pixel;
  for (const item of crowdable) {
    item.classList.toggle("tight", item.dataset.room < (item.dataset.needs * pixel || needed));
  }
  drawScale();
}

function drawScale() {
  const scale = document.getElementById("scale");
  const metresPerPixel = pixel / map.dataset.perMetre;
  const most = 120 * metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].find((step) => step * power <= most) * power;
  scale.textContent = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toPrecision(1)} m`;
  scale.style.width = `${metres / metresPerPixel}px`;
  scale.hidden = false;
}

function moveTo(x, y, zoom) {
  view = { x: clamp(x, 0, fullWidth), y: clamp(y, 0, fullHeight), zoom };
  draw();
}

function pan(right, down) {
  moveTo(view.x - right * pixel, view.y - down * pixel, view.zoom);
}

// The place under the pointer stays under it.
function zoomBy(factor, pointer) {
  const zoom = clamp(view.zoom * factor, 1, deepestZoom);
  if (zoom === 1) return moveTo(whole.x, whole.y, 1);
  const box = map.getBoundingClientRect();
  const shift = pointer ? pixel * (1 - view.zoom / zoom) : 0;
  const { clientX = 0, clientY = 0 } = pointer ?? {};
  const x = view.x + (clientX - box.left - box.width / 2) * shift;
  moveTo(x, view.y + (clientY - box.top - box.height / 2) * shift, zoom);
}

map.addEventListener("wheel", (event) => {
  if (view.zoom === 1 && event.deltaY >= 0) return; // nothing to zoom out to: the page scrolls
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoomBy(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0025)), event);
}, { passive: false });
map.addEventListener("dblclick", (event) => zoomBy(2, event));

const pressed = new Map();
const apart = (one, other) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);

map.addEventListener("pointerdown", (event) => {
  if (event.button === 0) pressed.set(event.pointerId, event);
});
document.addEventListener("pointermove", (event) => {
  const last = pressed.get(event.pointerId);
  if (!last) return;
  pressed.set(event.pointerId, event);
  const other = [...pressed.values()].find((pointer) => pointer !== event);
  if (!other) pan(event.clientX - last.clientX, event.clientY - last.clientY);
  else if (apart(last, other) > 0) zoomBy(apart(event, other) / apart(last, other), other);
});
for (const ending of ["pointerup", "pointercancel"]) {
  document.addEventListener(ending, (event) => pressed.delete(event.pointerId));
}
map.addEventListener("touchmove", (event) => {
  if (event.touches.length > 1) event.preventDefault(); // or a pinch would scroll the page
}, { passive: false });

map.addEventListener("pointerover", (event) => {
  const node = event.target.closest("[data-node]")?.dataset.node;
  for (const flight of document.getElementById("flights").children) {
    flight.classList.toggle("lit", flight.dataset.site === node);
  }
});

for (const box of document.querySelectorAll("[id^=show-]")) {
  const name = box.id.replace("show-", "");
  const parts = map.querySelectorAll(`#${name}, [data-layer=${name}]`);
  const show = () => parts.forEach((part) => part.classList.toggle("off", !box.checked));
  box.addEventListener("change", show);
  show(); // a browser may restore the boxes on reloading
}

const keys = {
  ArrowLeft: () => pan(60, 0),
  ArrowRight: () => pan(-60, 0),
  ArrowUp: () => pan(0, 60),
  ArrowDown: () => pan(0, -60),
  "+": () => zoomBy(2),
  "-": () => zoomBy(0.5),
  0: () => zoomBy(0),
};
map.addEventListener("keydown", (event) => {
  if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});
for (const [button, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-all", 0]]) {
  document.getElementById(button).addEventListener("click", keys[key]);
}

let printing = false;
new ResizeObserver(() => printing || draw()).observe(map.parentElement);
window.addEventListener("beforeprint", () => {
  printing = true;
  draw(view, map.dataset.printed.split(" "));
});
window.addEventListener("afterprint", () => {
  printing = false;
  draw();
});
draw();
