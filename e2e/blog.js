// Runs a release of WordPress with its Akismet plugin and our file for it, or with neither, on loopback and a throwaway MariaDB.

import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";

import { daemon, deadEnd, literal, run, servePhp } from "./programs.js";
import { scratchFolder } from "./service.js";

const PASSWORD = "the password of a test";

/** Gives the path of its socket. */
async function startDatabase(test) {
  const folder = scratchFolder(test);
  const socket = join(folder, "socket");
  mkdirSync(join(folder, "blog"));
  const place = [`--datadir=${folder}`, `--socket=${socket}`, `--user=${userInfo().username}`];
  const lean = ["--skip-networking", "--skip-grant-tables", "--skip-innodb", "--default-storage-engine=MyISAM"];
  await daemon(test, "/usr/sbin/mariadbd", ["--no-defaults", ...place, ...lean], /ready for connections/);
  return socket;
}

export async function startBlog(test, release, { withAkismet = true } = {}) {
  const folder = scratchFolder(test);
  const [root, log] = [join(folder, "blog"), join(folder, "errors.log")];
  const [socket, { env, tried, otherHost }] = await Promise.all([startDatabase(test), deadEnd(test), run("cp", ["-rL", release.root, root])]);
  const url = await servePhp(test, root, env);
  const constants = { DB_NAME: "blog", DB_USER: "root", DB_PASSWORD: "", DB_HOST: `localhost:${socket}`, DB_CHARSET: "utf8mb4", WP_HOME: url, WP_SITEURL: url, DISABLE_WP_CRON: true, FS_METHOD: "direct" };

  /** Sets constants in `wp-config.php`. */
  function configure(more) {
    const defines = Object.entries(Object.assign(constants, more)).map(([name, value]) => `define('${name}', ${literal(value)});`);
    writeFileSync(join(root, "wp-config.php"), `<?php ${defines.join("\n")} ini_set('error_log', ${literal(log)}); $table_prefix = 'wp_'; require ABSPATH . 'wp-settings.php';`);
  }
  configure({});
  const plugins = join(root, "wp-content/mu-plugins");
  mkdirSync(plugins);
  // As WordPress does in 7.1, which no Debian release has yet.
  writeFileSync(join(plugins, "zz-policy.php"), `<?php add_action('admin_init', fn () => header("Content-Security-Policy: frame-ancestors 'self';"));`);
  if (withAkismet) copyFileSync(join(import.meta.dirname, "../integrations/wordpress/smokejumper.php"), join(plugins, "smokejumper.php"));
  // WordPress's own requests, for updates and the like, end here. Any for Akismet are left to our plugin.
  writeFileSync(
    join(plugins, "quiet.php"),
    `<?php
    add_filter('wp_is_comment_flood', '__return_false', 99);
    add_filter('pre_wp_mail', '__return_true');
    add_filter('rest_allow_anonymous_comments', '__return_true');
    add_filter('pre_http_request', fn ($answer, $request, $url) =>
      preg_match('~^https?://(api\\.wordpress\\.org|' . preg_quote(substr(WP_HOME, 7)) . ')/~', $url) ? new WP_Error() : $answer, 10, 3);`,
  );

  /** Runs the body of a function inside WordPress, and gives what it returns. */
  async function php(code, before = "") {
    const script = `$_SERVER['HTTP_HOST'] = '127.0.0.1'; ${before} require ${literal(join(root, "wp-load.php"))}; echo json_encode((function () { ${code} })());`;
    return JSON.parse((await run("php", ["-r", script], { env })).stdout);
  }
  await php(
    `require ABSPATH . 'wp-admin/includes/upgrade.php';
    wp_install('Test', 'admin', 'admin@blog.example', false, '', ${literal(PASSWORD)});
    update_option('active_plugins', [${withAkismet ? "'akismet/akismet.php'" : ""}]);
    update_option('comment_previously_approved', 0);`,
    "define('WP_INSTALLING', true);",
  );

  const post = (path, fields) => fetch(url + path, { method: "POST", body: new URLSearchParams(fields), redirect: "manual" });
  const signedIn = await post("/wp-login.php", { log: "admin", pwd: PASSWORD });
  const headers = { Cookie: signedIn.headers.getSetCookie().map((cookie) => cookie.split(";")[0]).join("; ") };

  /** Sends the comment form, and gives the comment's id. */
  async function comment(author, text, email = "reader@mail.example", more = {}) {
    const response = await post("/wp-comments-post.php", { comment_post_ID: 1, author, email, comment: text, ...more });
    if (response.status !== 302) throw new Error(await response.text());
    return Number(response.headers.get("location").match(/#comment-(\d+)/)[1]);
  }
  async function commentByApi(text) {
    const response = await post("/index.php?rest_route=/wp/v2/comments", { post: 1, author_name: "Di", author_email: "di@mail.example", content: text });
    if (response.status !== 201) throw new Error(await response.text());
    return (await response.json()).id;
  }
  const admin = (path, body) => fetch(`${url}/wp-admin/${path}`, { method: body ? "POST" : "GET", headers, body, redirect: "manual" });
  const linksOn = async (response, start) => [...(await response.text()).matchAll(/[\w-]+\.php\?[^"']*/g)].map(([link]) => link.replace(/&(amp|#038);/g, "&")).filter((link) => link.startsWith(start));
  const nonceOn = async (path) => (await (await admin(path)).text()).match(/name="_wpnonce" value="(\w+)"/)[1];

  /** Follows a comment's link on the moderator's page. */
  async function moderate(id, action) {
    const links = await linksOn(await admin(`edit-comments.php?comment_status=${action === "unspam" ? "spam" : "all"}`), "comment.php");
    const link = links.find((link) => new RegExp(`[?&]c=${id}&`).test(link) && link.includes(`action=${action}comment`));
    const response = await admin(link);
    if (response.status !== 302) throw new Error(await response.text());
    await response.text();
  }
  /** Uploads a plugin on the admin's page, and activates it. */
  async function install(zip) {
    const form = new FormData();
    form.set("_wpnonce", await nonceOn("plugin-install.php?tab=upload"));
    form.set("pluginzip", zip, "smokejumper-wordpress.zip");
    const [activate] = await linksOn(await admin("update.php?action=upload-plugin", form), "plugins.php?action=activate");
    await admin(activate);
  }
  /** Saves the plugin's settings, and gives the text of its page. */
  async function saveSettings(settings) {
    const page = "options-general.php?page=smokejumper";
    const fields = Object.entries(settings).map(([name, value]) => [`smokejumper_settings[${name}]`, value]);
    await admin("options.php", new URLSearchParams([...fields, ["option_page", "smokejumper"], ["action", "update"], ["_wpnonce", await nonceOn(page)]]));
    return (await admin(page)).text();
  }
  return {
    url,
    moderate,
    install,
    saveSettings,
    commentByApi,
    configure,
    php,
    comment,
    status: (id) => php(`return wp_get_comment_status(${id});`),
    admin,
    otherHost,
    otherHostsTried: tried,
    errors: () => (existsSync(log) ? readFileSync(log, "utf8") : ""),
  };
}
