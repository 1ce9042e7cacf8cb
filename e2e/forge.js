// Runs Gitea on loopback and SQLite, in a throwaway folder.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, copyFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";

import { deadEnd, run } from "./programs.js";
import { eventually } from "./service.js";

const FOLDER = process.env.SMOKEJUMPER_SITES ?? join(import.meta.dirname, "../target/sites");
const GITEA = process.env.SMOKEJUMPER_GITEA ?? join(FOLDER, "gitea/bin/gitea");
const PASSWORD = "the password of a test";
// Gitea does not run as root.
const NOBODY = { username: "nobody", uid: 65534, gid: 65534 };

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

const settings = (username, port) => `
RUN_USER = ${username}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
[picture]
DISABLE_GRAVATAR = true
ENABLE_FEDERATED_AVATAR = false
[cron.update_checker]
ENABLED = false
[federation]
ENABLED = false
[actions]
ENABLED = false
[mirror]
ENABLED = false
[metrics]
ENABLED = false
[oauth2]
ENABLED = false
[webhook]
ALLOWED_HOST_LIST = 127.0.0.1
[log]
LEVEL = Warn
`;

/** `admin` and what `signUp` gives are accounts. `tried` lists its requests for other hosts, none of which leaves the machine. */
export async function startForge(test) {
  if (!existsSync(GITEA)) throw new Error(`${GITEA} is missing; run .ci/fetch-gitea`);
  const { username, uid, gid } = process.getuid() === 0 ? NOBODY : userInfo();
  const [folder, port, outside] = [mkdtempSync(join(tmpdir(), "smokejumper-")), await freePort(), await deadEnd(test)];
  let child;
  test.after(async () => {
    if (child?.kill("SIGKILL")) await once(child, "exit");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  const file = join(folder, "app.ini");
  writeFileSync(file, settings(username, port));
  for (const path of [folder, file]) chownSync(path, uid, gid);
  const options = { uid, gid, cwd: folder, env: { ...outside.env, HOME: folder, USER: username, GITEA_WORK_DIR: folder } };
  // Its user may not be let into the checkout.
  const program = join(folder, "gitea");
  copyFileSync(GITEA, program);
  const gitea = (...args) => run(program, ["--config", file, ...args], options);
  await gitea("migrate");
  await gitea("admin", "user", "create", "--admin", "--username", "owner", "--email", "owner@forge.example", "--password", PASSWORD, "--must-change-password=false");

  child = spawn(program, ["--config", file, "web"], { ...options, stdio: ["ignore", "pipe", "pipe"] });
  let said = "";
  for (const output of [child.stdout, child.stderr]) output.on("data", (text) => (said += text));
  const url = `http://127.0.0.1:${port}`;
  await eventually(() => {
    if (child.exitCode !== null) throw new Error(said);
    return fetch(`${url}/api/healthz`).then(({ ok }) => ok, () => false);
  });

  async function request(authorization, method, path, body) {
    const headers = { Authorization: authorization, "Content-Type": "application/json" };
    const response = await fetch(`${url}/api/v1${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    return { status: response.status, json: text ? JSON.parse(text) : null };
  }
  /** `api` must work, and gives the JSON. `status` gives only that. */
  async function signIn(name, scopes = ["all"]) {
    const made = await request(`Basic ${btoa(`${name}:${PASSWORD}`)}`, "POST", `/users/${name}/tokens`, { name: scopes.join(" "), scopes });
    const token = made.json.sha1;
    async function api(method, path, body) {
      const { status, json } = await request(`token ${token}`, method, path, body);
      if (status >= 300) throw new Error(`${method} ${path}: ${status} ${json?.message}`);
      return json;
    }
    return { name, token, api, status: async (...call) => (await request(`token ${token}`, ...call)).status };
  }
  const admin = await signIn("owner");
  async function signUp(name) {
    await admin.api("POST", "/admin/users", { username: name, email: `${name}@forge.example`, password: PASSWORD, must_change_password: false });
    return signIn(name);
  }
  return { url, admin, signIn, signUp, tried: outside.tried };
}
