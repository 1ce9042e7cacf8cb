// Reviewing, by keyboard too.
//
// data-key, data-charcoal-key  on a button: the letter that presses it, in each choice of letters.
// data-members                 on a line of the queue: its reports, each with the visitor's own verdict.

/** While a report is on its way out, a key must not judge the one that follows unseen. */
let isJudging = false;

async function alone(/** @type {() => Promise<void>} */ work) {
  if (isJudging) return;
  isJudging = true;
  await work().finally(() => (isJudging = false));
}

/** `usual`, `charcoal` or `off`. */
const letters = () => localStorage.getItem(ownKey("letters")) ?? (localStorage.keys === "off" ? "off" : "usual");

/** This page, at another report of the queue, or at its first. */
function at(/** @type {string | undefined} */ id) {
  const url = new URL(location.href);
  if (id && find("#queue")) url.searchParams.set("at", id);
  else url.searchParams.delete("at");
  return url.href;
}

const queueLines = () => findAll("#queue li");
const tickedLines = () => queueLines().filter((line) => find("input", line).checked);
/** @returns {{ id: number, own: string | null }[]} */
const membersOf = (/** @type {HTMLElement} */ line) => JSON.parse(line.dataset.members ?? "[]");

function move(/** @type {number} */ step) {
  const lines = queueLines();
  const other = lines[lines.findIndex((line) => line.ariaCurrent) + step];
  if (other) alone(() => openReport(at(other.dataset.id)));
}

/** Keeps what is ticked. */
async function openReport(/** @type {string} */ url) {
  const ticked = tickedLines().map((line) => line.dataset.members);
  await swap(url);
  for (const line of queueLines()) find("input", line).checked = ticked.includes(line.dataset.members);
  find("#queue [aria-current]")?.scrollIntoView({ block: "nearest" });
  countTicks();
}

/** The first report from the open one on that is not among those that were judged. @returns {string | undefined} */
function nextAfter(/** @type {number[]} */ judged) {
  const lines = queueLines();
  const rest = lines.slice(Math.max(0, lines.findIndex((line) => line.ariaCurrent)));
  return rest.flatMap(membersOf).find(({ id }) => !judged.includes(id))?.id.toString();
}

async function judge(/** @type {HTMLElement} */ button) {
  const { report, own } = find("[data-report]").dataset;
  const ticked = tickedLines().flatMap(membersOf);
  const members = ticked.length ? ticked : [{ id: Number(report), own: own ?? null }];
  const [reports, kind] = [members.map(({ id }) => id), button.dataset.verdict];
  await (reports.length === 1 ? call("POST", `/reports/${reports[0]}/feedback`, { kind }) : call("POST", "/feedback", { reports, kind }));

  const wayBack = [withdrawal(members.filter(({ own }) => !own).map(({ id }) => id))];
  for (const { id, own } of members) if (own) wayBack.push({ method: "POST", path: `/reports/${id}/feedback`, values: { kind: own } });
  remember(`${find(".label", button).textContent}: ${reports.length === 1 ? `report ${reports[0]}` : `${reports.length} reports`}.`, wayBack, report);
  await swap(at(nextAfter(reports)));
}

function countTicks() {
  const count = tickedLines().flatMap(membersOf).length;
  if (!find("#ticked")) return;
  find("#ticked").textContent = count ? `${count} ticked` : "Tick all";
  find("#tick-all").checked = count > 0 && tickedLines().length === queueLines().length;
  if (find(".verdicts")) find(".verdicts").dataset.count = count ? `For the ${count} ticked:` : "";
}

function tickCurrent() {
  find("#queue [aria-current] input")?.click();
}

function showSource() {
  const isShown = find("#source").ariaPressed !== "true";
  [find("#source").ariaPressed, find("pre.source").hidden, find("pre.page").hidden] = [String(isShown), !isShown, isShown];
}

function blockSelection() {
  const selection = getSelection();
  const text = selection?.anchorNode?.parentElement?.closest(".post") && selection.toString().trim();
  if (text) location.assign(`/block?${new URLSearchParams({ value: text.slice(0, 500) })}`);
  else toast("First select some text of the post.");
}

function labelKeys() {
  const chosen = letters();
  for (const control of findAll("[data-key]")) {
    const key = (chosen === "charcoal" && control.dataset.charcoalKey) || control.dataset.key;
    find("kbd", control).textContent = key;
    find("kbd", control).hidden = chosen === "off";
    if (control instanceof HTMLButtonElement) control.ariaKeyShortcuts = chosen === "off" ? null : key;
  }
  for (const key of findAll(".unless-charcoal")) key.hidden = chosen === "charcoal";
  if (find("#letters")) find("#letters").value = chosen;
}

document.addEventListener("click", (event) => {
  const control = event.target instanceof Element && event.target.closest("button");
  if (!control) return;
  if (control.dataset.verdict) alone(() => judge(control));
  if (control.id === "source") showSource();
  if (control.id === "from-selection") blockSelection();
  if (control.id === "tick-group") tickCurrent();
  if (control.id === "show-keys") find("#keys").showModal();
});

/** @type {Record<string, number>} */
const STEPS = { j: 1, ArrowDown: 1, ArrowRight: 1, k: -1, ArrowUp: -1, ArrowLeft: -1 };

document.addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), textarea, select");
  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  if (isTyping || hasModifier || event.repeat || letters() === "off" || find("dialog[open]") || !find("#queue, .post")) return;
  const button = find(`button[aria-keyshortcuts="${CSS.escape(event.key)}"]`);
  if (button) button.click();
  else if (event.key === "?") find("#keys")?.showModal();
  else if (event.key === "u") alone(undo);
  else if (event.key === "x") tickCurrent();
  else if (event.key in STEPS && find("#queue li") && !event.shiftKey) move(STEPS[event.key]);
  else return;
  event.preventDefault();
});

document.addEventListener("change", ({ target }) => {
  if (target === find("#letters")) localStorage.setItem(ownKey("letters"), find("#letters").value);
  if (target === find("#tick-all")) for (const line of queueLines()) find("input", line).checked = find("#tick-all").checked;
  labelKeys();
  countTicks();
});

document.addEventListener("shown", () => {
  labelKeys();
  // So that a report which arrives later does not take the place of the one that is being read.
  if (find("#queue")) history.replaceState(null, "", at(find("[data-report]")?.dataset.report));
});
