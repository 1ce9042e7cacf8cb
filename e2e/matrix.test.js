// The bot, the check before sending and the moderators' room, with a real Synapse.

import assert from "node:assert/strict";
import { test } from "node:test";

import { ADMIN, eventually, scratchFolder, serve } from "./service.js";
import { startSynapse } from "./synapse.js";

const SITE = "chat.example";
const SPAM = "See https://quux.example/buy";
const PROTECT = { mode: "protect", allows_final_removal: true, stops_authors: true, clears_authors: true };

/** A service that lists `quux.example`, and can be started again on the same port and store. */
async function serveSite(t) {
  const data = scratchFolder(t);
  const service = await serve(t, { data });
  await service.putList("blacklisted_websites.txt", "quux\\.example\n");
  await service.api("POST", "/sites", { host: SITE });
  const reports = async () => (await service.api("GET", "/reports?limit=100")).items;
  const reportsOf = async (event) => (await reports()).filter(({ post }) => post.id.endsWith(`/${event}`));
  return Object.assign(service, {
    reports,
    reportsOf,
    reportOf: (event) => eventually(async () => (await reportsOf(event))[0]),
    actionsOf: async (report) => (await service.api("GET", `/reports/${report.id}/actions`)).items,
    connector: async () => (await service.api("GET", "/connectors")).items[0],
    async whileDown(work) {
      await service.stop();
      await work();
      Object.assign(service, await serve(t, { data, listen: new URL(service.url).host }));
    },
  });
}

/** Two guarded rooms, of a version with creators and of one without, and a room for moderators. */
async function setUp(service, synapse) {
  const [owner, bot, ann] = [await synapse.register("owner", { admin: true }), await synapse.register("bot"), await synapse.register("ann")];
  const room = await owner.createRoom({ room_version: "12", room_alias_name: "lobby", power_level_content_override: { users: { [bot.id]: 50 } } });
  const oldRoom = await owner.createRoom({ room_version: "10", power_level_content_override: { users: { [owner.id]: 100, [bot.id]: 50 } } });
  const office = await owner.createRoom({ preset: "private_chat", invite: [bot.id, ann.id] });
  await Promise.all([room, oldRoom, office].map(ann.join));
  const history = await ann.say(oldRoom, "This was said before the bot came");

  const guard = (...rooms) => service.api("PUT", "/connectors/matrix", { kind: "matrix", settings: { url: synapse.url, token: bot.token, site: SITE, rooms: rooms.join(", ") } });
  await guard("#lobby:localhost", oldRoom);
  await service.api("PUT", "/rooms/office", {
    settings: { place: { kind: "matrix", url: synapse.url, room: office }, wants: { main: true }, commands: true, members: { [owner.id]: null } },
    secrets: { password: bot.token },
  });
  // Each reads only what is said after its first sync.
  await eventually(async () => (await ann.say(room, "Hello")) && (await service.connector()).last_post_at);
  await eventually(async () => (await owner.say(office, "!!/alive")) && (await owner.events(office)).some(({ content }) => content.body?.startsWith(owner.id)));

  async function newcomer(name, options) {
    const user = await synapse.register(name, options);
    await Promise.all([room, oldRoom].map(user.join));
    return user;
  }
  /** The bot's message about a report, once the service knows that it was sent. */
  async function announcement(report) {
    const message = await owner.hears(office, new RegExp(`^Report #${report.id}:`));
    await eventually(async () => (await service.api("GET", "/rooms")).items[0].waiting === 0);
    return message;
  }
  const disappears = (where, event) => eventually(() => owner.isRedacted(where, event));
  return { owner, bot, ann, room, oldRoom, office, history, guard, newcomer, announcement, disappears };
}

