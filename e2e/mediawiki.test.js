// The extension, the feed and actions, with a real wiki.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { literal } from "./programs.js";
import { releasesOf } from "./releases.js";
import { eventually, serve } from "./service.js";
import { startWiki } from "./wiki.js";

const EXTENSION = join(import.meta.dirname, "../integrations/mediawiki/extension.json");
const MARKUP = "Sold <b>pills</b> on {{SITENAME}} and [[Main Page]]";

for (const release of releasesOf("mediawiki")) {
  test(`the extension, in ${release.name}'s MediaWiki`, (t) => testExtension(t, release));
  test(`the feed, from ${release.name}'s MediaWiki`, (t) => testFeed(t, release));
  test(`acting, on ${release.name}'s MediaWiki`, (t) => testActing(t, release));
  test(`a private wiki, on ${release.name}'s MediaWiki`, (t) => testPrivateWiki(t, release));
}

async function testExtension(t, release) {
  const [service, wiki] = [await serve(t), await startWiki(t, release)];
  const saves = async (title, text) => assert.equal((await wiki.edit(title, text)).edit?.result, "Success", wiki.errors());
  const refusal = async (title, text) => (await wiki.edit(title, text)).error;
  await saves("Old", "See https://quux.example/old");

  await service.putList("spam-blacklist.txt", "\\bzork\\.example\\b # Imported in 2019\n");
  await service.putList("spam-whitelist.txt", "quux\\.example/about\n");
  await service.api("POST", "/entries", { list: "spam-blacklist.txt", entry: "\\bquux\\.example\\b", reason: MARKUP, force: true });
  await service.api("POST", "/sites", { host: "wiki.example" });
  const { token } = await service.api("POST", "/tokens", { name: "wiki", site: "wiki.example" });
  wiki.configure(`
    wfLoadExtension('Smokejumper', ${literal(EXTENSION)});
    $wgSmokejumperUrl = ${literal(service.url)};
    $wgSmokejumperToken = ${literal(token)};`);

  await t.test("refuses a listed link, with its entry and reason, and reports it", async () => {
    const { code, smokejumper } = await refusal("New", "[https://fine.example A] [https://quux.example/buy B]");
    assert.equal(code, "smokejumper-refused");
    assert.deepEqual(smokejumper, { link: "https://quux.example/buy", list: "spam-blacklist.txt", entry: "\\bquux\\.example\\b", reason: MARKUP });
    assert.equal((await wiki.api({ action: "query", titles: "New" })).query.pages[0].missing, true);
    assert.deepEqual((await service.api("GET", "/reports")).items.map(({ post }) => post.title), ["New"]);
  });

  await t.test("shows the reason as text in the edit form", async () => {
    const body = new URLSearchParams({ wpTextbox1: "https://quux.example/buy", wpEditToken: "+\\", wpUnicodeCheck: "ℳ𝒲♥𝓊𝓃𝒾𝒸ℴ𝒹ℯ", wpUltimateParam: "1", wpSave: "1" });
    const html = await (await fetch(`${wiki.url}/index.php?title=New&action=submit`, { method: "POST", body })).text();
    const shown = html.match(/Your edit was not saved.*/)[0].replace(/<.*?>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code));
    assert.equal(
      shown.replaceAll("&lt;", "<").replaceAll("&gt;", ">"),
      `Your edit was not saved. The link https://quux.example/buy matches the entry \\bquux\\.example\\b of spam-blacklist.txt. Reason for the entry: ${MARKUP}`,
    );
  });

  await t.test("sees a link that a template builds, and gives an imported entry's comment", async () => {
    await saves("Template:Site", "https://{{{1}}}.example/");
    for (const text of ["{{Site|zork}}", "{{subst:Site|zork}}"]) assert.match((await refusal("New", text)).info, /Imported in 2019/);
  });

  await t.test("saves a whitelisted link, and one that the page had", async () => {
    await saves("About", "https://quux.example/about");
    await saves("Old", "See https://quux.example/old and https://fine.example");
    assert.equal((await refusal("Old", "https://quux.example/old https://quux.example/new")).smokejumper.link, "https://quux.example/new");
    assert.equal(wiki.errors(), "");
  });

  await t.test("lets an admin roll a blanked page back to a link that has since been listed", async () => {
    const admin = await wiki.signInAsAdmin();
    await admin({ action: "edit", title: "Old", appendtext: "\nChecked." });
    await saves("Old", "");
    await admin({ action: "rollback", title: "Old", user: "127.0.0.1" });
    const { pages } = (await wiki.api({ action: "query", prop: "revisions", titles: "Old", rvprop: "content", rvslots: "main" })).query;
    assert.match(pages[0].revisions[0].slots.main.content, /quux\.example\/old/);
  });

  const [bread, pitch] = ["Bread is made of flour and water.", "Order your frobnicating tonic from us today."];
  await t.test("refuses other spam, but not a mended word beside it, an admin's edit or a text that was cleared", async () => {
    await saves("Tonic", `${bread} ${pitch} It is bakd in an oven.`);
    await service.putList("bad_keywords.txt", "frobnicating tonic\n");
    await saves("Tonic", `${bread} ${pitch} It is baked in an oven.`);
    const { code, info, smokejumper } = await refusal("About", `https://quux.example/about\n${pitch}`);
    assert.deepEqual([code, info.includes(`the number ${smokejumper.report}.`)], ["smokejumper-spam", true]);
    const { post, fate } = await service.api("GET", `/reports/${smokejumper.report}`);
    assert.deepEqual([post.body, post.author.role, fate], [pitch, "member", "refused"]);
    await (await wiki.signInAsAdmin())({ action: "edit", title: "Examples of spam", text: pitch });
    await service.api("POST", `/reports/${smokejumper.report}/feedback`, { kind: "fp" });
    await saves("About", `https://quux.example/about\n${pitch}`);
    assert.equal(wiki.errors(), "");
  });

  await t.test("refuses nothing while the site is only watched", async () => {
    await service.api("PUT", "/sites/wiki.example/acting", { mode: "watch" });
    await saves("Watched link", "https://quux.example/watched");
    await saves("Watched text", pitch);
    assert.deepEqual((await service.api("GET", "/reports")).items.slice(0, 2).map(({ post }) => post.title), ["Watched text", "Watched link"]);
  });

  await t.test("follows its setting when the service is down", async () => {
    await service.stop();
    await saves("Unchecked", "https://quux.example/1");
    wiki.configure("$wgSmokejumperWhenDown = 'refuse';");
    assert.equal((await refusal("Held", "https://fine.example")).code, "smokejumper-down");
    await saves("Held", "No link");
    assert.match(wiki.errors(), /Links were not checked/);
    assert.ok(!wiki.errors().includes(token));
  });

  await t.test("lets through whoever has the right", async () => {
    wiki.configure("$wgGroupPermissions['*']['smokejumper-bypass'] = true;");
    await saves("Trusted", "https://quux.example/2");
  });

  await t.test("calls no other host", () => assert.deepEqual(wiki.originsCalled(), [service.url]));
}

