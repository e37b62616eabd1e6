// Finds installed browsers. As a script, it succeeds if the browser named by its argument is there.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";

/** @param {string[]} names */
function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name)));
}

/** @type {Record<string, (string | undefined)[]>} */
const PLACES = {
  // Chromium without its own interface, which it would otherwise build again for every test.
  "headless-shell": [process.env.CHROMIUM, ...onPath("chromium-headless-shell", "chrome-headless-shell")],
  chromium: [
    process.env.CHROMIUM,
    ...onPath("chromium", "chromium-browser", "google-chrome"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    chromium.executablePath(),
  ],
  firefox: [
    process.env.FIREFOX,
    ...onPath("firefox-esr", "firefox"),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
  ],
  // WebKitGTK's driver, and the X server that it is shown on.
  webkit: [process.env.WEBKIT_DRIVER, ...onPath("WebKitWebDriver")],
  display: onPath("Xvfb"),
};

/** @param {string} name */
export function findBrowser(name) {
  return PLACES[name].find((path) => path && existsSync(path));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) process.exit(findBrowser(process.argv[2]) ? 0 : 1);
