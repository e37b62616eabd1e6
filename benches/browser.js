// Measures one piece of work in Chromium, and prints the figures as JSON.
//
//   browser.js engine FOLDER WORK FILE   engine.rs, built in FOLDER, in a worker
//   browser.js plan FOLDER FILE          the site in FOLDER, from the drop to the hourly plan and a moved target
//   browser.js models FOLDER FILE        the same site, from the drop to the whole comparison of models
//   browser.js slider FOLDER MODEL       the same site, from a move of the load slider to its result

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { readResults } from "../tests/browser/support/app.js";
import { findBrowser } from "../tests/browser/support/browsers.js";
import { startHost } from "../tests/browser/support/host.js";

/** @typedef {import("@playwright/test").Page} Page */

const [mode, folder, ...words] = process.argv.slice(2);
const host = await startHost();
host.folder = folder;
const browser = await chromium.launch({ executablePath: findBrowser("chromium") });

/** @param {Page} page */
async function engine(page) {
  const [work, file] = words;
  await page.setContent('<input type="file">');
  await page.locator("input").setInputFiles(file);
  return page.locator("input").evaluate(measureInWorker, work);
}

/**
 * Runs in the browser.
 * @param {HTMLInputElement} input
 * @param {string} work
 */
function measureInWorker(input, work) {
  const script = `importScripts("${location.href}engine.js");
    onmessage = ({ data }) => wasm_bindgen({ module_or_path: "${location.href}engine_bg.wasm" })
      .then(() => postMessage(wasm_bindgen.measure(...data))).catch(reportError);`;
  const worker = new Worker(URL.createObjectURL(new Blob([script])));
  worker.postMessage([work, input.files?.[0]]);
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(JSON.parse(data));
    worker.onerror = ({ message }) => reject(new Error(message));
  });
}

/**
 * Runs in the browser. Seconds from the next such event until the answer changes and until all is done, and the
 * longest task.
 * @param {string} event
 * @returns {Promise<Record<string, number>>}
 */
function watch(event) {
  const answer = () => document.querySelector("#answer")?.textContent;
  const before = answer();
  const times = { longest_task: 0, answered: Infinity };
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) times.longest_task = Math.max(times.longest_task, duration / 1e3);
  }).observe({ type: "longtask" });
  return new Promise((resolve) => {
    let start = Infinity;
    let wasBusy = false;
    let ending = 0;

    addEventListener(event, () => (start = performance.now()), { capture: true, once: true });
    const observer = new MutationObserver(() => {
      const seconds = (performance.now() - start) / 1e3;
      if (answer() && answer() !== before) times.answered = Math.min(times.answered, seconds);
      const isBusy = document.querySelector("main")?.ariaBusy === "true";
      const end = () => {
        observer.disconnect();
        resolve({ ...times, seconds });
      };
      if (isBusy) clearTimeout(ending);
      // Drawing may yet follow, and the last task is reported only after it has ended.
      else if (wasBusy) ending = window.setTimeout(end, 300);
      wasBusy = isBusy;
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
  });
}

/**
 * @param {Page} page
 * @param {string} event
 * @param {() => Promise<unknown>} act
 */
async function watched(page, event, act) {
  const [times] = await Promise.all([page.evaluate(watch, event), act()]);
  return times;
}

/** @param {Page} page */
async function drop(page) {
  const input = page.locator("input[type=file]");
  await input.waitFor({ state: "attached" });
  // A user takes at least this long to find a file.
  await page.waitForTimeout(1500);
  return watched(page, "input", () => input.setInputFiles(words[0]));
}

/**
 * Drops the file and opens a view. Their times are added.
 * @param {Page} page
 * @param {string} view
 */
async function dropAndShow(page, view) {
  const dropped = await drop(page);
  const shown = await watched(page, "click", () => page.locator(`#show-${view}`).click());
  return {
    answered: dropped.answered,
    seconds: dropped.seconds + shown.seconds,
    longest_task: Math.max(dropped.longest_task, shown.longest_task),
    peak_bytes: await peakBytes(),
  };
}

/** @param {Page} page */
async function plan(page) {
  const times = await dropAndShow(page, "plan");
  const answer = await page.locator("#answer").innerText();
  await page.locator("#show-answer").click();
  const percentile = page.getByLabel("Percentile", { exact: true });
  await percentile.fill("95");
  const moved = await watched(page, "change", () => percentile.blur());
  return { ...times, answer, moved: moved.answered };
}

/** @param {Page} page */
async function models(page) {
  return { ...(await dropAndShow(page, "models")), results: await page.locator("#results").evaluate(readResults) };
}

/** @param {Page} page */
async function slider(page) {
  await drop(page);
  const seconds = [];
  for (const percent of [30, 45, 60, 75, 90]) {
    seconds.push((await watched(page, "input", () => page.getByLabel("Load slider").fill(`${percent}`))).seconds);
  }
  return { seconds: seconds.sort((a, b) => a - b)[2] };
}

/** Of the tab's whole process, with all its workers. Only Linux tells. */
async function peakBytes() {
  if (process.platform !== "linux") return null;
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const statuses = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => readFileSync(`/proc/${id}/status`, "utf8"));
  return 1024 * Math.max(...statuses.map((status) => Number(/VmHWM:\s*(\d+)/.exec(status)?.[1])));
}

try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(host.url);
  const measure = { engine, plan, models, slider }[mode];
  if (!measure) throw new Error(`"${mode}" is not engine, plan, models or slider`);
  console.log(JSON.stringify({ ...(await measure(page)), browser: browser.version() }));
} finally {
  await browser.close();
  host.stop();
}
