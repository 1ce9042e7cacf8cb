import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { PAGES, assertAccessible, open } from "./browser.js";
import { ADMIN, eventually, scratchFolder, serve } from "./service.js";

const SPAM = "Try Zorblax drops at https://shop.example/buy-viagra";
/** Waits for what a page fetches after it has loaded. */
async function settled(page) {
  await page.evaluate(() => new Promise((done) => setTimeout(done)));
  await page.locator("[aria-busy], [data-now]").waitFor({ state: "detached" });
}
const button = (page, name) => page.getByRole("button", { name, exact: true });

test("any site is added with a token, and an upload says what it would replace", async (t) => {
  const service = await serve(t, { adminToken: "" });
  const page = await open(t, service);
  await page.goto(service.link);
  await assertAccessible(page);
  await page.getByLabel("Name").fill("Ann");
  await page.getByLabel("New password").fill("a long password");
  await button(page, "Join").click();
  await page.getByRole("link", { name: "Something else" }).click();
  await page.getByLabel("Its address").fill("blog.example");
  await button(page, "Continue").click();
  const token = await page.locator("[data-token]:visible code").textContent();
  await assertAccessible(page);
  await service.api("POST", "/posts", { title: "A first one", body: SPAM }, token);
  await page.getByRole("link", { name: "A first one" }).waitFor();

  const rows = [`body,label`, `"${SPAM} today",spam`, "What a fine recipe,ham", "A tip that no list knows,spam"];
  await page.getByLabel("File").setInputFiles({ name: "old.csv", mimeType: "text/csv", buffer: Buffer.from(rows.join("\r\n")) });
  await button(page, "Replay and import").click();
  await page.getByRole("dialog").getByText("Of 2 spam posts, it would have blocked 1, held 0 and let 1 through").waitFor();
  await button(page, "Close").click();
  await button(page, "Save the mode").click();
  await page.getByText("It is protected").waitFor();

  await page.goto("/lists");
  const upload = async (answer) => {
    await page.getByLabel("Files", { exact: true }).setInputFiles({ name: "bad_keywords.txt", mimeType: "text/plain", buffer: Buffer.from("quux\n(open\n") });
    const [question] = await Promise.all([page.waitForEvent("dialog").then(async (dialog) => (await dialog[answer](), dialog.message())), button(page, "Upload").click()]);
    await page.locator("[aria-busy]").waitFor({ state: "detached" });
    return question;
  };
  assert.match(await upload("dismiss"), /replaces your list bad_keywords\.txt, and lacks \d+ of its/);
  assert.equal((await service.api("POST", "/scan", { body: "quux" }, token)).verdict, "clean");
  await upload("accept");
  await page.getByRole("dialog").getByText("bad_keywords.txt:2").waitFor();

  await page.goto("/settings/site?host=blog.example");
  await assertAccessible(page);
  await page.getByLabel("Its address").fill("news.example");
  await button(page, "Rename").click();
  await page.waitForURL("/settings/site?host=news.example");
  assert.equal((await service.api("GET", "/me", undefined, token)).name, "news.example");
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Remove this site").click();
  await page.getByText("No site is connected yet").waitFor();
  await assert.rejects(service.api("GET", "/me", undefined, token), /unauthorized/);

  await button(page, "Sign out").click();
  await page.goto("/log");
  await assertAccessible(page);
  await page.getByLabel("Name").fill("ann");
  await page.getByLabel("Password").fill("a long password");
  await button(page, "Sign in").click();
  await page.waitForURL("/log");
});

test("reports arrive live, and one key moves, judges or undoes", async (t) => {
  const service = await serve(t);
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/review");
  const fillers = { 1: "Oak and rye", 2: "Quietly, fog thickens above wet elms", 3: "My bicycle squeaks whenever it climbs" };
  const submit = (id) => service.api("POST", "/posts", { id, title: SPAM, body: fillers[id], author: { name: `Reader ${id}` } });
  const verdicts = async (id) => (await service.api("GET", `/reports/${id}`)).feedback.map(({ kind }) => kind);
  const press = async (key, id) => {
    await page.keyboard.press(key);
    await page.locator(`[data-report="${id}"]`).waitFor();
  };
  await submit(1);
  await page.locator('[data-report="1"]').waitFor();
  for (const id of [2, 3]) await submit(id);
  await page.locator('[data-id="3"]').waitFor();
  assert.equal(await page.getByRole("button", { name: "Not an answer" }).count(), 0);

  await press("k", 2);
  await press("ArrowUp", 3);
  await press("j", 2);
  await press("b", 1);
  await press("n", 3);
  assert.deepEqual([await verdicts(1), await verdicts(2), await verdicts(3)], [["fp"], ["tpu"], []]);
  await press("u", 1);
  assert.deepEqual(await verdicts(1), []);

  await page.keyboard.press("?");
  await assertAccessible(page);
  await page.getByLabel("Letters").selectOption("charcoal");
  await button(page, "Close").click();
  await page.reload();
  await page.locator('[aria-keyshortcuts="k"]').waitFor();
  await press("k", 3);
  assert.deepEqual(await verdicts(1), ["tpu"]);
  await assertAccessible(page);
});

