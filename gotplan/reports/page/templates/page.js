"use strict";

// Tips follow the mouse, and appear on a tap. They are set as text, never as markup.
const tip = document.getElementById("tip");

function showTip(event) {
  const subject = event.target.closest("[data-tip]");
  tip.hidden = !subject || (event.type === "pointermove" && event.buttons > 0);
  if (tip.hidden) return;
  tip.textContent = subject.dataset.tip;
  const spareX = document.documentElement.clientWidth - tip.offsetWidth - 6;
  const above = event.clientY - tip.offsetHeight - 14;
  tip.style.left = `${Math.max(6, Math.min(event.clientX + 12, spareX))}px`;
  tip.style.top = `${above > 0 ? above : event.clientY + 20}px`;
}

document.addEventListener("pointermove", showTip);
document.addEventListener("pointerdown", showTip);
document.addEventListener("scroll", () => { tip.hidden = true; }, true);

for (const finder of document.querySelectorAll("[data-finds]")) {
  const rows = document.getElementById(finder.dataset.finds).tBodies[0].rows;
  finder.addEventListener("input", () => {
    const wanted = finder.value.trim().toLowerCase();
    const holds = (cell) => cell.textContent.toLowerCase().includes(wanted);
    for (const row of rows) row.hidden = ![...row.cells].some(holds);
  });
}