test("as a bot, on a Synapse that asks nothing", async (t) => {
  const [service, synapse] = await Promise.all([serveSite(t), startSynapse(t)]);
  const { owner, bot, ann, room, oldRoom, office, history, guard, newcomer, announcement, disappears } = await setUp(service, synapse);
  const verdicts = async (report) => (await service.api("GET", `/reports/${report.id}`)).feedback.filter((it) => !it.ended_at).map(({ kind }) => kind);
  const hasVerdicts = (report, ...kinds) => eventually(async () => String(await verdicts(report)) === String(kinds));
  const strangersRoom = await ann.createRoom({ invite: [bot.id] });

  await t.test("a watched site is only reported, and a moderator's redaction is a deletion", async () => {
    const spam = await ann.say(room, `@room <b>${SPAM}</b>`);
    const report = await service.reportOf(spam);
    const { content } = await announcement(report);
    assert.deepEqual([content.msgtype, content["m.mentions"], content.formatted_body], ["m.notice", {}, undefined]);
    assert.doesNotMatch(content.body, /@room|quux\.example/);
    assert.deepEqual(await service.actionsOf(report), []);
    await owner.redact(room, spam);
    await eventually(async () => (await service.reportOf(spam)).deleted_at);
    assert.equal((await service.connector()).last_error, null);
  });

  await t.test("a redaction needs the owner's leave, or a verdict in a reply", async () => {
    await service.api("PUT", `/sites/${SITE}/acting`, { mode: "protect" });
    const spam = await ann.say(oldRoom, `${SPAM} today`);
    const report = await service.reportOf(spam);
    await eventually(async () => (await service.actionsOf(report))[0]?.state === "withheld");
    assert.equal(await owner.isRedacted(oldRoom, spam), false);
    await owner.reply(office, (await announcement(report)).event_id, `> <${bot.id}> Report\n\ntp`);
    await disappears(oldRoom, spam);
    await service.api("PUT", `/sites/${SITE}/acting`, PROTECT);
  });

  await t.test("spam is redacted, in HTML, in an edit and in a name", async () => {
    const user = await newcomer("bo");
    await disappears(room, await user.say(room, "Hello", { format: "org.matrix.custom.html", formatted_body: '<a href="https://quux.example">Hello</a>' }));
    const innocent = await user.say(room, "Good morning");
    await disappears(room, await user.edit(room, innocent, SPAM));
    assert.equal(await owner.isRedacted(room, innocent), true);
    const { event_id: name } = await user.setState(room, "m.room.member", user.id, { membership: "join", displayname: "quux.example" });
    await disappears(room, name);
    assert.equal((await service.reportOf(name)).post.kind, "profile");
  });

  await t.test("a moderator, a reply that quotes spam and the target of a forged edit are left alone", async () => {
    const warning = await owner.say(room, `Never visit this: ${SPAM}`);
    const reply = await ann.reply(room, warning, `> <${owner.id}> ${SPAM}\n\nThank you`);
    await disappears(room, await (await newcomer("cy")).edit(room, reply, SPAM));
    assert.equal((await service.reportOf(warning)).post.author.role, "moderator");
    assert.deepEqual([await owner.isRedacted(room, warning), await owner.isRedacted(room, reply)], [false, false]);
  });

  await t.test("a miss is marked and goes with its edits, within the rate limit; its author is banned, cleared and readmitted", async () => {
    const user = await newcomer("di");
    const miss = await user.say(room, "Ask me about coins");
    const edits = [await user.edit(room, miss, "Ask me about gold"), await user.edit(room, miss, "Ask me about silver")];
    const other = await user.say(oldRoom, "Write to me");
    // Only posts that the bot has read are cleared, and it reads in order.
    await service.reportOf(await owner.say(oldRoom, `Beware: ${SPAM}`));
    await owner.limitRate(bot, 1, 1);
    await owner.say(office, `!!/report https://matrix.to/#/${room}/${miss}?via=localhost`);
    const report = await service.reportOf(miss);
    await eventually(async () => (await service.actionsOf(report)).some(({ remark }) => /rate limit/.test(remark)));
    await owner.limitRate(bot, 0, 0);
    for (const event of [miss, ...edits]) await disappears(room, event);
    await disappears(oldRoom, other);
    const isEverywhere = async (state) => (await owner.membership(room, user)) === state && (await owner.membership(oldRoom, user)) === state;
    await eventually(() => isEverywhere("ban"));
    await eventually(async () => (await service.actionsOf(report)).every(({ state }) => state === "done"));
    const redacted = (await owner.events(room)).filter(({ type }) => type === "m.room.redaction").map(({ content }) => content.redacts);
    assert.equal(new Set(redacted).size, redacted.length);

    await owner.say(office, `#${report.id} fp`);
    await eventually(() => isEverywhere("leave"));
    await eventually(async () => (await service.actionsOf(report)).some(({ kind, remark }) => kind === "restore" && /cannot undo a redaction/.test(remark)));
  });

  await t.test("a member's reaction is a verdict until it is redacted, and a stranger's is none", async () => {
    const report = await service.reportOf(await (await newcomer("ed")).say(room, `${SPAM} now`));
    const { event_id: message } = await announcement(report);
    await ann.react(office, message, "👎");
    await owner.hears(office, /^@ann:localhost: That is no verdict/);
    const reaction = await owner.react(office, message, "👍\ufe0f");
    await hasVerdicts(report, "tp");
    await owner.redact(office, reaction);
    await hasVerdicts(report);
  });

  await t.test("a report pings its subscriber, and can be shortened and taken back", async () => {
    await owner.say(office, `!!/notify office ${SITE}`);
    await owner.say(office, "!!/amiprivileged");
    await owner.hears(office, /^@owner:localhost: .*privileged/);
    const report = await service.reportOf(await (await newcomer("fay")).say(room, `${SPAM} here`));
    const { event_id: message, content } = await announcement(report);
    assert.deepEqual(content["m.mentions"], { user_ids: [owner.id] });
    await owner.reply(office, message, "postgone");
    assert.equal((await owner.hears(office, /\(gone\)/)).content["m.relates_to"].event_id, message);
    await owner.reply(office, message, "delete-force");
    await disappears(office, message);
  });

  await t.test("after an outage it catches up, past a gap, with spam and with verdicts", async () => {
    const user = await newcomer("flo");
    const report = await service.reportOf(await user.say(room, `${SPAM} soon`));
    const { event_id: message } = await announcement(report);
    let spam;
    await service.whileDown(async () => {
      await owner.react(office, message, "👍");
      spam = await user.say(room, `${SPAM} at night`);
      for (let number = 0; number < 55; number++) await owner.say(room, `Message ${number}`);
      assert.equal(await owner.isRedacted(room, spam), false);
    });
    await disappears(room, spam);
    await hasVerdicts(report, "tp");
  });

  await t.test("it has taken no stranger's invitation, and has not read the past", async () => {
    assert.equal(await ann.membership(strangersRoom, bot), "invite");
    await assert.rejects(service.api("POST", "/reports", { site: SITE, id: `${oldRoom}/${history}` }), /no stored post/);
  });

  await t.test("it says what keeps it from guarding a room", async () => {
    const closed = await owner.createRoom({ preset: "private_chat" });
    const encrypted = await owner.createRoom({ initial_state: [{ type: "m.room.encryption", content: { algorithm: "m.megolm.v1.aes-sha2" } }] });
    await guard(room, closed, encrypted, office);
    const error = await eventually(async () => (await service.connector()).last_error);
    for (const trouble of [`${closed} cannot be joined`, `${encrypted} is encrypted`, `${encrypted} gives the bot no power to redact`, `${office} is a moderators' room`]) {
      assert.ok(error.includes(trouble), error);
    }
    await disappears(room, await ann.say(room, `${SPAM} again`));
  });
});

