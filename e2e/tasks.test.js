// The commonest tasks of an owner, each from an empty store, with their steps counted.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { startBlog } from "./blog.js";
import { assertAccessible, countSteps, open } from "./browser.js";
import { releasesOf } from "./releases.js";
import { ADMIN, serve } from "./service.js";

const button = (page, name) => page.getByRole("button", { name, exact: true });
const link = (page, name) => page.getByRole("link", { name });
const picture = (page, name) => process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

test("from the first link to a real WordPress comment judged, in at most 8 clicks", async (t) => {
  const [service, blog] = await Promise.all([serve(t, { adminToken: "" }), startBlog(t, releasesOf("wordpress").at(-1), { withAkismet: false })]);
  const page = await open(t, service);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(service.link);
  const clicks = await countSteps(page, "click");
  const copy = async (number) => {
    await button(page, "Copy").nth(number).click();
    return page.evaluate(() => navigator.clipboard.readText());
  };
  await page.getByLabel("Name").fill("Ann");
  await page.getByLabel("New password").fill("a long password");
  await button(page, "Join").click();
  await link(page, "WordPress").click();
  await page.getByLabel("Its address").fill("blog.example");
  await button(page, "Continue").click();
  const [download] = await Promise.all([page.waitForEvent("download"), link(page, "Download the plugin").click()]);
  await picture(page, "set-up");
  await blog.install(new Blob([readFileSync(await download.path())]));
  assert.match(await blog.saveSettings({ url: await copy(0), token: await copy(1) }), /Connected as blog\.example/);

  const comment = await blog.comment("Bob", await page.locator("#first code").textContent());
  assert.equal(await blog.status(comment), "spam");
  await link(page, "This is a test").click();
  await page.getByRole("button", { name: "Not spam publishes it" }).click();
  await button(page, "Undo").waitFor();
  await blog.admin("edit-comments.php");
  assert.equal(await blog.status(comment), "approved");
  assert.equal(clicks(), 8);
});

test("from finding a missed spam to it marked and its domain blocked in 2 clicks, and back in 1", async (t) => {
  const service = await serve(t);
  const submit = (id, body) => service.api("POST", "/posts", { site: "blog.example", id, body, author: { name: `Reader ${id}` } });
  const verdict = async (body) => (await service.api("POST", "/scan", { site: "blog.example", body })).verdict;
  for (let id = 0; id < 20; id++) await submit(id, `Thank you for recipe ${id}.`);
  for (const id of ["a", "b"]) await submit(id, `Wonderful zorblax tinctures restore everything, says <a href="https://shop.tinct.example/${id}">my aunt</a>.`);
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/posts?text=zorblax");
  await picture(page, "posts");
  const clicks = await countSteps(page, "click");
  await link(page, "This is spam").first().click();
  await button(page, "Mark as spam").waitFor();
  await picture(page, "marking");
  await assertAccessible(page);
  await button(page, "Mark as spam").click();
  await page.getByText("Marked 2 posts as spam. Blocked its author. Blocked “tinct.example”.").waitFor();
  assert.equal(clicks(), 2);
  assert.deepEqual([await verdict("See https://tinct.example"), await verdict("See https://distinct.example")], ["spam", "clean"]);

  await page.reload();
  await button(page, "Undo").click();
  await page.getByText("Undone:").waitFor();
  assert.equal(clicks(), 3);
  assert.equal(await verdict("See https://tinct.example"), "clean");
  assert.deepEqual([(await service.api("GET", "/reports?feedback=tp")).items, (await service.api("GET", "/authors")).items], [[], []]);
  await page.goto("/review");
  await page.getByText("Nothing waits for a verdict").waitFor();
});

test("50 near-copies are judged with 2 keys, and undone with 1 click", async (t) => {
  const service = await serve(t);
  const names = ["Ann", "Bob", "Cyril", "Dora", "Emil"];
  await service.api("POST", "/posts", { id: "other", body: "My printer's shop sent me to https://shop.example/buy-viagra by mistake, why?" });
  for (let id = 0; id < 50; id++) await service.api("POST", "/posts", { id, body: `Hello ${names[id % 5]}, buy essays number ${id} today at https://shop.example/buy-viagra and relax` });
  const spam = async () => (await service.api("GET", "/reports?feedback=tp")).items.length;
  const page = await open(t, service, { token: ADMIN });
  await page.goto("/review");
  await page.locator('[aria-keyshortcuts="s"]').waitFor();
  const keys = await countSteps(page, "keydown");
  await page.keyboard.press("x");
  await picture(page, "copies");
  await page.keyboard.press("s");
  await page.locator('[data-report="1"]').waitFor();
  assert.deepEqual([keys(), await spam()], [2, 50]);

  await page.reload();
  await button(page, "Undo").click();
  await page.getByText("49 near-copies wait too").waitFor();
  assert.equal(await spam(), 0);
  await assertAccessible(page);
});
