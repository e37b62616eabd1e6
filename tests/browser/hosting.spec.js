import {
  appendFileSync,
  cpSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { App, QUICK_SETTINGS, expect, expectResult, readResults, test } from "./support/app.js";
import { MMPP_FILE, burstlabJson, burstyTimes, fileOf, shortTrace } from "./support/command.js";
import { startFirefox, startWebKit } from "./support/other-browsers.js";

/** @param {import("@playwright/test").Page} page */
const untilKeptOffline = (page) =>
  expect.poll(() => page.evaluate(() => !!navigator.serviceWorker.controller)).toBe(true);

const ENGINE = /worker_bg\.wasm$/;

/** @param {string[]} names */
const gzippedBytes = (names) => names.reduce((sum, name) => sum + gzipSync(readFileSync(join("dist", name))).length, 0);

test("the whole download is at most 3 MB gzipped", () => {
  const names = readdirSync("dist", { recursive: true, encoding: "utf8" });
  const bytes = gzippedBytes(names.filter((name) => statSync(join("dist", name)).isFile()));
  console.log(`the whole download: ${bytes} bytes gzipped`);
  expect(bytes).toBeLessThanOrEqual(3_000_000);
});

test("the first screen takes a file after 700 kB gzipped, before the engine has come", async ({
  page,
  host,
  faults,
}) => {
  const release = host.hold(ENGINE);
  await page.goto(host.url);
  await expect(page.getByText("Drop a trace here")).toBeVisible();
  await page.locator("input[type=file]").setInputFiles(MMPP_FILE);
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "true");
  const bytes = gzippedBytes([...host.served]);
  console.log(`the first screen: ${bytes} bytes gzipped`);
  expect(bytes).toBeLessThanOrEqual(700_000);

  release();
  const app = new App(page);
  await app.settle();
  expect(await app.results()).toHaveProperty("model");
  expect(faults).toEqual([]);
});

for (const [mediaType, streamed] of /** @type {const} */ ([
  ["application/wasm", 2],
  ["application/octet-stream", 0],
])) {
  test(`modules sent as ${mediaType} run, and ${streamed} are streamed`, async ({ page, host, faults }) => {
    host.mediaTypes[".wasm"] = mediaType;
    await page.addInitScript(() => {
      const { compileStreaming } = WebAssembly;
      Reflect.set(window, "streamed", 0);
      WebAssembly.compileStreaming = (response) => {
        Reflect.set(window, "streamed", Reflect.get(window, "streamed") + 1);
        return compileStreaming(response);
      };
    });
    await page.goto(host.url);
    // Results show that the engine's module runs too.
    await new App(page).open(MMPP_FILE);
    await expect(page.locator("#results")).toBeVisible();
    expect(await page.evaluate("window.streamed")).toBe(streamed);
    expect(faults).toEqual([]);
  });
}

test("an engine that is cut short or missing is reported", async ({ page, host }, info) => {
  host.folder = info.outputPath("broken");
  cpSync("dist", host.folder, { recursive: true });
  const names = readdirSync(host.folder, { recursive: true, encoding: "utf8" });
  const engine = join(host.folder, names.find((name) => ENGINE.test(name)) ?? "");
  truncateSync(engine, 5000);
  await page.goto(host.url);
  await expect(page.getByRole("alert")).toContainText("could not start (CompileError");
  rmSync(engine);
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("the host answered 404");
});

test("the page's policy is strict, and holds as a header on the workers too", async ({ page, host, faults }) => {
  const policy = readFileSync("dist/index.html", "utf8").match(/content="(default-src 'none'[^"]*)"/)?.[1] ?? "";
  expect(policy).toMatch(/script-src 'self' 'wasm-unsafe-eval';/);
  expect(policy).not.toMatch(/unsafe-inline|\*|http/);
  host.headers = { "Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff" };
  const app = new App(page);
  await page.goto(host.url);
  await app.open(MMPP_FILE);
  await app.unfold("Look inside a model");
  await app.chart("wait").locator(".plot").hover();
  await app.save(app.chart("wait").getByLabel("Save as PNG"));
  expect(faults).toEqual([]);
});