test("a word is blocked in plain text, a rule is made with a form, and a followed list is on trial", async (t) => {
  const service = await serve(t);
  await service.api("POST", "/posts", { id: 1, body: "We sell c++ (homework) at https://quux.example" });
  const verdict = async (body) => (await service.api("POST", "/scan", { body })).verdict;
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/block");
  await page.getByLabel("As it is written").fill("c++ (homework)");
  await page.locator("#preview mark", { hasText: "c++ (homework)" }).waitFor();
  await assertAccessible(page);
  await button(page, "Block").click();
  await button(page, "Unblock").waitFor();
  assert.equal(await verdict("C++ (homework)"), "spam");

  await page.goto("/rules/new");
  await page.getByLabel("The post has a link").check();
  await page.getByLabel("It has one of these words").fill("sell, buy");
  await page.locator("#preview mark", { hasText: "sell" }).waitFor();
  await assertAccessible(page);
  await button(page, "Save the rule").click();
  await page.waitForURL("/rules");
  assert.deepEqual([await verdict("I sell https://a.example"), await verdict("I sell")], ["suspect", "clean"]);

  const source = join(scratchFolder(t), "blocked-domains.txt");
  writeFileSync(source, "quux.example\nother.example\n");
  await page.goto("/lists");
  await page.getByLabel("Name", { exact: true }).fill("theirs.txt");
  await page.getByLabel("URL or file").fill(source);
  const [question] = await Promise.all([page.waitForEvent("dialog").then(async (dialog) => (await dialog.accept(), dialog.message())), button(page, "Try it").click()]);
  assert.match(question, /Its 2 entries hit 0 of your spam posts.* and 1 of your 1 other posts/);
  await button(page, "Trust it").waitFor();
  assert.equal(await verdict("https://other.example"), "suspect");
  await button(page, "Trust it").click();
  await button(page, "Trust it").waitFor({ state: "detached" });
  assert.equal(await verdict("https://other.example"), "spam");
  page.assertClean();
});

test("a selection becomes a watch, and a proposal is approved", async (t) => {
  const service = await serve(t);
  await service.api("POST", "/reports", { post: { body: SPAM } });
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/reports/1");
  await page.locator(".post pre.page bdi").evaluate(({ firstChild }) => getSelection().setBaseAndExtent(firstChild, 4, firstChild, 17));
  await page.keyboard.press("e");
  await page.locator("#preview mark", { hasText: "Zorblax drops" }).waitFor();
  await page.getByRole("link", { name: "Advanced: write a pattern" }).click();
  await page.locator("#preview mark", { hasText: "Zorblax drops" }).waitFor();
  await page.getByLabel("Entry", { exact: true }).fill("zorblax(");
  await page.locator("#preview .notice.bad").waitFor();
  await page.getByLabel("Entry", { exact: true }).fill("zorblax");
  await page.getByText("watch it first").waitFor();
  await assertAccessible(page);
  await button(page, "Watch").click();
  await page.getByText("Live in watched_keywords.txt").waitFor();

  await service.api("POST", "/users", { name: "Rae", role: "reviewer" });
  const reviewer = await open(t, service, await service.api("POST", "/tokens", { name: "test", user: "Rae" }).then(({ token }) => ({ token })));
  await reviewer.goto("/editor?entry=zorblax");
  await reviewer.getByLabel("Reason").fill("It keeps coming");
  await button(reviewer, "Propose to blacklist").click();
  await reviewer.getByText("Proposal 1 by Rae").waitFor();
  assert.equal(await button(reviewer, "Approve").count(), 0);
  await assertAccessible(reviewer);

  const verdict = async () => (await service.api("POST", "/scan", { body: "Try zorblax now" })).verdict;
  await page.goto("/proposals");
  await button(page, "Approve").click();
  await page.getByText("None is open").waitFor();
  assert.equal(await verdict(), "spam");
  await page.goto("/log");
  await button(page.locator("main"), "Undo").first().click();
  await page.getByText("undone").first().waitFor();
  assert.equal(await verdict(), "suspect");
  page.assertClean();
});

