
// Sends forms to the API.
//
// data-api     the method and the path. A {name} in it is filled from the field of that name.
// data-fixed   JSON to which the fields are added. A field named a.b is nested; an empty one is left out.
// data-as      on a field: a number, or a list or map that is written with commas.
// data-ask     on a button: a question whose answer is sent as the reason.
// data-ask-first    a route that is called first, with the same values. Its `caution` must be confirmed.
// data-next         on or around the button: the page to show afterwards. A {name} in it is filled from the answer.
// data-names-file   the file's name is sent too.
// data-makes-token  the answer is a site, and a token is made for it.

/** The latest token that was made here. It is in no address and no storage, so a reload forgets it. */
let newToken = "";

/** @returns {Promise<Response>} */
async function request(/** @type {string} */ method, /** @type {string} */ path, /** @type {BodyInit | undefined} */ body) {
  const headers = { "X-CSRF-Token": find("meta[name=csrf-token]").content };
  const response = await fetch(`/api/v1${path}`, { method, headers, body });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: { message: response.statusText } }));
  throw new Error(error.message);
}

/** @returns {Promise<any>} */
async function call(/** @type {string} */ method, /** @type {string} */ path, /** @type {any} */ values = {}, /** @type {File | null} */ file = null) {
  const inQuery = file || method === "DELETE";
  const response = await request(method, inQuery ? `${path}?${new URLSearchParams(values)}` : path, file ?? (inQuery ? "" : JSON.stringify(values)));
  return response.status === 204 ? {} : response.json();
}

/** @returns {unknown} */
function valueOf(/** @type {HTMLInputElement} */ field) {
  const items = field.value.split(",").map((item) => item.trim()).filter(Boolean);
  if (field.type === "checkbox") return field.checked;
  if (field.dataset.as === "list") return items;
  if (field.dataset.as === "map") return Object.fromEntries(items.map((item) => item.split("=")).map(([key, value]) => [key.trim(), value?.trim() || null]));
  if (field.value === "") return undefined;
  return field.type === "number" || field.dataset.as === "number" ? Number(field.value) : field.value;
}

/** @returns {Record<string, any>} */
function valuesOf(/** @type {HTMLFormElement} */ form, /** @type {HTMLElement | null} */ submitter) {
  const values = JSON.parse(form.dataset.fixed ?? "{}");
  for (const field of /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("[name]"))) {
    const [value, keys] = [valueOf(field), field.name.split(".")];
    const last = keys.pop() ?? "";
    if (value !== undefined && (field.type !== "submit" || field === submitter)) keys.reduce((parent, key) => (parent[key] ??= {}), values)[last] = value;
  }
  return values;
}

/** Shows what is given only once, or is too long for a toast. */
function showDialog(/** @type {string} */ title, /** @type {string} */ text) {
  const make = (/** @type {string} */ tag, /** @type {object} */ properties) => Object.assign(document.createElement(tag), properties);
  const dialog = Object.assign(document.createElement("dialog"), { ariaLabel: title, className: "card" });
  dialog.append(make("h2", { textContent: title }), make("pre", { textContent: text, tabIndex: 0 }), make("button", { textContent: "Close", onclick: () => dialog.close() }));
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
}

/** Calls a route whose {names} are filled from the values, or from the file's name. */
function callRoute(/** @type {string} */ route, /** @type {Record<string, any>} */ values, /** @type {File | null} */ file) {
  const [method, template] = route.split(" ");
  const rest = { ...values };
  const path = template.replace(/\{(\w+)\}/g, (_, name) => (delete rest[name], encodeURIComponent(name === "file" ? (file?.name ?? "") : values[name])));
  return call(method, path, rest, file);
}

/** @returns {string} */
function replayInWords(/** @type {any} */ result) {
  const line = (/** @type {string} */ what, /** @type {any} */ { blocked, held, passed }) =>
    blocked + held + passed ? [`Of ${blocked + held + passed} ${what}, it would have blocked ${blocked}, held ${held} and let ${passed} through.`] : [];
  const stored = `Posts that were added: ${result.new}.${result.known ? ` Those that were there already: ${result.known}.` : ""}`;
  const mistakes = result.wrongly_blocked.map((/** @type {any} */ { headline, reasons }) => spelledOut(`Wrongly blocked: “${headline}”, for ${reasons.join(", ")}.`));
  return [...line("spam posts", result.spam), ...line("good posts", result.ordinary), ...line("posts without a label", result.unlabelled), ...mistakes, stored, ...result.warnings].join("\n\n");
}

/** Says what came of a form. */
function tell(/** @type {any[]} */ answers) {
  const [{ link, token, status, proposal, entry, change, unlabelled }] = answers;
  const warnings = answers.flatMap((answer) => answer.warnings ?? []);
  if (unlabelled) showDialog("What would have happened", replayInWords(answers[0]));
  else if (link || (token && !find("[data-token]"))) showDialog("Copy this now. It is shown only once.", link ?? token);
  else if (warnings.length) showDialog("Done, with warnings", warnings.join("\n"));
  else if (status === "proposed") toast(`Proposed. A manager decides on proposal ${proposal}.`);
  else if (status === "live" && !change) toast(`“${entry}” is there already.`);
  else if (!status && !token) toast("Done.");
}

