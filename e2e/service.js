// Runs the built binary on loopback, with a throwaway store.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

export const ADMIN = "the-token-of-the-first-admin";
const BINARY = process.env.SMOKEJUMPER_BINARY ?? join(import.meta.dirname, "../target/debug/smokejumper");

/** Waits for what the service does in the background. */
export async function eventually(attempt) {
  for (let tries = 0; tries < 300; tries++) {
    const found = await attempt();
    if (found) return found;
    await sleep(200);
  }
  throw new Error(`it did not happen within a minute: ${attempt}`);
}

export function scratchFolder(test) {
  const folder = mkdtempSync(join(tmpdir(), "smokejumper-"));
  test.after(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export async function serve(test, { adminToken = ADMIN, flags = [], listen = "127.0.0.1:0", data } = {}) {
  let child;
  const stop = async () => child.kill("SIGKILL") && (await once(child, "exit"));
  test.after(stop);
  child = spawn(BINARY, ["serve", "--listen", listen, "--data", data ?? scratchFolder(test), ...flags], {
    env: { ...process.env, SMOKEJUMPER_ADMIN_TOKEN: adminToken },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let greeting = "";
  for await (const line of createInterface(child.stderr)) {
    greeting += `${line}\n`;
    if (line.includes("listening on")) break;
  }
  child.stderr.resume();
  const url = greeting.match(/listening on (\S+)/)?.[1];
  if (!url) throw new Error(greeting);

  async function api(method, path, body, token = adminToken) {
    const response = await fetch(`${url}/api/v1${path}`, { method, headers: { Authorization: `Bearer ${token}` }, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  }
  async function putList(name, body) {
    const response = await fetch(`${url}/api/v1/lists/${name}`, { method: "PUT", headers: { Authorization: `Bearer ${adminToken}` }, body });
    if (!response.ok) throw new Error(`${name}: ${await response.text()}`);
  }
  /** Its feeds read nothing until `work` is done. */
  async function whileFrozen(work) {
    child.kill("SIGSTOP");
    await work().finally(() => child.kill("SIGCONT"));
  }
  return { url, api, putList, stop, whileFrozen, link: greeting.match(/http\S+\/(join\/|sign-in#)\S+/)?.[0] };
}

/** A service that lists `quux.example`, with an Akismet key for `blog.example`. */
export async function serveBlog(test) {
  const service = await serve(test);
  await service.putList("spam-blacklist.txt", "quux\\.example\n");
  await service.api("POST", "/sites", { host: "blog.example" });
  const { token } = await service.api("POST", "/tokens", { name: "blog", site: "blog.example", akismet: true });
  /** Each report's text and feedback, newest first. */
  const verdicts = async () => (await service.api("GET", "/reports")).items.map(({ post, feedback }) => [post.body, ...feedback.map(({ kind }) => kind)]);
  return { ...service, key: token, verdicts };
}