test("a room is added, a list is searched and downloaded, and the console answers", async (t) => {
  const service = await serve(t);
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/settings/rooms?kind=slack");
  await page.getByLabel("Name").fill("team");
  await page.getByLabel("URL").fill(`${service.url}/hook`);
  await page.getByLabel("Except sites").fill("a.example, b.example");
  await button(page, "Save the room").click();
  await button(page, "Send a test").click();
  await eventually(async () => (await service.api("GET", "/rooms")).items[0].last_error);
  assert.deepEqual((await service.api("GET", "/rooms")).items[0].settings.wants.except_sites, ["a.example", "b.example"]);

  await page.goto("/entries");
  await page.getByRole("searchbox").fill("nothing has this");
  await page.getByText("No entry has that text").waitFor();
  await page.goto("/lists");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").first().click()]);
  assert.equal(download.suggestedFilename(), "bad_keywords.txt");
  await page.goto("/console");
  await page.getByLabel("Command", { exact: true }).fill("!!/bisect https://shop.example/buy-viagra");
  await page.keyboard.press("Enter");
  await page.getByText("link-keywords.txt").waitFor();
  page.assertClean();
});

test("missed spam becomes a suggestion, which is one click from a watch", async (t) => {
  const service = await serve(t);
  const words = ["oak", "rye", "fog", "tin", "elm", "ash", "ivy", "dew", "fern", "moss", "reed"];
  // The spam has no other word in common, or a phrase would be the safer entry.
  const filler = (n) => [1, 3, 4, 7].map((step) => words[(n + step) % 11] + words[(Math.floor(n / 11) + step) % 11]).join(" ");
  for (let id = 0; id < 60; id++) await service.api("POST", "/posts", { id, body: filler(id) });
  for (let n = 0; n < 16; n++) await service.api("POST", "/reports", { post: { body: `${filler(n * 5)} zorblax` } });
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/suggestions");
  await button(page, "Mine now").click();
  await page.locator("a.entry", { hasText: "zorblax" }).waitFor();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/suggestions.png` });
  await assertAccessible(page);
  await button(page, "Watch").click();
  await page.getByText("Live in watched_keywords.txt").waitFor();
  assert.equal((await service.api("POST", "/scan", { body: "Try zorblax" })).verdict, "suspect");
});

test("the model says why, and learns from its page", async (t) => {
  const service = await serve(t);
  const words = ["oak", "rye", "fog", "tin", "elm", "ash", "ivy", "dew", "fern", "moss", "reed"];
  const filler = (n) => [1, 3, 4, 7].map((step) => words[(n * step + step) % 11] + words[(Math.floor(n / 11) + step * step) % 11]).join(" ");
  const post = (id, body) => ({ site: "blog.example", id, body, format: "text" });
  const pitch = (n) => `${filler(n)} zorblax <b>drops</b>`;
  await service.api("POST", "/posts", post("missed", `${pitch(200)} now`));
  for (let id = 0; id < 100; id++) await service.api("POST", "/posts", post(id, filler(id)));
  for (let id = 100; id < 120; id++) await service.api("POST", "/reports", { post: post(id, pitch(id)) });
  const spamLearned = (count) => eventually(async () => (await service.api("GET", "/sites/blog.example/model")).own_spam === count);
  await spamLearned(20);

  const { report } = await service.api("POST", "/posts", post("new", pitch(7)));
  const page = await open(t, service, { token: ADMIN });
  await page.goto(`/reports/${report}`);
  await page.locator("q", { hasText: "zorblax" }).waitFor();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/evidence.png`, fullPage: true });
  await assertAccessible(page);
  await page.getByRole("link", { name: "Confirmed spam that is like it" }).click();
  await page.getByRole("cell", { name: "zorblax" }).first().waitFor();
  await assertAccessible(page);

  await page.goto("/model");
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/model.png`, fullPage: true });
  await assertAccessible(page);
  await button(page.getByRole("row", { name: "<b>drops</b> now" }), "Spam").click();
  await spamLearned(21);
  await page.reload();
  await page.getByLabel("The model may").selectOption("Do nothing");
  await button(page, "Save").click();
  await page.getByText("has its model turned off").waitFor();
  page.assertClean();
});

test("script and markup stay text on every page", async (t) => {
  const service = await serve(t);
  const evil = `"'></textarea></title></script><img class=evil src=http://127.0.0.1:9/x onerror=alert(1)><a class=evil href=//quux.example>\u202e`;
  const [site, author] = [evil.replaceAll("/", ""), { id: evil, name: evil, url: evil, email: evil, user_agent: evil }];
  for (const id of [1, 2]) await service.api("POST", "/posts", { id: `${id}${evil}`, site, url: "javascript:alert(1)", title: evil, body: `${evil} ${SPAM}`, author });
  await service.api("POST", "/reports/1/feedback", { kind: "tpu", comment: evil });
  await service.api("POST", "/entries", { list: "bad_keywords.txt", entry: evil, reason: evil, force: true });
  await service.api("POST", "/users", { name: "Rae", role: "reviewer" });
  const { token } = await service.api("POST", "/tokens", { name: evil.slice(0, 99), user: "Rae" });
  await service.api("POST", "/entries", { list: "watched_keywords.txt", entry: evil, reason: evil, force: true }, token);

  const page = await open(t, service, { token: ADMIN });
  const [text, host] = [encodeURIComponent(evil), encodeURIComponent(site)];
  const others = [`/search?text=${text}`, `/test?text=${text}`, `/editor?text=${text}`, `/editor/trial?list=bad_keywords.txt&entry=${text}`];
  others.push(`/entry?list=bad_keywords.txt&entry=${text}`, `/reason?name=${text}`, `/author?site=${host}&id=${text}`, "/domain?name=shop.example");
  others.push(`/posts?text=${text}`, "/posts/2", `/block?value=${text}`, `/rules/new/trial?words=${text}&name=${text}`, `/settings/site?host=${host}`, `/start?platform=other&site=${host}`);
  for (const path of [...PAGES, ...others]) {
    assert.equal((await page.goto(path)).status(), 200, path);
    await settled(page);
    assert.equal(await page.locator('.evil, main img, main script, a:not([href^="/"], [href^="#"]), a[href^="//"]').count(), 0, path);
    assert.ok(!(await page.locator("main").innerText()).includes("\u202e"), path);
  }
  await page.goto("/reports/1");
  await button(page, "Source").click();
  assert.match(await page.locator(".post pre.source").innerText(), /<img class=evil.*U\+202E/);
  page.assertClean();
});

