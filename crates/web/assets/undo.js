// The ways back from the latest verdicts and blocks. They are kept in the browser, so they outlast a reload.

/** @typedef {{ method: string, path: string, values?: object }} Call */
/** @typedef {{ label: string, calls: Call[], at: number, report?: string, isDismissed?: boolean }} WayBack */

const UNDO_FOR_MS = 60 * 60 * 1000;
const MOST_WAYS_BACK = 50;

/** Several people may use one browser. */
const ownKey = (/** @type {string} */ name) => `${name}:${find("#messages")?.dataset.user}`;

/** Oldest first. @returns {WayBack[]} */
function waysBack() {
  const all = JSON.parse(localStorage.getItem(ownKey("undo")) ?? "[]");
  return all.filter((/** @type {WayBack} */ { at }) => Date.now() - at < UNDO_FOR_MS);
}

function keepWaysBack(/** @type {WayBack[]} */ all) {
  localStorage.setItem(ownKey("undo"), JSON.stringify(all.slice(-MOST_WAYS_BACK)));
  showUndo();
}

/** `report` is the one to open again afterwards. */
function remember(/** @type {string} */ label, /** @type {Call[]} */ calls, /** @type {string | undefined} */ report = undefined) {
  keepWaysBack([...waysBack(), { label: spelledOut(label), calls, report, at: Date.now() }]);
}

/** @returns {Call} */
const withdrawal = (/** @type {number[]} */ reports) => ({ method: "POST", path: "/feedback", values: { reports } });
/** @returns {Call} */
const reversal = (/** @type {number} */ change) => ({ method: "POST", path: `/changes/${change}/undo` });

/** For a form that changed an entry or gave a verdict. */
function rememberWayBack(/** @type {string} */ route, /** @type {Record<string, any>} */ values, /** @type {any} */ answer) {
  const entry = answer.entry?.split("\n")[0].slice(0, 80);
  const added = route === "POST /blocks" ? `Blocked “${entry}”.` : answer.list?.endsWith(".yaml") ? "The rule is on." : `Live in ${answer.list}.`;
  if (answer.status === "live" && answer.change) remember(added, [reversal(answer.change)]);
  if (answer.status === "removed" && answer.change) remember(`Removed “${entry}”.`, [reversal(answer.change)]);
  if (answer.feedback) remember(answer.is_tp ? "Marked as spam." : "Marked as not spam.", [withdrawal([answer.id])]);
  if (route === "POST /not-spam") remember("Marked as not spam.", [{ method: "DELETE", path: "/not-spam", values }]);
}

/** So that it does not pass for the way back from what came after it. Its key still works. */
function dismissUndo() {
  keepWaysBack(waysBack().map((wayBack) => ({ ...wayBack, isDismissed: true })));
}

function showUndo() {
  const last = waysBack().at(-1);
  if (!find("#undoable")) return;
  find("#undoable").hidden = !last || last.isDismissed;
  find("#undoable span").textContent = last?.label ?? "";
}

async function undo() {
  const all = waysBack();
  const last = all.pop();
  if (!last) return toast("There is nothing to undo.");
  const failures = [];
  for (const { method, path, values } of last.calls) {
    // The service may be down, and the way back must then be kept.
    const failure = await call(method, path, values).then(() => null, (error) => (error instanceof TypeError ? Promise.reject(error) : error));
    if (failure) failures.push(asSentence(failure));
  }
  keepWaysBack(all);
  await swap(last.report && find("#queue") ? at(last.report) : undefined);
  toast(failures.length ? failures.join(" ") : `Undone: ${last.label}`);
}

document.addEventListener("click", ({ target }) => {
  if (target === find("#undo")) alone(undo);
  if (target === find("#dismiss")) dismissUndo();
});

document.addEventListener("shown", showUndo);