test("after one visit it works offline", async ({ app, page, host }) => {
  await untilKeptOffline(page);
  host.stop();
  await page.reload();
  await app.open();
  expect(await app.traceFigure("Arrivals")).toBe(600);
});

test("a new version shows at the next visit, and is the one kept offline", async ({ app, page, host }, info) => {
  // As GitHub Pages does.
  host.headers = { "Cache-Control": "max-age=600" };
  await untilKeptOffline(page);
  await page.reload();

  const [folder, version] = [info.outputPath("next"), readdirSync("dist").find((name) => /^\d+$/.test(name)) ?? ""];
  cpSync("dist", folder, { recursive: true });
  renameSync(join(folder, version), join(folder, "2"));
  for (const path of ["index.html", "offline.js"].map((name) => join(folder, name))) {
    writeFileSync(path, readFileSync(path, "utf8").replaceAll(version, "2").replace("<title>", "<title>Next "));
  }
  host.folder = folder;

  const replaced = () => new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = () => resolve(true)));
  await page.addInitScript(`window.replaced = (${replaced})()`);
  await page.goto(host.url);
  await expect(page).toHaveTitle("Next Burstlab");
  await page.evaluate("window.replaced");
  host.stop();
  await page.reload();
  await expect(page).toHaveTitle("Next Burstlab");
  await app.open(MMPP_FILE);
  expect(await app.results()).toHaveProperty("model");
});

test("a browser without WebAssembly SIMD is told so", async ({ page, host }) => {
  await page.addInitScript(() => (WebAssembly.validate = () => false));
  await page.goto(host.url);
  await expect(page.getByRole("alert")).toContainText("needs WebAssembly with SIMD");
});

test("a log that grows after it is chosen gets the advice to copy it", async ({ page, host }) => {
  // Nothing is read until the engine has come.
  const release = host.hold(ENGINE);
  await page.goto(host.url);
  const path = shortTrace("growing.csv");
  await page.evaluate(() => addEventListener("change", () => document.querySelector("input")?.files?.[0].size, true));
  await page.locator("input[type=file]").setInputFiles(path);
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "true");
  appendFileSync(path, "99,200\n");
  utimesSync(path, new Date(), new Date(Date.now() + 5000));
  release();
  await expect(page.getByRole("alert")).toContainText("still being written, copy it and open the copy");
});

for (const [name, start] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit })) {
  test(`the main job passes in ${name}`, async ({ host }) => {
    const browser = await start();
    if (!browser) return test.skip(true, `${name} is not installed`);
    /** @type {(selector: string, read?: (element: any) => unknown) => Promise<any>} */
    const shown = async (selector, read = () => true) => {
      const element = `document.querySelector(${JSON.stringify(selector)})`;
      // These browsers leave no trace of a failure, so its message has the page's text.
      const isThere = () => browser.evaluate(`!!${element} || document.body.innerText`);
      await expect.poll(isThere, { message: selector, timeout: 400_000 }).toBe(true);
      return browser.evaluate(`(${read})(${element})`);
    };
    try {
      const jobs = burstyTimes(300).map((time, index) => `${time},${index % 3 ? 0.004 : 0.012}\n`);
      const path = fileOf("jobs.csv", `time,duration\n${jobs.join("")}`);
      await browser.goto(`${host.url}#${QUICK_SETTINGS}`);
      await shown("main");
      await browser.chooseFile("input[type=file]", path);
      const answer = await shown("main[aria-busy=false] #answer", (element) => element.textContent);
      const plan = burstlabJson("plan", path);
      expect(answer).toBe(plan.answer);

      await browser.click("#show-models");
      const results = await shown("main[aria-busy=false] #results", readResults);
      // The models open on the queue that the plan found.
      const queue = ["--speed", "1", "--servers", `${plan.needed.servers}`];
      const report = burstlabJson("analyze", path, ...queue, "--cmpp-states", "8");
      expectResult(results.trace, report.replay);
      const recommended = report.models.find((/** @type {any} */ model) => model.key === report.recommended);
      expectResult(results[recommended.key], recommended.result, 1e-3);
      const drawn = await shown("[data-chart=wait] canvas", (canvas) => canvas.toDataURL().length);
      expect(drawn).toBeGreaterThan(20_000);
    } finally {
      await browser.close();
    }
  });
}
