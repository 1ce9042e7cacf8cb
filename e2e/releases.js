// The releases of WordPress and MediaWiki that the tests run, which `.ci/fetch-sites` unpacks.

import { existsSync } from "node:fs";
import { join } from "node:path";

export const FOLDER = process.env.SMOKEJUMPER_SITES ?? join(import.meta.dirname, "../target/sites");
const SUITES = { "Debian 12": "bookworm", "Debian 13": "trixie" };

/** Gives `{ name, root }` for each release of `wordpress` or `mediawiki`. */
export function releasesOf(site) {
  return Object.entries(SUITES).map(([name, suite]) => {
    const root = join(FOLDER, suite, "usr/share", site);
    if (!existsSync(root)) throw new Error(`${root} is missing; run .ci/fetch-sites`);
    return { name, root };
  });
}