test("every page of an empty store is accessible", async (t) => {
  const page = await open(t, await serve(t), { token: ADMIN });
  for (const [number, path] of PAGES.filter((path) => !/\/\d/.test(path)).entries()) {
    await page.goto(path);
    await settled(page);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/empty-${number}.png` });
    await assertAccessible(page);
  }
});

// SCREENSHOTS names a folder to keep a picture of each page in.
test("every page of the demo is accessible, wide and light, and narrow and dark", async (t) => {
  const service = await serve(t, { flags: ["--demo"] });
  const page = await open(t, service, { token: service.link.split("#")[1] });
  const others = ["/editor?entry=lucky\\W*orchid", "/test?text=Buy essays at glowmira.example", "/domain?name=glowmira.example"];
  others.push("/campaigns/found/1", "/settings/site?host=baking.demo.example", "/start?platform=wordpress&site=baking.demo.example", "/block?value=lucky orchid");
  others.push("/reason?name=bad keyword in body", "/entry?list=bad_keywords.txt&entry=lucky\\W*orchid", "/author?site=baking.demo.example&id=demo-member-1");
  for (const [width, colorScheme] of [[1366, "light"], [390, "dark"]]) {
    await page.setViewportSize({ width, height: 860 });
    await page.emulateMedia({ colorScheme });
    for (const [number, path] of [...PAGES, ...others].entries()) {
      await page.goto(path);
      await settled(page);
      if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${colorScheme}-${number}.png` });
      await assertAccessible(page);
    }
  }
  await page.goto("/campaigns");
  await page.getByRole("link", { name: "glowmira.example" }).click();
  await page.getByRole("button", { name: "Confirm" }).click();
  await page.getByText("Confirmed by").waitFor();
});
