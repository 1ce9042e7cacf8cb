// Keeps a page fresh. All markup comes from the server; this file only moves it into place.
// The files of this folder are served as one module.

const LIVE_EVERY_MS = 2000;
const TYPING_PAUSE_MS = 200;
const ENOUGH_RESULTS = 50;

/** @returns {any} */
const find = (/** @type {string} */ selector, /** @type {ParentNode} */ root = document) => root.querySelector(selector);

/** @returns {any[]} */
const findAll = (/** @type {string} */ selector, /** @type {ParentNode} */ root = document) => [...root.querySelectorAll(selector)];

/** Counts the swaps, so that an answer which was overtaken by one is dropped. */
let generation = 0;
let toastTimer = 0;

/** @param {string} text */
function toast(text) {
  find("#toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (find("#toast").textContent = ""), 6000);
}

/** @param {string} url */
async function load(url) {
  const response = await fetch(url);
  if (response.redirected) location.assign(response.url);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/** Shows another page, or this one afresh, without a flash. */
async function swap(url = location.href) {
  const own = ++generation;
  const page = await load(url);
  if (own !== generation) return;
  generation++;
  const hadFocus = find("main").contains(document.activeElement);
  const scrolled = find("#queue")?.scrollTop;
  find("main").replaceChildren(...find("main", page).childNodes);
  find("#menu").replaceChildren(...find("#menu", page).childNodes);
  document.title = page.title;
  history.replaceState(null, "", url);
  if (hadFocus) find("main").focus({ preventScroll: true });
  find("#queue")?.scrollTo(0, scrolled);
  document.dispatchEvent(new Event("shown"));
}

/** Adds the next results of a search to those that are shown. */
async function searchOn(/** @type {HTMLAnchorElement} */ link) {
  if (link.ariaBusy) return;
  link.ariaBusy = "true";
  link.textContent = "Searching…";
  const results = find("#results", await load(link.href));
  if (!link.isConnected) return;
  find("#results tbody").append(...find("tbody", results).children);
  find("#results .after").replaceWith(find(".after", results));
  const next = find("[data-more=now]");
  if (next && find("#results tbody").children.length < ENOUGH_RESULTS) searchOn(next);
}

async function refreshLive() {
  const region = find("[data-live]");
  const own = generation;
  if (!region || document.hidden) return;
  const fresh = find(`#${region.id}`, await load(location.href));
  if (!fresh || own !== generation || fresh.innerHTML === region.innerHTML) return;
  if ("renewsPage" in region.dataset || (region.id === "queue" && !find("[data-report]"))) return swap();
  // A line that is ticked must stand for the same reports when the verdict comes.
  if (!region.contains(document.activeElement) && !find(":checked", region)) region.replaceChildren(...fresh.childNodes);
}

/** Fetches the part of a page that takes a moment. */
async function fill(/** @type {HTMLElement} */ region) {
  region.ariaBusy = "true";
  const page = await load(region.dataset.fill ?? "");
  region.replaceChildren(...(find(`#${region.id}`, page) ?? find("main .notice.bad", page)).childNodes);
  region.ariaBusy = null;
}

async function stayLive() {
  // A service that is restarting answers again soon.
  await refreshLive().catch(() => {});
  setTimeout(stayLive, LIVE_EVERY_MS);
}

let previewTimer = 0;
let isPreviewing = false;
let previewed = "";

/** Fills #preview from the form's fields, or those in data-previewed. One request runs at a time, since a backtest can be long. */
async function preview(/** @type {HTMLFormElement} */ form) {
  const fields = [...new FormData(form)].filter(([name]) => form.dataset.previewed?.split(" ").includes(name) ?? true);
  const url = `${form.dataset.preview}?${new URLSearchParams(fields.map(([name, value]) => [name, String(value)]))}`;
  if (isPreviewing || url === previewed || !form.isConnected) return;
  [isPreviewing, previewed, find("#preview").ariaBusy] = [true, url, "true"];
  try {
    const page = await load(url);
    find("#preview").replaceChildren(...(find("#preview", page) ?? find(".notice", page) ?? page.body).childNodes);
    if (form.dataset.preview === location.pathname) history.replaceState(null, "", url);
  } finally {
    [isPreviewing, find("#preview").ariaBusy] = [false, null];
  }
  preview(form);
}

document.addEventListener("input", ({ target }) => {
  const form = target instanceof Element && target.closest("form[data-preview]");
  clearTimeout(previewTimer);
  if (form instanceof HTMLFormElement) previewTimer = setTimeout(() => preview(form), TYPING_PAUSE_MS);
});

document.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement && target.form?.matches("[data-auto]")) target.form.requestSubmit();
});

/** A page that is not served over HTTPS has no clipboard, so there the text is only selected. */
async function copy(/** @type {HTMLElement} */ code) {
  getSelection()?.selectAllChildren(code);
  if (!navigator.clipboard) return toast("It is selected. Copy it with your keyboard.");
  await navigator.clipboard.writeText(code.textContent ?? "");
  toast("Copied.");
}

document.addEventListener("click", (event) => {
  const control = event.target instanceof Element && event.target.closest("a, button");
  if (!(control instanceof HTMLElement)) return;
  if (control.dataset.confirm && !confirm(control.dataset.confirm)) return event.preventDefault();
  if (control.matches("[data-copy]")) copy(find("code", control.parentElement ?? document));
  if (control.matches(".menu")) control.ariaExpanded = String(control.ariaExpanded !== "true");
  if (!(control instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (control.matches("[data-swap], [data-more]")) event.preventDefault();
  if (control.matches("[data-swap]")) (find("#queue") ? openReport : swap)(control.href);
  if (control.matches("[data-more]")) searchOn(control);
});

document.addEventListener("shown", () => {
  previewed = "";
  find("[data-now], [data-more=now]")?.click();
  findAll("[data-fill]").forEach(fill);
});

/** On a phone a row has no heading above it, so its cells show their own. */
function labelCells() {
  for (const cell of document.querySelectorAll("td")) {
    cell.dataset.label ??= cell.closest("table")?.rows[0].cells[cell.cellIndex]?.textContent ?? "";
  }
}

labelCells();
new MutationObserver(labelCells).observe(document.body, { childList: true, subtree: true });

addEventListener("unhandledrejection", ({ reason }) => toast(`That failed: ${reason?.message ?? reason}`));

if (find("#by-token") && location.hash.length > 1) {
  find("#by-token [name=token]").value = location.hash.slice(1);
  history.replaceState(null, "", "/sign-in");
  find("#by-token").submit();
}
setTimeout(() => document.dispatchEvent(new Event("shown")));
setTimeout(stayLive, LIVE_EVERY_MS);
