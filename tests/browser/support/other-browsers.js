// The installed Firefox and WebKit, behind one small interface. Playwright drives only its own builds of them.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { findBrowser } from "./browsers.js";

/**
 * @typedef {object} OtherBrowser
 * @property {(url: string) => Promise<unknown>} goto
 * @property {(selector: string, path: string) => Promise<unknown>} chooseFile
 * @property {(selector: string) => Promise<unknown>} click
 * @property {(expression: string) => Promise<any>} evaluate
 * @property {() => Promise<unknown>} close
 */

const SCREEN = { width: 1440, height: 900 };
const START_TIMEOUT_MS = 120_000;

/**
 * Undefined if it is not installed.
 * @returns {Promise<OtherBrowser | undefined>}
 */
export async function startFirefox() {
  const executablePath = findBrowser("firefox");
  if (!executablePath) return undefined;
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    timeout: START_TIMEOUT_MS,
    // Spare processes, started in case another page is opened.
    extraPrefsFirefox: { "dom.ipc.processPrelaunch.enabled": false },
  });
  const [page] = await browser.pages();
  return {
    goto: (url) => page.goto(url),
    chooseFile: async (selector, path) => (await (await page.$(selector))?.toElement("input"))?.uploadFile(path),
    click: (selector) => page.click(selector),
    evaluate: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  };
}

/**
 * WebKitGTK, through the few WebDriver commands that are needed. It has no headless mode, so it gets a display of
 * its own. Undefined if either is not installed.
 * @returns {Promise<OtherBrowser | undefined>}
 */
export async function startWebKit() {
  const [driverPath, displayPath] = [findBrowser("webkit"), findBrowser("display")];
  if (!driverPath || !displayPath) return undefined;
  const screen = ["-screen", "0", `${SCREEN.width}x${SCREEN.height}x24`];
  const display = spawn(displayPath, ["-displayfd", "1", "-nolisten", "tcp", ...screen], { stdio: "pipe" });
  const [number] = await once(display.stdout, "data", { signal: AbortSignal.timeout(START_TIMEOUT_MS) });
  const port = await freePort();
  // Without a graphics card, compositing would be emulated at great cost.
  const env = { ...process.env, DISPLAY: `:${parseInt(number)}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const driver = spawn(driverPath, [`--port=${port}`, "--host=127.0.0.1"], { env, stdio: "ignore" });
  const stop = () => [driver, display].forEach((child) => child.kill());

  /** @type {(method: string, path: string, body?: object) => Promise<any>} */
  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit refused ${path}: ${value.error} ${value.message}`);
    return value;
  };
  try {
    await expect(() => send("GET", "/status")).toPass({ timeout: START_TIMEOUT_MS });
    const session = `/session/${(await send("POST", "/session", { capabilities: {} })).sessionId}`;
    /** @param {string} selector */
    const element = async (selector) => {
      const found = await send("POST", `${session}/element`, { using: "css selector", value: selector });
      return `${session}/element/${Object.values(found)[0]}`;
    };
    return {
      goto: (url) => send("POST", `${session}/url`, { url }),
      chooseFile: async (selector, text) => send("POST", `${await element(selector)}/value`, { text }),
      click: async (selector) => send("POST", `${await element(selector)}/click`, {}),
      evaluate: (expression) => send("POST", `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
      close: () => send("DELETE", session).finally(stop),
    };
  } catch (error) {
    stop();
    throw error;
  }
}

/** The driver cannot choose a port and report it. */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}
