// The forge's connector, with a real Gitea.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { test } from "node:test";

import { startForge } from "./forge.js";
import { eventually, serve } from "./service.js";

const SECRET = "the secret of a webhook";
const REPOSITORY = "/repos/owner/bread";
const spam = (what) => `Read about ${what} at https://quux.example/${what} today.`;

/** Passes webhooks on, and counts those that it loses while `isDown`. */
async function startRelay(t, target) {
  const relay = { isDown: false, lost: 0 };
  const server = createServer((incoming, outgoing) => {
    const drop = () => incoming.socket.destroy();
    if (relay.isDown) return relay.lost++, drop();
    const answer = ({ statusCode }) => outgoing.writeHead(statusCode).end();
    incoming.pipe(request(target, { method: "POST", headers: incoming.headers }, answer).on("error", drop));
  }).listen(0, "127.0.0.1");
  t.after(() => server.close());
  await once(server, "listening");
  return Object.assign(relay, { url: `http://127.0.0.1:${server.address().port}` });
}

test("the connector, with Gitea", async (t) => {
  const [service, forge] = await Promise.all([serve(t), startForge(t)]);
  const { admin } = forge;
  const site = new URL(forge.url).host;
  const relay = await startRelay(t, `${service.url}/hooks/forge`);
  const [ann, bob] = [await forge.signUp("ann"), await forge.signUp("bob")];
  await admin.api("POST", "/user/repos", { name: "bread", auto_init: true });
  await admin.api("POST", "/admin/hooks", {
    type: "gitea",
    active: true,
    events: ["issues", "issue_comment", "pull_request", "pull_request_comment"],
    config: { url: relay.url, content_type: "json", secret: SECRET, is_system_webhook: "true" },
  });
  // The scopes that the manual names.
  const { token } = await forge.signIn("owner", ["write:issue", "read:repository", "read:user", "write:admin"]);
  const connect = (settings) => service.api("PUT", "/connectors/forge", { kind: "gitea", settings: { url: forge.url, token, webhook_secret: SECRET, ...settings } });
  const allow = (mandate) => service.api("PUT", `/sites/${site}/acting`, { mode: "protect", ...mandate });
  const state = async () => (await service.api("GET", "/connectors")).items[0];
  const revisionsWith = async (entry) => (await service.api("POST", "/backtest", { list: "bad_keywords.txt", entry })).total;
  await service.putList("spam-blacklist.txt", "quux\\.example\n");
  // After the first poll, only webhooks bring posts.
  await connect({ poll_seconds: "3600" });
  await eventually(async () => (await state()).last_post_at);

  const open = (author, title, body, repository = REPOSITORY) => author.api("POST", `${repository}/issues`, { title, body });
  const comment = (author, { number }, body) => author.api("POST", `${REPOSITORY}/issues/${number}/comments`, { body });
  const pathOf = ({ id, number }) => `${REPOSITORY}/issues/${number ?? `comments/${id}`}`;
  const isThere = async (written) => (await admin.status("GET", pathOf(written))) === 200;
  async function stateOf(issue) {
    const { state, is_locked } = await admin.api("GET", pathOf(issue));
    return is_locked ? `${state} and locked` : state;
  }
  const reports = async () => (await service.api("GET", "/reports?limit=100")).items;
  const reportOf = ({ html_url }) => eventually(async () => (await reports()).find(({ post }) => post.url === html_url));
  const judge = async (written, kind) => service.api("POST", `/reports/${(await reportOf(written)).id}/feedback`, { kind });
  /** Each of the report's actions, once there are so many and none waits. */
  async function actionsOn(written, count) {
    const { id } = await reportOf(written);
    return eventually(async () => {
      const { items } = await service.api("GET", `/reports/${id}/actions`);
      return items.length >= count && items.every(({ state }) => state !== "waiting") && items.map(({ kind, state, remark }) => `${kind} ${state}${state === "done" ? "" : `: ${remark}`}`);
    });
  }
  const question = await open(ann, "The dough does not rise", "I kept it in a warm place for two hours, and nothing happened.");

  await t.test("touches nothing while it only watches", async () => {
    await service.api("PUT", `/sites/${site}/acting`, { mode: "watch" });
    const issue = await open(bob, "Watched", spam("watches"));
    const { post } = await reportOf(issue);
    assert.deepEqual([post.author.name, post.author.role, post.author.created_at], ["bob", "member", issue.user.created]);
    await judge(issue, "tpu");
    await judge(issue, "fp");
    assert.deepEqual((await service.api("GET", "/actions")).items, []);
    assert.equal(await stateOf(issue), "open");
  });

  await t.test("closes and locks spam, and restores a mistake", async () => {
    await allow();
    const issue = await open(bob, "Held", spam("holds"));
    assert.deepEqual(await actionsOn(issue, 1), ["hold done"]);
    assert.equal(await stateOf(issue), "closed and locked");
    await judge(issue, "fp");
    assert.deepEqual(await actionsOn(issue, 2), ["hold done", "restore done"]);
    assert.equal(await stateOf(issue), "open");
  });

  await t.test("sees an edit, and does not reopen what was closed before", async () => {
    const issue = await open(bob, "Edited", "The crust is too dark for my taste.");
    await admin.api("PATCH", pathOf(issue), { state: "closed" });
    await bob.api("PATCH", pathOf(issue), { body: spam("edits") });
    assert.deepEqual(await actionsOn(issue, 1), ["hold done"]);
    await judge(issue, "fp");
    await actionsOn(issue, 2);
    assert.equal(await stateOf(issue), "closed");
  });

  await t.test("holds a pull request, and deletes it on a verdict", async () => {
    await bob.api("POST", `${REPOSITORY}/forks`, {});
    await bob.api("POST", "/repos/bob/bread/contents/salt", { content: btoa("salt"), new_branch: "salt" });
    const pull = await bob.api("POST", `${REPOSITORY}/pulls`, { title: "Add salt", body: spam("pulls"), head: "bob:salt", base: "main" });
    await actionsOn(pull, 1);
    assert.equal(await stateOf(pull), "closed and locked");
    await judge(pull, "tp");
    assert.deepEqual(await actionsOn(pull, 2), ["hold done", "remove done"]);
    assert.equal(await isThere(pull), false);
    await eventually(async () => (await reportOf(pull)).deleted_at);
  });

  await t.test("leaves a maintainer's post to a person", async () => {
    const issue = await open(admin, "Beware of this site", spam("warnings"));
    const report = await reportOf(issue);
    assert.equal(report.post.author.role, "moderator");
    assert.deepEqual(await actionsOn(issue, 0), []);
  });

  await t.test("deletes a comment by itself only with the owner's leave", async () => {
    const kept = await comment(bob, question, spam("comments"));
    assert.deepEqual(await actionsOn(kept, 1), ["remove withheld: this site cannot bring a removed post back"]);
    await allow({ allows_final_removal: true });
    const deleted = await comment(bob, question, spam("deletions"));
    assert.deepEqual(await actionsOn(deleted, 1), ["remove done"]);
    assert.deepEqual([await isThere(kept), await isThere(deleted), await stateOf(question)], [true, false, "open"]);
    await judge(deleted, "fp");
    assert.match((await actionsOn(deleted, 2))[1], /^restore impossible: it has been deleted/);
  });

  await t.test("does not delete other people's comments with an issue by itself", async () => {
    const issue = await open(bob, "Answered", "Which flour is best for a first loaf?");
    await comment(ann, issue, "Any strong white flour will do.");
    await bob.api("PATCH", pathOf(issue), { body: spam("answers") });
    assert.match((await actionsOn(issue, 1))[0], /^remove impossible: other people's comments/);
    assert.equal(await isThere(issue), true);
  });

  await t.test("removes a miss that is marked, stops its author, and lets them back", async () => {
    await allow({ stops_authors: true });
    const cat = await forge.signUp("cat");
    await admin.api("PATCH", "/admin/users/cat", { login_name: "cat-in-a-directory", source_id: 0 });
    const miss = await comment(cat, question, "I know a man who can help you with this and with much else.");
    await eventually(() => revisionsWith("much else"));
    await service.api("POST", "/commands", { text: `!!/report ${miss.html_url}` });
    assert.deepEqual(await actionsOn(miss, 2), ["remove done", "stop-author done"]);
    assert.deepEqual([await isThere(miss), await cat.status("GET", "/user")], [false, 403]);
    await judge(miss, "fp");
    assert.equal((await actionsOn(miss, 4))[3], "readmit done");
    assert.equal(await cat.status("GET", "/user"), 200);
    assert.equal((await admin.api("GET", "/users/cat")).login_name, "cat-in-a-directory");
  });

  await t.test("catches up with the webhooks that it missed, and takes no post twice", async () => {
    await allow();
    const dan = await forge.signUp("dan");
    const doomed = await comment(dan, question, spam("doom"));
    const edited = await comment(dan, question, "I have the same trouble with rye.");
    await reportOf(doomed);
    await eventually(() => revisionsWith("same trouble"));
    const before = await revisionsWith("Read about");
    let issue;
    await service.whileFrozen(async () => {
      relay.isDown = true;
      issue = await open(dan, "Missed", spam("misses"));
      await dan.api("PATCH", pathOf(edited), { body: spam("rye") });
      await admin.api("DELETE", pathOf(doomed));
      await eventually(() => relay.lost >= 3);
    });
    await connect({ poll_seconds: "1" });
    assert.deepEqual(await actionsOn(issue, 1), ["hold done"]);
    await reportOf(edited);
    await eventually(async () => (await reportOf(doomed)).deleted_at);
    assert.equal(await revisionsWith("Read about"), before + 2);
    relay.isDown = false;
  });

  await t.test("finds a spam profile, hides it on a verdict, and shows it again", async () => {
    const eve = await forge.signUp("eve");
    await eve.api("PATCH", "/user/settings", { description: spam("profiles"), website: "https://quux.example/eve" });
    const profile = { html_url: `${forge.url}/eve` };
    const isShown = async () => (await fetch(profile.html_url)).ok;
    const { post } = await reportOf(profile);
    assert.deepEqual([post.kind, post.author.url], ["profile", "https://quux.example/eve"]);
    assert.match((await actionsOn(profile, 1))[0], /^remove withheld/);
    await judge(profile, "tp");
    await actionsOn(profile, 2);
    assert.equal(await isShown(), false);
    await judge(profile, "fp");
    await actionsOn(profile, 3);
    assert.equal(await isShown(), true);
  });

  await t.test("reads no private repository, and follows one that is renamed", async () => {
    await ann.api("POST", "/user/repos", { name: "diary", private: true });
    await open(ann, "Private", spam("secrets"), "/repos/ann/diary");
    await admin.api("POST", "/user/repos", { name: "cake" });
    const issue = await open(ann, "Renamed", spam("names"), "/repos/owner/cake");
    await actionsOn(issue, 1);
    await admin.api("PATCH", "/repos/owner/cake", { name: "torte" });
    await judge(issue, "fp");
    assert.deepEqual(await actionsOn(issue, 2), ["hold done", "restore done"]);
    assert.equal(await revisionsWith("about secrets"), 0);
    assert.equal((await state()).last_error, null);
  });

  await t.test("blocks an author with a token that is no admin's, and says what that cannot do", async () => {
    await ann.api("POST", "/orgs", { username: "bakers" });
    await ann.api("POST", "/orgs/bakers/repos", { name: "buns" });
    await ann.api("POST", "/user/repos", { name: "rolls" });
    const own = await forge.signIn("ann", ["write:issue", "read:repository", "write:user", "write:organization"]);
    await connect({ token: own.token, poll_seconds: "1" });
    await allow({ stops_authors: true });
    relay.isDown = true;
    const fay = await forge.signUp("fay");
    for (const [repository, blocks] of [["ann/rolls", "/user/blocks/fay"], ["bakers/buns", "/orgs/bakers/blocks/fay"]]) {
      const issue = await open(fay, "Blocked", spam("blocks"), `/repos/${repository}`);
      await actionsOn(issue, 1);
      await judge(issue, "tpu");
      assert.deepEqual(await actionsOn(issue, 3), ["hold done", "remove done", "stop-author done"]);
      assert.equal(await ann.status("GET", blocks), 204);
      await judge(issue, "fp");
      await actionsOn(issue, 5);
      assert.equal(await ann.status("GET", blocks), 404);
    }
    relay.isDown = false;
    const foreign = await open(fay, "Foreign", spam("rights"));
    assert.match((await actionsOn(foreign, 1))[0], /^hold impossible: the token lacks the right/);
    assert.equal(await stateOf(foreign), "open");
  });

  await t.test("calls no other host", () => assert.deepEqual(forge.tried, []));
});
