"use strict";

// Tips follow the mouse, and appear on a tap. They are set as text, never as markup.
const tip = document.getElementById("tip");
const profiles = new Map([...document.querySelectorAll(".profile")].map((p) => [p.dataset.parcel, p]));

function showTip(event) {
  const subject = event.target.closest("[data-tip]");
  tip.hidden = !subject || (event.type === "pointermove" && event.buttons > 0);
  if (tip.hidden) return;
  tip.textContent = subject.dataset.tip;
  const { parcel } = subject.dataset;
  if (profiles.has(parcel)) tip.append(profiles.get(parcel).cloneNode(true));
  const spareX = document.documentElement.clientWidth - tip.offsetWidth - 6;
  const above = event.clientY - tip.offsetHeight - 14;
  tip.style.left = `${Math.max(6, Math.min(event.clientX + 12, spareX))}px`;
  tip.style.top = `${above > 0 ? above : event.clientY + 20}px`;
}

document.addEventListener("pointermove", showTip);
document.addEventListener("pointerdown", showTip);
document.addEventListener("scroll", () => { tip.hidden = true; }, true);

// A long table is folded, and a search hides rows. Either way, a line under it says so.
const foldedRows = 25;

for (const table of document.querySelectorAll("table")) {
  const rows = [...table.tBodies[0].rows];
  const finder = document.querySelector(`[data-finds="${table.id}"]`);
  const line = Object.assign(document.createElement("p"), { className: "note rows" });
  const unfold = Object.assign(document.createElement("button"), { textContent: "Show all" });
  let folded = rows.length > 1.5 * foldedRows;

  const show = () => {
    const wanted = finder?.value.trim().toLowerCase() ?? "";
    const holds = (cell) => cell.textContent.toLowerCase().includes(wanted);
    rows.forEach((row, number) => {
      row.hidden = wanted !== "" && ![...row.cells].some(holds);
      row.classList.toggle("folded", folded && !wanted && number >= foldedRows);
    });
    const shown = wanted ? rows.filter((row) => !row.hidden).length : foldedRows;
    line.textContent = `${shown} of ${rows.length} rows are shown.`;
    if (!wanted) line.append(unfold);
    line.hidden = !wanted && !folded;
  };
  unfold.addEventListener("click", () => { folded = false; show(); });
  finder?.addEventListener("input", show);
  table.parentElement.after(line);
  show();
}
