// A page in Chromium that fails its test on any console error, or any request to another host.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

import axe from "axe-core";
import { chromium } from "playwright-core";

export const PAGES = [
  ...["/", "/review", "/?tab=second", "/?tab=conflicts", "/reports/1", "/start", "/search", "/test", "/console", "/editor"],
  ...["/lists", "/entries", "/suggestions", "/model", "/proposals", "/upkeep", "/log", "/campaigns", "/graphs", "/reasons", "/authors"],
  ...["/settings", "/settings/users", "/settings/sites", "/settings/rooms", "/settings/connectors"],
  ...["/campaigns/declared", "/campaigns/waves"],
  ...["/posts", "/posts/1", "/block", "/rules", "/rules/new", "/rules/editor", "/actions", "/help"],
  ...["/start?platform=wordpress", "/start?platform=discourse"],
  ...["/flagging", "/flags", "/waves"],
];

export async function open(test, service, { token, ...options } = {}) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
  });
  const page = await browser.newPage({ baseURL: service.url, viewport: { width: 1366, height: 860 }, ...options });
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(`${page.url()}: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`${page.url()}: ${error}`));
  page.on("dialog", (dialog) => dialog.type() === "alert" && faults.push("a script ran") && dialog.dismiss());
  await page.route((url) => url.origin !== service.url, (route) => faults.push(route.request().url()) && route.abort());
  if (token) {
    await page.goto(`/sign-in#${token}`);
    await page.getByRole("heading", { name: "Home", exact: true }).waitFor();
  }
  test.after(() => browser.close());
  return Object.assign(page, { assertClean: () => assert.deepEqual(faults, []) });
}

/** Gives a function that tells how often the page has been clicked, or a key pressed, since. */
export async function countSteps(page, event) {
  let steps = 0;
  await page.exposeFunction(`step_${event}`, () => steps++);
  const listen = (event) => addEventListener(event, ({ isTrusted }) => isTrusted && globalThis[`step_${event}`](), true);
  await page.addInitScript(listen, event);
  await page.evaluate(listen, event);
  return () => steps;
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false, resultTypes: ["violations"] }));
  assert.deepEqual(violations.map(({ id, nodes }) => `${page.url()}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`), []);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${page.url()} scrolls sideways`);
  page.assertClean();
}
