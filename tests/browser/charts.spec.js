import { expect, test } from "./support/app.js";
import { MMPP_FILE } from "./support/command.js";

test("pointer and arrow keys read values out", async ({ app, page }) => {
  await app.open();
  const [plot, readOut] = [".plot", ".read-out"].map((part) => app.chart("gaps").locator(part));
  await plot.hover();
  await expect(readOut).toContainText(/Gap x: [\d.]+ [µm]?s/);
  await expect(readOut).toContainText(/Trace0\.\d+/);
  await page.mouse.move(0, 0);
  await expect(readOut).toBeHidden();

  await plot.press("ArrowRight");
  const first = await readOut.innerText();
  for (let step = 0; step < 4; step++) await plot.press("ArrowRight");
  await expect(readOut).not.toHaveText(first, { useInnerText: true });
});

test("zoom, scales and legend change the picture, and change it back", async ({ app }) => {
  await app.open(MMPP_FILE);
  const chart = app.chart("gaps");
  const tool = (/** @type {string} */ name) => () => chart.getByRole("button", { name, exact: true }).click();
  const key = (/** @type {string} */ name) => () => chart.locator(".plot").press(name);
  const original = await app.picture("gaps");
  for (const [change, undo] of [
    [() => app.drag("gaps", 0.5, 0.8), tool("Reset zoom")],
    [tool("Zoom in"), () => chart.locator(".plot").dblclick()],
    [key("+"), key("0")],
    [tool("Log x"), tool("Log x")],
    [tool("Log y"), tool("Log y")],
    [tool("Model"), tool("Model")],
  ]) {
    await change();
    await expect.poll(async () => (await app.picture("gaps")) === original).toBe(false);
    await undo();
    await expect.poll(async () => (await app.picture("gaps")) === original).toBe(true);
  }
});

test("a plot's data is a table too, with its error bands", async ({ app }) => {
  await app.open(MMPP_FILE);
  await app.chart("wait").getByRole("button", { name: "Data" }).click();
  const table = app.chart("wait").getByRole("table");
  await expect(table.getByRole("row").nth(10)).toContainText(/Model[\d.]+ [µm]?s[\d.]+ to 0\.\d+/);
});

test("a series looks the same wherever it appears, and like no other", async ({ app, page }) => {
  await app.open();
  const swatches = await page.locator("#results .swatch").evaluateAll((all) => all.map((it) => it.innerHTML));
  expect(new Set(swatches).size).toBe(swatches.length);
  const inTable = await page.locator('#results [data-key="poisson"] .swatch svg').innerHTML();
  for (const id of ["gaps", "autocorrelation", "wait"]) {
    const entry = app.chart(id).getByRole("button", { name: "Poisson", exact: true });
    expect(await entry.locator(".swatch svg").innerHTML()).toBe(inTable);
  }
});

test.describe("on a dense screen", () => {
  test.use({ deviceScaleFactor: 2 });

  test("a canvas has a pixel for each of the screen's, at any width", async ({ app, page }) => {
    await app.open(MMPP_FILE);
    const canvas = app.chart("wait").locator("canvas");
    const density = () => canvas.evaluate((/** @type {HTMLCanvasElement} */ it) => it.width / it.clientWidth);
    expect(await density()).toBe(2);
    await page.setViewportSize({ width: 700, height: 900 });
    await expect.poll(density).toBe(2);
  });
});
