// Runs Synapse on loopback and SQLite, in a throwaway folder. It neither federates nor reports to anybody.

import { createHmac, randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";

import { daemon } from "./programs.js";
import { FOLDER } from "./releases.js";
import { eventually, scratchFolder } from "./service.js";

const PYTHON = join(FOLDER, "synapse/bin/python");
const REGISTRATION_SECRET = "the secret of a test";
const UNLIMITED = { per_second: 1000, burst_count: 1000 };

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function settings(folder, port, modules) {
  return {
    server_name: "localhost",
    listeners: [{ port, bind_addresses: ["127.0.0.1"], type: "http", resources: [{ names: ["client"] }] }],
    database: { name: "sqlite3", args: { database: ":memory:" } },
    media_store_path: join(folder, "media"),
    signing_key: `ed25519 a_test ${randomBytes(32).toString("base64").replace("=", "")}`,
    macaroon_secret_key: randomUUID(),
    registration_shared_secret: REGISTRATION_SECRET,
    bcrypt_rounds: 4,
    report_stats: false,
    trusted_key_servers: [],
    federation_domain_whitelist: [],
    send_federation: false,
    url_preview_enabled: false,
    rc_message: UNLIMITED,
    rc_room_creation: UNLIMITED,
    rc_joins: { local: UNLIMITED },
    rc_invites: { per_room: UNLIMITED, per_user: UNLIMITED, per_issuer: UNLIMITED },
    modules,
  };
}

/** `antispam` is the configuration of synapse-http-antispam, if that is to be loaded. */
export async function startSynapse(test, antispam) {
  if (!existsSync(PYTHON)) throw new Error(`${PYTHON} is missing; run .ci/fetch-synapse`);
  const [folder, port] = [scratchFolder(test), await freePort()];
  const file = join(folder, "homeserver.yaml");
  const modules = antispam ? [{ module: "synapse_http_antispam.HTTPAntispam", config: antispam }] : [];
  writeFileSync(file, JSON.stringify(settings(folder, port, modules)));
  await daemon(test, PYTHON, ["-m", "synapse.app.homeserver", "-c", file], /Synapse now listening/, { PATH: process.env.PATH });
  const url = `http://127.0.0.1:${port}`;

  /** A failure is thrown with its `status` and Matrix's `errcode`. */
  async function request(method, path, body, token) {
    const response = await fetch(url + path, { method, headers: token && { Authorization: `Bearer ${token}` }, body: JSON.stringify(body) });
    const answer = await response.json();
    if (!response.ok) throw Object.assign(new Error(`${method} ${path}: ${answer.error}`), { status: response.status, errcode: answer.errcode });
    return answer;
  }
  async function register(username, { admin = false, displayname } = {}) {
    const path = "/_synapse/admin/v1/register";
    const [{ nonce }, password] = [await request("GET", path), randomUUID()];
    const mac = createHmac("sha1", REGISTRATION_SECRET).update([nonce, username, password, admin ? "admin" : "notadmin"].join("\0")).digest("hex");
    const { user_id: id, access_token: token } = await request("POST", path, { nonce, username, displayname, password, admin, mac });
    return user(id, token, (method, path, body) => request(method, path, body, token));
  }
  return { url, register };
}

function user(id, token, request) {
  const call = (method, steps, body, query = "") => request(method, `/_matrix/client/v3/${steps.map(encodeURIComponent).join("/")}${query}`, body);
  const send = async (room, type, content) => (await call("PUT", ["rooms", room, "send", type, randomUUID()], content)).event_id;
  const say = (room, body, more) => send(room, "m.room.message", { msgtype: "m.text", body, ...more });
  const event = (room, eventId) => call("GET", ["rooms", room, "event", eventId]);
  /** Newest first. */
  const events = async (room) => (await call("GET", ["rooms", room, "messages"], undefined, "?dir=b&limit=500")).chunk;
  return {
    id,
    token,
    send,
    say,
    events,
    createRoom: async (options) => (await call("POST", ["createRoom"], { preset: "public_chat", ...options })).room_id,
    join: (room) => call("POST", ["join", room], {}),
    setState: (room, type, key, content) => call("PUT", ["rooms", room, "state", type, key], content),
    membership: async (room, member) => (await call("GET", ["rooms", room, "state", "m.room.member", member.id])).membership,
    edit: (room, eventId, body) => say(room, `* ${body}`, { "m.new_content": { msgtype: "m.text", body }, "m.relates_to": { rel_type: "m.replace", event_id: eventId } }),
    reply: (room, eventId, body) => say(room, body, { "m.relates_to": { "m.in_reply_to": { event_id: eventId } } }),
    react: (room, eventId, key) => send(room, "m.reaction", { "m.relates_to": { rel_type: "m.annotation", event_id: eventId, key } }),
    redact: (room, eventId) => call("PUT", ["rooms", room, "redact", eventId, randomUUID()], {}),
    isRedacted: async (room, eventId) => "redacted_because" in (await event(room, eventId)).unsigned,
    /** Waits for a message whose text matches. */
    hears: (room, pattern) => eventually(async () => (await events(room)).find(({ content }) => pattern.test(content.body ?? ""))),
    /** For an admin of the server. Zeros lift the limit. */
    limitRate: (other, perSecond, burst) => request("POST", `/_synapse/admin/v1/users/${other.id}/override_ratelimit`, { messages_per_second: perSecond, burst_count: burst }),
  };
}