test("on a Synapse that asks before it sends", async (t) => {
  const service = await serveSite(t);
  const { token, id: tokenId } = await service.api("POST", "/tokens", { name: "synapse", site: SITE });
  const synapse = await startSynapse(t, { base_url: `${service.url}/matrix`, authorization: token, enabled_callbacks: ["check_event_for_spam"], do_ping: true });
  const { owner, ann, room, office, announcement, disappears } = await setUp(service, synapse);
  const refusal = { status: 403, errcode: "M_FORBIDDEN", message: /looks like spam/ };

  await t.test("spam is refused and reported, also as an edit", async () => {
    await assert.rejects(ann.say(room, SPAM), refusal);
    await assert.rejects(ann.edit(room, await ann.say(room, "Good evening"), `${SPAM} now`), refusal);
    assert.deepEqual((await service.reports()).map(({ fate }) => fate), ["refused", "refused"]);
  });

  await t.test("the moderators' room is not judged, and has its form", async () => {
    await ann.say(office, SPAM);
    await announcement((await service.reports())[0]);
    assert.equal((await service.reports()).length, 2);
    const page = await fetch(`${service.url}/settings/rooms?edit=office`, { headers: { Authorization: `Bearer ${ADMIN}` } });
    assert.ok((await page.text()).includes(`name="settings.place.room" value="${office}"`));
  });

  await t.test("a moderator's message passes, and is one post although the bot reads it too", async () => {
    const warning = await owner.say(room, `Never visit this: ${SPAM}`);
    await owner.redact(room, warning);
    await eventually(async () => (await service.reportOf(warning)).deleted_at);
    assert.equal((await service.reportsOf(warning)).length, 1);
    const backtest = await service.api("POST", "/commands", { text: "!!/backtest never visit this" });
    assert.match(backtest.reply, /caught 1 post:/);
  });

  await t.test("while Smokejumper is down messages are sent, and the bot then redacts the spam", async () => {
    await service.api("PUT", `/sites/${SITE}/acting`, PROTECT);
    let spam;
    await service.whileDown(async () => (spam = await ann.say(room, `${SPAM} at night`)));
    await disappears(room, spam);
  });

  await t.test("a revoked token silences nobody", async () => {
    const response = await fetch(`${service.url}/api/v1/tokens/${tokenId}`, { method: "DELETE", headers: { Authorization: `Bearer ${ADMIN}` } });
    assert.ok(response.ok);
    await disappears(room, await ann.say(room, `${SPAM} at last`));
  });
});
