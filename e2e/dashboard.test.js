import assert from "node:assert/strict";
import { test } from "node:test";

import { PAGES, assertAccessible, open } from "./browser.js";
import { ADMIN, eventually, serve } from "./service.js";

const SPAM = "Try Zorblax drops at https://shop.example/buy-viagra";
const button = (page, name) => page.getByRole("button", { name, exact: true });

test("the first run leads from the link to a first report", async (t) => {
  const service = await serve(t, { adminToken: "" });
  const page = await open(t, service);
  await page.goto(service.link);
  await assertAccessible(page);
  await page.getByLabel("Name").fill("Ann");
  await page.getByLabel("New password").fill("a long password");
  await button(page, "Join").click();

  await page.getByLabel("Files").setInputFiles({ name: "spam-blacklist.txt", mimeType: "text/plain", buffer: Buffer.from("quux\\.example\n(open\n") });
  await button(page, "Upload").click();
  await page.getByRole("dialog").getByText("spam-blacklist.txt:2").waitFor();
  await button(page, "Close").click();
  await page.getByLabel("Host").fill("blog.example");
  await button(page, "Add the site").click();
  await button(page, "Make a token for blog.example").click();
  const token = await page.getByRole("dialog").locator("pre").textContent();
  await assertAccessible(page);
  await button(page, "Close").click();
  await button(page, "Make an Akismet key for blog.example").click();
  await page.getByRole("dialog").getByText(/^[0-9a-f]{12}$/).waitFor();
  await button(page, "Close").click();
  await service.api("POST", "/posts", { title: "A first one", body: "See https://quux.example" }, token);
  await page.getByRole("link", { name: "A first one" }).click();
  await page.locator("mark", { hasText: "quux.example" }).waitFor();

  await button(page, "Sign out").click();
  await page.goto("/log");
  await assertAccessible(page);
  await page.getByLabel("Name").fill("ann");
  await page.getByLabel("Password").fill("a long password");
  await button(page, "Sign in").click();
  await page.waitForURL("/log");
});

test("reports arrive live, and one key judges or undoes", async (t) => {
  const service = await serve(t);
  const page = await open(t, service, { token: ADMIN });
  const submit = (id) => service.api("POST", "/posts", { id, body: SPAM });
  const verdicts = async (id) => (await service.api("GET", `/reports/${id}`)).feedback.map(({ kind }) => kind);
  const press = async (key, id) => {
    await page.keyboard.press(key);
    await page.locator(`[data-report="${id}"]`).waitFor();
  };
  await submit(1);
  await page.locator('[data-report="1"]').waitFor();
  for (const id of [2, 3]) await submit(id);
  await page.locator('[data-id="3"]').waitFor();

  await press("ArrowLeft", 2);
  await press("k", 1);
  await press("f", 3);
  assert.deepEqual([await verdicts(1), await verdicts(2), await verdicts(3)], [["fp"], ["tpu"], []]);
  await press("u", 1);
  assert.deepEqual(await verdicts(1), []);
  await assertAccessible(page);
});

test("a selection becomes a watch, and a proposal is approved", async (t) => {
  const service = await serve(t);
  await service.api("POST", "/reports", { post: { body: SPAM } });
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/reports/1");
  await page.locator(".post pre bdi").evaluate(({ firstChild }) => getSelection().setBaseAndExtent(firstChild, 4, firstChild, 17));
  await page.keyboard.press("e");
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
  await button(page, "Undo").first().click();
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
  await page.getByRole("link", { name: "Edit" }).waitFor();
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
  for (const path of [...PAGES, ...others]) {
    assert.equal((await page.goto(path)).status(), 200, path);
    assert.equal(await page.locator('.evil, main img, main script, a:not([href^="/"], [href^="#"]), a[href^="//"]').count(), 0, path);
    assert.ok(!(await page.locator("main").innerText()).includes("\u202e"), path);
  }
  await page.goto("/reports/1");
  assert.match(await page.locator(".post pre").innerText(), /<img class=evil.*U\+202E/);
  page.assertClean();
});

// SCREENSHOTS names a folder to keep a picture of each page in.
test("every page of the demo is accessible, wide and light, and narrow and dark", async (t) => {
  const service = await serve(t, { flags: ["--demo"] });
  const page = await open(t, service, { token: service.link.split("#")[1] });
  const others = ["/editor?entry=lucky\\W*orchid", "/test?text=Buy essays at glowmira.example", "/domain?name=glowmira.example"];
  others.push("/campaigns/found/1");
  others.push("/reason?name=bad keyword in body", "/entry?list=bad_keywords.txt&entry=lucky\\W*orchid", "/author?site=baking.demo.example&id=demo-member-1");
  for (const [width, colorScheme] of [[1360, "light"], [390, "dark"]]) {
    await page.setViewportSize({ width, height: 860 });
    await page.emulateMedia({ colorScheme });
    for (const [number, path] of [...PAGES, ...others].entries()) {
      await page.goto(path);
      await page.locator("[aria-busy], [data-now]").waitFor({ state: "detached" });
      if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${colorScheme}-${number}.png` });
      await assertAccessible(page);
    }
  }
  await page.goto("/campaigns");
  await page.getByRole("link", { name: "glowmira.example" }).click();
  await page.getByRole("button", { name: "Confirm" }).click();
  await page.getByText("Confirmed by").waitFor();
});
