import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import { decode } from "../../static/lzma.js";
import { App, expect, expectResult, readResults, test } from "./support/app.js";
import { findBrowser } from "./support/browsers.js";
import { MMPP_FILE, burstlabJson, burstyTrace } from "./support/command.js";

/** @param {import("@playwright/test").Page} page */
const untilKeptOffline = (page) =>
  expect.poll(() => page.evaluate(() => !!navigator.serviceWorker.controller)).toBe(true);

test("the whole download is at most 1.5 MB gzipped", () => {
  const paths = readdirSync("dist", { recursive: true, encoding: "utf8" }).map((name) => join("dist", name));
  const files = paths.filter((path) => statSync(path).isFile());
  const bytes = files.reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0);
  console.log(`${files.length} files, ${bytes} bytes gzipped`);
  expect(bytes).toBeLessThanOrEqual(1_500_000);
});

test("the unpacker undoes xz, and refuses a download that is cut short", () => {
  const original = Buffer.concat(
    ["Cargo.lock", "docs/images/welcome.png", "Cargo.lock"].map((path) => readFileSync(path)),
  );
  const packed = execFileSync("xz", ["--format=lzma", "--lzma1=lc=3,lp=0,pb=0"], { input: original });
  expect(original.equals(decode(packed, original.length))).toBe(true);
  expect(() => decode(packed.subarray(0, 5000), original.length)).toThrow("cut short");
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
  expect(await app.traceFigure("Arrivals")).toBe(3000);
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

// Playwright drives only its own build of Firefox; Puppeteer drives the installed one.
test("the main job passes in Firefox", async ({ host }) => {
  const executablePath = findBrowser("firefox");
  test.skip(!executablePath, "Firefox is not installed");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
  try {
    const [page, path] = [await browser.newPage(), burstyTrace()];
    await page.goto(host.url);
    await page.waitForSelector("main");
    await (await page.$("input#chooser"))?.uploadFile(path);
    const table = await page.waitForSelector("main[aria-busy=false] #results", { timeout: 500_000 });
    const [shown, report] = [(await table?.evaluate(readResults)) ?? {}, burstlabJson("analyze", path)];
    expectResult(shown.trace, report.replay);
    const recommended = report.models.find((/** @type {any} */ model) => model.key === report.recommended);
    expectResult(shown[recommended.key], recommended.result, 1e-3);
    const drawn = await page.$eval("[data-chart=wait] canvas", (canvas) => canvas.toDataURL().length);
    expect(drawn).toBeGreaterThan(20_000);
  } finally {
    await browser.close();
  }
});