async function testFeed(t, release) {
  const [service, wiki] = [await serve(t), await startWiki(t, release)];
  wiki.configure("$wgGroupPermissions['*'] += array_fill_keys(['autopatrol', 'editinterface', 'delete', 'deleterevision'], true);");
  const save = async (title, text, fields) => String((await wiki.edit(title, text, fields)).edit.newrevid);
  const reports = async () => (await service.api("GET", "/reports")).items;
  const reportOf = async (id) => (await reports()).find(({ post }) => post.id === id);
  await save("MediaWiki:Spam-blacklist", " # <pre>\n\\bquux\\.example\\b # Pills\n # </pre>");
  await save("MediaWiki:Spam-whitelist", "quux\\.example/about");
  await service.api("PUT", "/connectors/wiki", { kind: "mediawiki", settings: { api_url: `${wiki.url}/api.php`, poll_seconds: "1" } });

  const [start, spam] = ["Bread is made of flour and water.", "Read about it at https://quux.example/buy today."];
  const edits = {};
  await t.test("reports an edit that adds a link of the wiki's blacklist, and no other", async () => {
    await save("Bread", start);
    edits.added = await save("Bread", `${start}\n${spam}`);
    await save("Bread", `${start}\n${spam}\nIt is baked in an oven.`);
    await save("About", "The firm describes itself at https://quux.example/about in a few words.");
    [edits.created, edits.hidden] = [await save("Pills", spam), await save("Cake", spam)];
    await eventually(() => reportOf(edits.hidden));
    const listed = (await reports()).filter(({ hits }) => JSON.stringify(hits).includes("spam-blacklist.txt"));
    assert.deepEqual(listed.map(({ post }) => post.id), [edits.hidden, edits.created, edits.added]);
    const { post } = await reportOf(edits.added);
    assert.deepEqual([post.body, post.author.name], [spam, "127.0.0.1"]);
    assert.match(await (await fetch(post.url)).text(), /diff-addedline/);
  });

  await t.test("sees a page deleted, an edit hidden and an edit reverted", async () => {
    const act = async (fields) => assert.equal((await wiki.api({ ...fields, token: "+\\" })).error, undefined);
    const isGone = async (id) => (await reportOf(id)).deleted_at;
    await act({ action: "delete", title: "Pills" });
    await save("Cake", "Cake is sweeter than bread.");
    await act({ action: "revisiondelete", type: "revision", ids: edits.hidden, hide: "content" });
    await eventually(async () => (await isGone(edits.created)) && isGone(edits.hidden));
    assert.equal(await isGone(edits.added), null);
    await save("Bread", start);
    await wiki.maintain("runJobs.php", "--type", "revertedTagUpdate");
    await eventually(() => isGone(edits.added));
  });

  const admin = await wiki.signInAsAdmin();
  const saveAsAdmin = async (title, text) => String((await admin({ action: "edit", title, text })).edit.newrevid);
  const hide = (ids) => admin({ action: "revisiondelete", type: "revision", ids, hide: "content" });
  /** Gives the edits that were reported for a listed link, among those that `makeEdits` makes before the feed sees any. */
  async function reportedAmong(makeEdits) {
    let first, last;
    await service.whileFrozen(async () => {
      first = Number(await save("Sandbox", `Start ${Math.random()}`));
      await makeEdits();
      last = await save(`Last ${first}`, spam);
    });
    await eventually(() => reportOf(last));
    const listed = (await reports()).filter(({ hits }) => JSON.stringify(hits).includes("spam-blacklist.txt"));
    return listed.map(({ post }) => post.id).filter((id) => Number(id) > first && id !== last).reverse();
  }

  await t.test("does not blame whoever restores a blanked page, unless the links were their own", async () => {
    const want = [];
    const reported = await reportedAmong(async () => {
      want.push(await saveAsAdmin("Rolled back", `${start}\n${spam}`));
      await save("Rolled back", "");
      await admin({ action: "rollback", title: "Rolled back", user: "127.0.0.1" });
      want.push(await save("Restored", `${start}\n${spam}\n${start}`.repeat(9)));
      await save("Restored", "Gone");
      await saveAsAdmin("Restored", `${start}\n${spam}\n${start}`.repeat(9));
      want.push(await save("Own", spam));
      await saveAsAdmin("Own", "");
      want.push(await save("Own", spam));
    });
    assert.deepEqual(reported, want);
  });

  await t.test("blames the editor after a hidden revision only for what they added", async () => {
    const want = [];
    const reported = await reportedAmong(async () => {
      want.push(await save("Older link", spam));
      const afterLink = await save("Older link", `${spam}\nSomething private.`);
      await saveAsAdmin("Older link", `${spam}\n${start}`);
      await save("Hidden link", start);
      const withLink = await save("Hidden link", `${start}\n${spam}`);
      await saveAsAdmin("Hidden link", `${start}\n${spam}\nIt is baked.`);
      await saveAsAdmin("New link", "Short.");
      const beforeLink = await saveAsAdmin("New link", "Brief.");
      want.push(await save("New link", `Short.\n${spam}`));
      for (const id of [afterLink, withLink, beforeLink]) await hide(id);
    });
    assert.deepEqual(reported, want);
  });

  await t.test("shows its state, and the wiki calls no host", async () => {
    const [state] = (await service.api("GET", "/connectors")).items;
    assert.deepEqual([state.last_error, typeof state.last_post_at, typeof state.lag_seconds], [null, "string", "number"]);
    assert.deepEqual(wiki.originsCalled(), []);
  });
}

