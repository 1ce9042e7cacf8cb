// The plugin, installed from its zip in a real blog that has no other.

import assert from "node:assert/strict";
import { test } from "node:test";

import { startBlog } from "./blog.js";
import { releasesOf } from "./releases.js";
import { eventually, serveBlog } from "./service.js";

for (const release of releasesOf("wordpress")) test(`The plugin in WordPress of ${release.name}`, (t) => tryPlugin(t, release));

async function tryPlugin(t, release) {
  const service = await serveBlog(t);
  await service.api("POST", "/commands", { text: "!!/watch frobnitz" });
  const { token } = await service.api("POST", "/tokens", { name: "plugin", site: "blog.example" });
  const blog = await startBlog(t, release, { withAkismet: false });

  const sync = () => blog.php("do_action('smokejumper_sync');");
  const reportOf = (text) => eventually(async () => (await service.api("GET", "/reports")).items.find(({ post }) => post.body === text));
  const judge = async (text, kind) => service.api("POST", `/reports/${(await reportOf(text)).id}/feedback`, { kind });
  const verdictOn = (text, kind) => eventually(async () => (await reportOf(text)).feedback.some((verdict) => verdict.kind === kind));
  /** Port 1 of loopback takes no connection. */
  const cutOff = () => blog.php(`update_option('smokejumper_settings', ['url' => 'http://127.0.0.1:1'] + get_option('smokejumper_settings'));`);
  const reconnect = (more) => blog.saveSettings({ url: service.url, token, ...more });

  await t.test("it installs from the admin's page, and its settings say whether it is connected", async () => {
    await blog.install(await (await fetch(`${service.url}/downloads/smokejumper-wordpress.zip`)).blob());
    assert.match(await (await blog.admin("edit-comments.php")).text(), /Smokejumper is not checking comments/);
    assert.match(await blog.saveSettings({ url: service.url, token: "wrong" }), /Not connected\. It answered 401/);
    const page = await reconnect();
    assert.match(page, /Connected as blog\.example/);
    assert.ok(!page.includes(token));
  });

  await t.test("spam is stopped, and 'not spam' here publishes it", async () => {
    const text = `It's "Q&A" \\o/ at https://quux.example`;
    const id = await blog.comment("O'Neil", text);
    assert.equal(await blog.status(id), "spam");
    const report = await eventually(async () => (await service.api("GET", "/reports")).items[0]);
    assert.deepEqual([report.fate, report.post.author.name, (await service.api("GET", "/reports")).items.length], ["removed", "O'Neil", 1]);
    assert.match(report.post.body, /^It's "Q&(amp;)?A" \\o\/ at/);
    await judge(report.post.body, "fp");
    await sync();
    assert.equal(await blog.status(id), "approved");
    const after = await reportOf(report.post.body);
    assert.deepEqual([after.fate, after.feedback.length], ["restored", 1]);
  });

  await t.test("a suspect is held, and approving it there is a verdict here", async () => {
    const text = "Does frobnitz work?";
    const id = await blog.comment("Ann", text);
    assert.deepEqual([await blog.status(id), (await reportOf(text)).fate], ["unapproved", "held"]);
    await blog.moderate(id, "approve");
    await verdictOn(text, "fp");
    assert.equal((await reportOf(text)).fate, "restored");
    assert.equal(await blog.status(await blog.commentByApi("And frobnitz through the API?")), "unapproved");
    assert.equal(await blog.status(await blog.comment("Bot", "Nice page.", "bot@mail.example", { smokejumper_extra: "x" })), "unapproved");
  });

  await t.test("a miss that is marked here disappears there, and its author's next comment is held", async () => {
    const id = await blog.comment("Mallory", "A fine offer that no list knows.", "mallory@mail.example");
    assert.equal(await blog.status(id), "approved");
    await service.api("POST", "/reports", { site: "blog.example", id: await blog.php(`return get_comment_meta(${id}, '_smokejumper_id', true);`) });
    await blog.admin("edit-comments.php");
    assert.equal(await blog.status(id), "spam");
    assert.equal(await blog.status(await blog.comment("Mallory", "Me again.", "mallory@mail.example")), "unapproved");
  });

  await t.test("what happens on either side during an outage reaches the other afterwards", async () => {
    const missed = await blog.comment("Eve", "Another offer that no list knows.", "eve@mail.example");
    const mistaken = await blog.comment("Bob", "I distrust quux.example, see https://quux.example/about", "bob@mail.example");
    await cutOff();
    const late = [await blog.comment("Cy", "This came while it was down."), await blog.comment("Di", "So did https://quux.example/late")];
    assert.deepEqual(await Promise.all(late.map(blog.status)), ["unapproved", "unapproved"]);
    await blog.moderate(missed, "spam");
    await blog.php(`wp_delete_comment(${missed}, true);`);
    await judge("I distrust quux.example, see https://quux.example/about", "fp");
    await sync();
    assert.equal(await blog.status(mistaken), "spam");

    await reconnect({ when_down: "publish" });
    assert.deepEqual(await Promise.all([...late, mistaken].map(blog.status)), ["approved", "spam", "approved"]);
    await verdictOn("Another offer that no list knows.", "tp");

    await cutOff();
    const published = await blog.comment("Flo", "Published for now: https://quux.example/now");
    assert.equal(await blog.status(published), "approved");
    await reconnect();
    assert.equal(await blog.status(published), "spam");
  });

  await t.test("nothing is touched in watch", async () => {
    await service.api("PUT", "/sites/blog.example/acting", { mode: "watch" });
    const text = "Only watched: https://quux.example/watched";
    const id = await blog.comment("Gus", text, "gus@mail.example");
    await judge(text, "tp");
    await sync();
    assert.equal(await blog.status(id), "approved");
  });

  assert.deepEqual(blog.otherHostsTried, []);
  assert.doesNotMatch(blog.errors(), /plugins\/smokejumper/);
}
