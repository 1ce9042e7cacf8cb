import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";

import { assertAccessible, open } from "./browser.js";
import { ADMIN, scratchFolder, serve } from "./service.js";

const SPAM = "See https://quux.example";
const button = (page, name) => page.getByRole("button", { name, exact: true });

/** A stand-in for Discourse, on which every post is that spam. It keeps the names of those who flag. */
async function forum(t) {
  const flaggers = [];
  const post = { id: 1, topic_id: 1, post_number: 1, raw: SPAM, trust_level: 1, actions_summary: [{ id: 8, can_act: true }] };
  // A flag is weighed before it is cast. The volunteer has no record, and the forum has had one review.
  const answers = {
    "/posts.json": () => ({ latest_posts: [] }),
    "/session/current.json": () => ({ current_user: { id: 7, admin: false, moderator: false, trust_level: 2 } }),
    "/review/settings.json": () => ({ reviewable_score_types: [{ id: 8, reviewable_priority: 0 }] }),
    "/review.json": (query) => ({ reviewables: query.has("flagged_by") ? [] : [{ id: 1 }] }),
    "/review/1/explain.json": () => ({ reviewable_explanation: { total_score: 0, hide_post_score: 12.5 } }),
  };
  const server = createServer(({ method, headers, url }, response) => {
    if (method === "POST") flaggers.push(headers["api-username"]);
    const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
    response.end(JSON.stringify(answers[pathname]?.(searchParams) ?? post));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return { host: `127.0.0.1:${server.address().port}`, flaggers };
}

test("a volunteer's flag goes from a dry run to the forum, and a wrong one stops flagging", async (t) => {
  const config = join(scratchFolder(t), "config.toml");
  writeFileSync(config, "[policy.flagging]\nmin-reports = 5\n");
  const [service, { host, flaggers }] = [await serve(t, { flags: ["--config", config] }), await forum(t)];
  let posts = 0;
  const submit = async () => (await service.api("POST", "/posts", { id: ++posts, site: host, body: SPAM, author: { reputation: 1 } })).report;
  const judge = (report, kind) => service.api("POST", `/reports/${report}/feedback`, { kind });
  await service.putList("spam-blacklist.txt", "quux\\.example\n");
  while (posts < 30) await judge(await submit(), "tp");

  const page = await open(t, service, { token: ADMIN });
  const look = async (name) => {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage: true });
    await assertAccessible(page);
  };
  page.on("dialog", (dialog) => dialog.accept());
  await page.goto("/settings/connectors?kind=discourse");
  await page.getByLabel("Name", { exact: true }).fill("forum");
  await page.getByLabel("URL of the forum").fill(`http://${host}`);
  await page.getByLabel("API key").fill("the-forums-key");
  await button(page, "Save the connector").click();
  await page.getByRole("link", { name: "Edit" }).waitFor();
  await look("connectors");

  await page.goto("/flagging");
  await page.getByLabel("username:api-key").fill("ann:her-own-key");
  await button(page, "Lend").click();
  await button(page, "Take it back").waitFor();
  await page.getByText("Under the floor").waitFor();
  await page.getByLabel("Weight at least").fill("100");
  await page.getByText("This record meets the floor").waitFor();
  await button(page, "Opt in").click();
  await button(page, "Opt out").waitFor();
  await button(page, "Begin a dry run").click();
  await button(page, "Turn on").waitFor();
  await look("flagging");
  await submit();
  await page.goto("/flags");
  await page.locator("td .badge", { hasText: "dry run" }).waitFor();
  assert.deepEqual(flaggers, []);

  await page.goto("/waves");
  await page.getByLabel("Name", { exact: true }).fill("Quux");
  await page.getByLabel("Body matches").fill("quux");
  await page.getByText("This record meets the floor").waitFor();
  await look("waves");
  await button(page, "Declare the wave").click();
  await button(page, "End now").waitFor();

  await page.goto("/flagging");
  await button(page, "Turn on").click();
  await button(page, "Begin a dry run").waitFor();
  await button(page, "Turn on").waitFor({ state: "detached" });
  const report = await submit();
  await page.goto("/flags");
  await page.locator("td .badge", { hasText: "cast" }).waitFor();
  assert.deepEqual(flaggers, ["ann"]);
  await look("flags");

  await judge(report, "fp");
  await page.goto(`/reports/${report}`);
  await page.getByText("retract it on the site").waitFor();
  await page.getByText("in the wave “Quux”").waitFor();
  await look("flagged");
  assert.equal((await service.api("GET", "/flagging")).mode, "off");
});