async function testActing(t, release) {
  const [service, wiki] = [await serve(t), await startWiki(t, release)];
  const site = new URL(wiki.url).host;
  const password = "0123456789abcdefghijklmnopqrstuv";
  await wiki.maintain("createBotPassword.php", "--appid", "acts", "--grants", "basic,createeditmovepage,delete,blockusers", "Admin", password);
  await service.putList("spam-blacklist.txt", "\\bquux\\.example\\b\n");
  await service.api("POST", "/sites", { host: site });
  const connect = (bot_name) => service.api("PUT", "/connectors/wiki", { kind: "mediawiki", settings: { api_url: `${wiki.url}/api.php`, poll_seconds: "1", follow_lists: "no", bot_name, bot_password: password } });
  await connect("Admin@acts");
  const [admin, bob] = [await wiki.signInAsAdmin(), await wiki.signUp("Bob")];
  const save = async (editor, title, text) => String((await editor({ action: "edit", title, text })).edit.newrevid);
  const historyOf = async (titles) => (await wiki.api({ action: "query", prop: "revisions", titles, rvprop: "content", rvslots: "main", rvlimit: "20" })).query.pages[0].revisions?.map(({ slots }) => slots.main.content);
  const textOf = async (title) => (await historyOf(title))?.[0];
  const blocks = async () => (await wiki.api({ action: "query", list: "blocks" })).query.blocks.map(({ user, expiry }) => `${user} ${expiry.startsWith("inf") ? "for good" : "for a while"}`);
  const reports = async () => (await service.api("GET", "/reports")).items;
  const reportOf = (id) => eventually(async () => (await reports()).find(({ post }) => post.id === id));
  /** Gives what came of the actions that the verdict led to. */
  async function judge(id, kind) {
    const path = `/reports/${(await reportOf(id)).id}`;
    const settled = () => eventually(async () => {
      const { items } = await service.api("GET", `${path}/actions`);
      return items.every(({ state }) => state !== "waiting") && items;
    });
    const before = (await settled()).length;
    await service.api("POST", `${path}/feedback`, { kind });
    return (await settled()).slice(before).map(({ kind, state, remark }) => `${kind} ${state === "done" ? state : remark}`);
  }
  const spam = "Read about it at https://quux.example/buy today.";
  const [top, middle, end] = ["Bread is made of flour.", "\n\nIt needs water.\n\nIt needs salt.\n\n", "It is baked in an oven."];

  await t.test("touches nothing while it only watches", async () => {
    assert.deepEqual(await judge(await save(bob, "Watched", spam), "tpu"), []);
    assert.deepEqual([await textOf("Watched"), await blocks()], [spam, []]);
    await service.api("PUT", `/sites/${site}/acting`, { mode: "protect", stops_authors: true });
  });

  await t.test("undoes an edit and blocks only on a verdict, keeps later work, and takes both back", async () => {
    await save(admin, "Bread", `${top}${middle}`);
    const id = await save(bob, "Bread", `${spam}\n${top}${middle}`);
    await save(admin, "Bread", `${spam}\n${top}${middle}${end}`);
    await reportOf(id);
    await eventually(async () => (await service.api("GET", "/actions")).items.some(({ state }) => state === "withheld"));
    assert.ok((await textOf("Bread")).includes(spam));
    assert.deepEqual(await judge(id, "tpu"), ["remove done", "stop-author done"]);
    assert.deepEqual([await textOf("Bread"), await blocks()], [`${top}${middle}${end}`, ["Bob for good"]]);
    assert.deepEqual(await judge(id, "fp"), ["restore done", "readmit done"]);
    assert.deepEqual([await textOf("Bread"), await blocks()], [`${spam}\n${top}${middle}${end}`, []]);
    assert.deepEqual(await judge(id, "tp"), ["remove done"]);
    assert.equal(await textOf("Bread"), `${top}${middle}${end}`);
  });

  await t.test("deletes a page that spam made, and restores that but no earlier page of the name", async () => {
    await service.whileFrozen(async () => {
      await save(admin, "Pills", "Something private.");
      await admin({ action: "delete", title: "Pills" });
      // The wiki tells deleted revisions apart by their second.
      await sleep(1000);
    });
    const id = await save(bob, "Pills", spam);
    assert.deepEqual(await judge(id, "tp"), ["remove done"]);
    assert.equal(await textOf("Pills"), undefined);
    await eventually(async () => (await reportOf(id)).deleted_at);
    assert.deepEqual(await judge(id, "fp"), ["restore done"]);
    assert.deepEqual(await historyOf("Pills"), [spam]);
    assert.deepEqual((await reports()).filter(({ post }) => post.author.name === "Admin" && post.body.includes(spam)), []);
  });

  await t.test("leaves alone a page that others have edited, and an admin's own deletion and block", async () => {
    const shared = await save(bob, "Shared", spam);
    await save(admin, "Shared", `${spam}\n${end}`);
    assert.match((await judge(shared, "tp"))[0], /others have edited/);
    const deleted = await save(bob, "Deleted", spam);
    await reportOf(deleted);
    await admin({ action: "delete", title: "Deleted" });
    await admin({ action: "block", user: "Bob", reason: "Rude" });
    assert.deepEqual(await judge(deleted, "tpu"), ["remove done", "stop-author done"]);
    assert.match((await judge(deleted, "fp")).join(), /not deleted from here.*for them to lift/);
    assert.deepEqual([await textOf("Deleted"), await blocks()], [undefined, ["Bob for good"]]);
    await admin({ action: "unblock", user: "Bob" });
  });

  await t.test("undoes a miss that is marked, and blocks an address for a while", async () => {
    await save(admin, "Cake", top);
    const id = String((await wiki.edit("Cake", `${top}\nI know a man who can help you with this.`)).edit.newrevid);
    await service.api("POST", "/commands", { text: `!!/report ${wiki.url}/index.php?diff=${id}` });
    await eventually(async () => (await blocks()).length);
    assert.deepEqual([await textOf("Cake"), await blocks()], [top, ["127.0.0.1 for a while"]]);
    assert.deepEqual(await judge(id, "fp"), ["restore done", "readmit done"]);
  });

  await t.test("beside the extension, stores a saved edit once, and blocks the author of a refused one", async () => {
    const { token } = await service.api("POST", "/tokens", { name: "wiki", site });
    wiki.configure(`wfLoadExtension('Smokejumper', ${literal(EXTENSION)}); $wgSmokejumperUrl = ${literal(service.url)}; $wgSmokejumperToken = ${literal(token)};`);
    await service.putList("bad_keywords.txt", "frobnicating tonic\n");
    const cat = await wiki.signUp("Cat");
    await save(cat, "Rye", "Rye makes a darker loaf than wheat does.");
    const stored = async () => (await service.api("POST", "/backtest", { list: "watched_keywords.txt", entry: "darker loaf" })).samples.map(({ id }) => id);
    await eventually(async () => (await stored()).some((id) => /^\d{1,3}$/.test(id)));
    assert.equal((await stored()).length, 1);
    await assert.rejects(save(cat, "Rye", "Order your frobnicating tonic from us today."), /smokejumper-spam/);
    const { post } = (await reports())[0];
    assert.equal(typeof post.author.created_at, "string");
    assert.deepEqual(await judge(post.id, "tpu"), ["stop-author done"]);
    assert.deepEqual(await blocks(), ["Cat for good"]);
  });

  await t.test("says which right a bot password lacks", async () => {
    await wiki.maintain("createBotPassword.php", "--appid", "reads", "--grants", "basic", "Admin", password);
    await connect("Admin@reads");
    assert.match((await judge(await save(admin, "Weak", spam), "tp"))[0], /lacks the right to delete the page/);
    assert.equal(wiki.errors(), "");
  });

  await t.test("does nothing twice when the wiki's answers are lost", async () => {
    await connect("Admin@acts");
    // Only the connector sends `maxlag`.
    wiki.configure("if (isset($_POST['maxlag'])) header_register_callback(fn () => header('HTTP/1.1 502 Bad Gateway'));");
    await save(admin, "Buns", top);
    const id = await save(admin, "Buns", `${top}\n${spam}`);
    assert.deepEqual([await judge(id, "tp"), await judge(id, "fp")], [["remove done"], ["restore done"]]);
    assert.deepEqual(await historyOf("Buns"), [`${top}\n${spam}`, top, `${top}\n${spam}`, top]);
    assert.deepEqual((await service.api("GET", "/actions")).items.slice(0, 2).map(({ attempts }) => attempts), [2, 2]);
  });
}