/** @returns {string | undefined} */
function pageAfter(/** @type {HTMLFormElement} */ form, /** @type {HTMLElement | null} */ submitter, /** @type {any} */ answer) {
  const next = (submitter ?? form).closest("[data-next]")?.getAttribute("data-next");
  if (next) return next.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(answer[name]));
  if (form.id === "editor") return answer.proposal ? "/proposals" : `/entry?${new URLSearchParams({ list: answer.list, entry: answer.entry })}`;
}

async function send(/** @type {HTMLFormElement} */ form, /** @type {HTMLElement | null} */ submitter) {
  const { api = "", askFirst } = form.dataset;
  const values = valuesOf(form, submitter);
  if (submitter?.dataset.ask && !(values.reason = prompt(submitter.dataset.ask))) return;
  if (submitter?.id === "watch") values.list = find("option:checked", form).dataset.watchlist;
  const answers = [];
  for (const file of find("[type=file]", form)?.files ?? [null]) {
    if ("namesFile" in form.dataset) values.name = file.name;
    const { caution } = askFirst ? await callRoute(askFirst, values, file) : { caution: null };
    if (!caution || confirm(`${caution} Go on?`)) answers.push(await callRoute(api, values, file));
  }
  const [answer] = answers;
  if (!answer) return;
  if (answer.session) return location.assign("/sign-in");
  const made = "makesToken" in form.dataset ? await call("POST", "/tokens", { name: "from the set-up", site: answer.host }) : answer;
  newToken = made.token ?? newToken;
  dismissUndo();
  rememberWayBack(api, values, answer);
  await swap(pageAfter(form, submitter, answer));
  tell(answers);
}

async function command(/** @type {HTMLInputElement} */ field) {
  const say = (/** @type {string} */ textContent, /** @type {string} */ className) => {
    find("#transcript").append(Object.assign(document.createElement("p"), { textContent: spelledOut(textContent), className }));
    find("#transcript").scrollTop = find("#transcript").scrollHeight;
  };
  const text = field.value;
  field.value = "";
  say(text, "said");
  say((await call("POST", "/commands", { text })).reply || "Done.", "answer");
}

/** Makes visible the characters that turn text around. */
function spelledOut(/** @type {string} */ text) {
  return text.replace(/\p{Bidi_Control}/gu, (mark) => `[U+${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}]`);
}

/** Runs `work` once at a time, and shows its failure beside the form. */
async function busyWith(/** @type {HTMLFormElement} */ form, /** @type {() => Promise<void>} */ work) {
  if (form.ariaBusy) return;
  [form.ariaBusy, find("output", form).value] = ["true", ""];
  try {
    await work();
  } catch (error) {
    if (form.matches(".inline") || !form.isConnected) toast(asSentence(error));
    else showRefusal(form, asSentence(error));
  } finally {
    form.ariaBusy = null;
  }
}

function showRefusal(/** @type {HTMLFormElement} */ form, /** @type {string} */ sentence) {
  const force = sentence.includes("Force it") && find("[name=force]", form)?.closest("label");
  if (force) force.closest("details")?.toggleAttribute("open", true);
  find("output", form).value = force ? sentence.replace("Force it", `Tick “${force.textContent}”`) : sentence;
}

document.addEventListener("input", ({ target }) => {
  const refusal = target instanceof HTMLInputElement && target.form && find("output", target.form);
  if (refusal) refusal.value = "";
});

function asSentence(/** @type {unknown} */ error) {
  const message = spelledOut(error instanceof Error ? error.message : String(error));
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || !form.matches("[data-api], [data-only-previews], #console")) return;
  event.preventDefault();
  if (form.id === "console") command(find("input", form));
  else if (form.dataset.api) busyWith(form, () => send(form, event.submitter));
});

document.addEventListener("click", async ({ target }) => {
  if (!(target instanceof HTMLElement) || !target.dataset.download) return;
  const href = URL.createObjectURL(await (await request("GET", target.dataset.download, undefined)).blob());
  Object.assign(document.createElement("a"), { href, download: target.dataset.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});

/** Names the editor's buttons after the list that is chosen. */
function labelEditor() {
  const chosen = find("#editor option:checked")?.dataset;
  if (!chosen?.verb) return;
  find("#watch").hidden = find("#watch").disabled = !chosen.watchlist;
  find("#add").textContent = "proposes" in find("#add").dataset ? `Propose to ${chosen.verb.toLowerCase()}` : chosen.verb;
  find("#add").classList.toggle("primary", !chosen.watchlist);
}

document.addEventListener("change", labelEditor);
document.addEventListener("shown", () => {
  labelEditor();
  // Unless it is told its public address, the service knows only the one that it listens on.
  const address = find("[data-own-address]");
  if (address && /^http:\/\/(localhost|127\.|\[::1\])/.test(address.textContent)) address.textContent = location.origin;
  if (newToken && find("[data-token]")) {
    for (const place of findAll("[data-token] code, [data-token-in-text]")) place.textContent = newToken;
    [find("[data-token]").hidden, find("[data-without-token]").hidden] = [false, true];
  }
  if (find("#editor :is([name=entry], [name=value])")?.value) preview(find("#editor"));
  if (find("#terms")) preview(find("#terms"));
});
