// Runs a release of MediaWiki on loopback and SQLite, in a throwaway folder.

import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { literal, run, servePhp } from "./programs.js";
import { scratchFolder } from "./service.js";

const PASSWORD = "the password of a test";

/** The API is at `${url}/api.php`. Edits are anonymous, but for those of `signInAsAdmin` and `signUp`. */
export async function startWiki(test, { root }) {
  const folder = scratchFolder(test);
  const [settings, log, requests] = ["LocalSettings.php", "errors.log", "requests.log"].map((name) => join(folder, name));
  const env = { ...process.env, MW_CONFIG_FILE: settings };
  const url = await servePhp(test, root, env);
  const maintain = (script, ...args) => run("php", [join(root, "maintenance", script), ...args], { env });
  const place = ["--dbtype", "sqlite", "--dbpath", folder, "--confpath", folder, "--server", url, "--scriptpath", ""];
  await maintain("install.php", ...place, "--skins", "Vector", "--pass", PASSWORD, "Test", "Admin");

  /** Appends PHP to the settings. */
  const configure = (php) => appendFileSync(settings, `${php}\n`);
  configure(`
    $wgCacheDirectory = ${literal(folder)};
    $wgDBerrorLog = ${literal(log)};
    $wgDebugLogGroups = array_fill_keys(['exception', 'error', 'fatal', 'Smokejumper'], $wgDBerrorLog);
    $wgMainCacheType = CACHE_NONE;
    $wgRateLimits = [];
    $wgJobRunRate = 0;
    $wgPingback = $wgUseInstantCommons = false;
    $wgHooks['MediaWikiServices'][] = fn ($services) => $services->addServiceManipulator(
      'HttpRequestFactory',
      fn ($real) => new class ($real) extends MediaWiki\\Http\\HttpRequestFactory {
        public function __construct(private object $real) {}
        public function getUserAgent(): string {
          return $this->real->getUserAgent();
        }
        public function create($url, array $options = [], $caller = __METHOD__) {
          file_put_contents(${literal(requests)}, "$url\\n", FILE_APPEND);
          return parse_url($url, PHP_URL_HOST) === '127.0.0.1'
            ? $this->real->create($url, $options, $caller) : throw new Exception("$url is not on loopback");
        }
      }
    );`);

  /** Keeps its session in `cookies`, if it is given any. */
  async function api(fields, cookies = new Map()) {
    const body = new URLSearchParams({ format: "json", formatversion: "2", ...fields });
    const headers = { Cookie: [...cookies.values()].join("; ") };
    const response = await fetch(`${url}/api.php`, { method: "POST", body, headers });
    for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
    return response.json();
  }
  /** Gives a function that acts through the API, with the token that the action needs. */
  async function signIn(username) {
    const cookies = new Map();
    const token = async (type) => (await api({ action: "query", meta: "tokens", type }, cookies)).query.tokens[`${type}token`];
    const form = { username, password: PASSWORD, loginreturnurl: url };
    await api({ action: "clientlogin", ...form, logintoken: await token("login") }, cookies);
    return async (fields) => {
      const answer = await api({ ...fields, assert: "user", token: await token(fields.action === "rollback" ? "rollback" : "csrf") }, cookies);
      if (answer.error) throw new Error(JSON.stringify(answer.error));
      return answer;
    };
  }
  const signInAsAdmin = () => signIn("Admin");
  async function signUp(name) {
    await maintain("createAndPromote.php", name, PASSWORD);
    return signIn(name);
  }
  /** Gives the API's answer, which has `edit` or `error`. */
  const edit = (title, text, fields = {}) => api({ action: "edit", title, text, ...fields, token: "+\\" });
  const read = (file) => (existsSync(file) ? readFileSync(file, "utf8") : "");
  const originsCalled = () => [...new Set(read(requests).split("\n").filter(Boolean).map((line) => new URL(line).origin))];
  return { url, api, signInAsAdmin, signUp, edit, configure, maintain, originsCalled, errors: () => read(log) };
}
