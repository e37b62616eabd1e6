// The page as a user meets it. Every test also fails on a console error or a request to elsewhere.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { test as base, expect } from "@playwright/test";
import { shortTrace } from "./command.js";
import { startHost } from "./host.js";

export { expect };

// The first screen, with a small CMPP: at its usual 100 states it takes longer than all other models together.
export const QUICK_SETTINGS = `v1.${deflateSync('{"study": {"fit": {"cmpp_states": 8}}}').toString("base64url")}`;

export class App {
  /** @param {import("@playwright/test").Page} page */
  constructor(page) {
    this.page = page;
    this.notice = page.locator(".notice");
    this.answer = page.locator("#answer");
  }

  async settle() {
    await expect(this.page.locator("main")).toHaveAttribute("aria-busy", "false", { timeout: 500_000 });
  }

  /** @param {string | string[]} paths */
  async drop(paths = shortTrace()) {
    await this.page.locator("input[type=file]").setInputFiles(paths);
    await this.settle();
  }

  /**
   * Opens files, and goes on to their models.
   * @param {string | string[]} paths
   */
  async open(paths = shortTrace()) {
    await this.drop(paths);
    await this.show("Models");
  }

  /**
   * Does nothing where there is no bar of views, as for a model file.
   * @param {string} view
   */
  async show(view) {
    const button = this.page.locator(`#show-${view.toLowerCase()}:not([aria-current])`);
    if ((await button.count()) === 0) return;
    // A notice may lie over the bar.
    await button.dispatchEvent("click");
    await this.settle();
  }

  /** @param {string | RegExp} name */
  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** @param {string | RegExp} name */
  async press(name) {
    await this.button(name).click();
    await this.settle();
  }

  /** @param {string} title */
  async unfold(title) {
    await this.page.locator("summary", { hasText: title }).click();
  }

  /** @param {string} label */
  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  /**
   * Types without waiting for the results.
   * @param {string} label
   * @param {string} text
   */
  async enter(label, text) {
    await this.field(label).fill(text);
    await this.field(label).blur();
  }

  /**
   * @param {string} label
   * @param {string} text
   */
  async type(label, text) {
    await this.enter(label, text);
    await this.settle();
  }

  /**
   * @param {string} label
   * @param {string} option
   */
  async choose(label, option) {
    await this.field(label).selectOption({ label: option });
    await this.settle();
  }

  /** @param {string} id */
  chart(id) {
    return this.page.locator(`figure[data-chart="${id}"]`);
  }

  /** @param {string} id */
  picture(id) {
    return this.chart(id)
      .locator("canvas")
      .evaluate((/** @type {HTMLCanvasElement} */ canvas) => canvas.toDataURL());
  }

  /**
   * Drags across a plot, between two shares of its width.
   * @param {string} id
   * @param {number} from
   * @param {number} to
   */
  async drag(id, from, to) {
    const plot = this.chart(id).locator(".plot");
    const { width = 0 } = (await plot.boundingBox()) ?? {};
    await plot.hover({ position: { x: width * from, y: 100 } });
    await this.page.mouse.down();
    await plot.hover({ position: { x: width * to, y: 100 } });
    await this.page.mouse.up();
    await this.settle();
  }

  /** The numbers in the table of results, by the row's key and the column's title. */
  async results() {
    await this.show("Models");
    return this.page.locator("#results").evaluate(readResults);
  }

  /** @param {string} name */
  async traceFigure(name) {
    await this.show("Traffic");
    const row = this.page.locator("#trace tr", { has: this.page.getByRole("rowheader", { name, exact: true }) });
    return Number(await row.locator("td").getAttribute("data-value"));
  }

  /** @param {import("@playwright/test").Locator} button */
  async save(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    const path = await download.path();
    const bytes = readFileSync(path);
    return { path, bytes, text: bytes.toString(), name: download.suggestedFilename() };
  }

  /** @param {"" | "pool"} name */
  async workers(name) {
    const engines = this.page.workers().filter((worker) => worker.url().endsWith("start-worker.js"));
    const names = await Promise.all(engines.map((worker) => worker.evaluate(() => self.name).catch(() => "ended")));
    return engines.filter((_, index) => names[index] === name);
  }

  /** The coordinator: the worker that holds the trace. */
  async engine() {
    await expect.poll(async () => (await this.workers("")).length).toBe(1);
    return (await this.workers(""))[0];
  }

  async link() {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.button(/^Cop(y link|ied)$/).click();
    await expect(this.button("Copied")).toBeVisible();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}

/**
 * Runs in the browser.
 * @param {Element} element
 * @returns {Record<string, Record<string, number>>}
 */
export function readResults(element) {
  const [head, ...rows] = /** @type {HTMLTableElement} */ (element).rows;
  const figures = (/** @type {HTMLTableRowElement} */ row) =>
    [...row.cells]
      .filter((cell) => cell.dataset.value)
      .map((cell) => [head.cells[cell.cellIndex].firstChild?.textContent, Number(cell.dataset.value)]);
  return Object.fromEntries(rows.map((row) => [row.dataset.key, Object.fromEntries(figures(row))]));
}

/**
 * Checks a row of the table against a queue result of the command.
 * @param {Record<string, number>} row
 * @param {Record<string, number>} result
 */
export function expectResult(row, result, tolerance = 1e-6) {
  const fields = { "Mean wait": "mean_wait", "P(W>0)": "p_wait", "99th percentile": "p99_wait", Loss: "loss" };
  for (const [title, field] of Object.entries(fields)) {
    const shown = title === "Loss" ? (row[title] ?? 0) : row[title];
    const difference = Math.abs(shown - result[field]);
    expect(difference, `${title}: ${shown} for ${result[field]}`).toBeLessThanOrEqual(tolerance * result[field]);
  }
}

/** @typedef {{ host: Awaited<ReturnType<typeof startHost>>, faults: string[], app: App }} Fixtures */

export const test = base.extend(
  /** @type {import("@playwright/test").Fixtures<Fixtures, {}, import("@playwright/test").PlaywrightTestArgs>} */ ({
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    host: async ({}, use) => {
      const host = await startHost();
      await use(host);
      host.stop();
    },
    faults: async ({ context, host }, use) => {
      /** @type {string[]} */
      const faults = [];
      context.on("weberror", (error) => faults.push(`${error.error()}`));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on("request", (request) => {
        const isOwn = request.method() === "GET" && request.url().startsWith(host.url);
        if (!isOwn && !/^(blob|file):/.test(request.url())) faults.push(`a request for ${request.url()}`);
      });
      await use(faults);
      expect(faults).toEqual([]);
    },
    app: async ({ page, host, faults }, use) => {
      await page.goto(`${host.url}#${QUICK_SETTINGS}`);
      await expect(page.locator("main"), faults.join("\n")).toBeVisible();
      await use(new App(page));
    },
  }),
);
