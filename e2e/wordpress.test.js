// The file for Akismet, in a real blog with the real Akismet plugin.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";

import { startBlog } from "./blog.js";
import { releasesOf } from "./releases.js";
import { serveBlog } from "./service.js";

for (const release of releasesOf("wordpress")) test(`WordPress of ${release.name}`, (t) => tryBlog(t, release));

async function tryBlog(t, release) {
  const service = await serveBlog(t);
  const blog = await startBlog(t, release);
  blog.configure({ SMOKEJUMPER_URL: service.url, SMOKEJUMPER_KEY: service.key });

  const { moderate } = blog;

  await t.test("spam lands in spam, and 'not spam' arrives as an fp", async () => {
    const text = `It's "Q&A" \\o/ <a href="https://quux.example/?a=1&b=2">here</a>`;
    const id = await blog.comment("O'Neil", text);
    assert.equal(await blog.status(id), "spam");
    await moderate(id, "unspam");
    assert.deepEqual(await service.verdicts(), [[text, "fp"]]);
  });

  await t.test("a good comment is published, and 'spam' reports it", async () => {
    const id = await blog.comment("Ann", "Thank you, that's the recipe I wanted.");
    assert.equal(await blog.status(id), "approved");
    await moderate(id, "spam");
    assert.deepEqual((await service.verdicts())[0], ["Thank you, that's the recipe I wanted.", "tp"]);
  });

  await t.test("two people who write the same under one name are two comments", async () => {
    await service.putList("disallowed-keys.txt", "mallory@mail.example\n");
    const honest = await blog.comment("John", "Thanks!", "john@mail.example");
    const listed = await blog.comment("John", "Thanks!", "mallory@mail.example");
    assert.deepEqual([await blog.status(honest), await blog.status(listed)], ["approved", "spam"]);
    await moderate(listed, "unspam");
    const [report] = (await service.api("GET", "/reports")).items;
    assert.deepEqual([report.post.author.email, report.is_fp], ["mallory@mail.example", true]);
  });

  await t.test("Akismet's pages work, and send nothing to its site", async () => {
    const statistics = await blog.admin("options-general.php?page=akismet-key-config&view=stats");
    assert.match(statistics.headers.get("content-security-policy"), /frame-src 'self'/);
    const frames = [...(await statistics.text()).matchAll(/<iframe[^>]* src="([^"]*)"/g)].map(([, url]) => url);
    assert.deepEqual(frames.map((url) => url.split(":")[0]), ["data"]);

    const settings = await (await blog.admin("options-general.php?page=akismet-key-config")).text();
    assert.match(settings, />\s*Smokejumper\s*</);
    const leaks = settings.match(/https?:\/\/[\w.]*akismet\.com[^"'\s]*/g).filter((url) => url.includes(service.key) || url.includes("127.0.0.1"));
    assert.deepEqual(leaks, []);
    // As its test of the connection does, which calls addresses.
    const byAddress = `wp_remote_get('${blog.otherHost}/1.1/test', ['headers' => ['Host' => 'rest.akismet.com']])`;
    assert.equal(await blog.php(`return wp_remote_retrieve_body(${byAddress});`), "connected");
  });

  await t.test("without an answer comments are held, and judged later", async () => {
    const held = [];
    const hold = async (text) => {
      held.push(await blog.comment("Cy", text));
      assert.equal(await blog.status(held.at(-1)), "unapproved");
    };
    blog.configure({ SMOKEJUMPER_KEY: "000000000000" });
    await hold("This one came with a wrong key.");
    await service.stop();
    await hold("This one came while it was down.");
    held.push(await blog.commentByApi("This one came through the REST API."));
    assert.equal(await blog.status(held.at(-1)), "unapproved");
    blog.configure({ SMOKEJUMPER_URL: await brokenProxy(t) });
    await hold("This one met a proxy's error page.");
    blog.configure({ SMOKEJUMPER_URL: "" });
    await hold('It\'s <a href="https://quux.example">unset</a> & late');

    const next = await serveBlog(t);
    blog.configure({ SMOKEJUMPER_URL: next.url, SMOKEJUMPER_KEY: next.key });
    await blog.php("do_action('akismet_schedule_cron_recheck');");
    assert.deepEqual(await Promise.all(held.map(blog.status)), ["approved", "approved", "approved", "approved", "spam"]);
    await moderate(held.at(-1), "unspam");
    assert.deepEqual((await next.verdicts()).map(([, kind]) => kind), ["fp"]);
  });

  await t.test("no other host is tried", async () => {
    assert.deepEqual(blog.otherHostsTried, []);
    assert.doesNotMatch(blog.errors(), /smokejumper\.php/);
    await blog.php(`wp_remote_get('${blog.otherHost}/');`);
    assert.deepEqual(blog.otherHostsTried, [`${blog.otherHost}/`], "a try would have been seen");
  });
}

async function brokenProxy(t) {
  const proxy = createServer((_, response) => response.writeHead(502).end("<html>Bad Gateway</html>")).listen(0, "127.0.0.1");
  t.after(() => proxy.close());
  await once(proxy, "listening");
  return `http://127.0.0.1:${proxy.address().port}`;
}