async function testPrivateWiki(t, release) {
  const [service, wiki] = [await serve(t), await startWiki(t, release)];
  const password = "0123456789abcdefghijklmnopqrstuv";
  await wiki.maintain("createBotPassword.php", "--appid", "feed", "--grants", "basic", "Admin", password);
  wiki.configure("$wgGroupPermissions['*']['read'] = false;");
  let admin = await wiki.signInAsAdmin();
  const save = async (title, text) => String((await admin({ action: "edit", title, text })).edit.newrevid);
  const follow = (account) => service.api("PUT", "/connectors/wiki", { kind: "mediawiki", settings: { api_url: `${wiki.url}/api.php`, poll_seconds: "1", ...account } });
  const state = async () => (await service.api("GET", "/connectors")).items[0];
  const complains = (words) => eventually(async () => (await state()).last_error?.includes(words));
  const isListed = ({ hits }) => JSON.stringify(hits).includes("spam-blacklist.txt");
  const isReported = (id) => eventually(async () => (await service.api("GET", "/reports")).items.filter(isListed).some(({ post }) => post.id === id));
  await save("MediaWiki:Spam-blacklist", "\\bquux\\.example\\b");

  await t.test("names a missing account and a wrong password", async () => {
    await follow({});
    await complains("set `bot_name` and `bot_password`");
    await follow({ bot_name: "Admin@feed", bot_password: password.replace("0", "1") });
    await complains("the wiki refused");
  });

  await t.test("reads its edits and its blacklist with a bot password, which is never shown", async () => {
    await follow({ bot_name: "Admin@feed", bot_password: password });
    await isReported(await save("One", "See https://quux.example/1 today."));
    assert.ok(!JSON.stringify(await state()).includes(password));
  });

  await t.test("signs in again when its session has ended", async () => {
    wiki.configure("$wgCookiePrefix = 'another';");
    admin = await wiki.signInAsAdmin();
    await isReported(await save("Two", "See https://quux.example/2 today."));
  });
}
