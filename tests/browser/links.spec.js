import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { App, expect, expectResult, test } from "./support/app.js";
import { MMPP_FILE, burstlabJson, burstyTrace } from "./support/command.js";

/**
 * @param {import("@playwright/test").Browser} browser
 * @param {string} link
 */
async function openElsewhere(browser, link) {
  const other = new App(await browser.newPage());
  await other.page.goto(link);
  await other.settle();
  return other;
}

test("a trace's link carries its recommended model, never the trace or its name", async ({ app, page, browser }) => {
  const path = burstyTrace("secret-customer.csv");
  await app.open(path);
  await app.type("Load", "0.6");
  await app.type("Capacity", "30");
  await app.chart("wait").getByRole("button", { name: "Log x" }).click();
  const link = await app.link();
  await expect(page).toHaveURL(link);
  const content = inflateSync(Buffer.from(link.split("#v1.")[1], "base64url")).toString();
  expect(content).not.toContain("secret");
  expect(Object.keys(JSON.parse(content).study.source)).toEqual(["model"]);
  expect(link.length).toBeLessThan(32_000);

  await page.locator("summary", { hasText: "Export" }).click();
  const recommended = await app.field("Model to export").inputValue();
  const other = await openElsewhere(browser, link);
  const [here, there] = [(await app.results())[recommended], (await other.results()).model];
  expect(there).toHaveProperty("Loss");
  expect(here).toMatchObject(there);
  await expect(other.page.getByText("A link never holds a trace")).toBeVisible();
  await expect(other.chart("wait").getByRole("button", { name: "Log x" })).toHaveAttribute("aria-pressed", "false");
  await other.page.close();
});

test("an example's link, and a reload, show all the same numbers", async ({ app, page, browser }) => {
  await app.press(/^Poisson arrivals/);
  await app.type("Study until", "30 s");
  const [before, link] = [await app.results(), await app.link()];
  const other = await openElsewhere(browser, link);
  expect(await other.results()).toEqual(before);
  await other.page.close();

  await expect(page).toHaveURL(link);
  await page.reload();
  await app.settle();
  expect(await app.results()).toEqual(before);
});

test("Back and Forward pass through what was opened, the trace included", async ({ app, page }) => {
  const heading = page.getByRole("heading", { level: 1 });
  await app.open();
  await app.type("Load", "0.4");
  const ofTrace = await app.results();
  await app.open(MMPP_FILE);
  await app.type("Load", "0.9");

  await page.goBack();
  await expect(heading).toHaveText("bursty.csv");
  await app.settle();
  expect(await app.results()).toEqual(ofTrace);
  await page.goBack();
  await expect(page.getByText("Drop a trace here")).toBeVisible();
  await page.goForward();
  await expect(heading).toHaveText("bursty.csv");
  await page.goForward();
  await expect(heading).toHaveText("Your model");
  await expect(app.field("Load")).toHaveValue("0.9");
});

test("a link of version 1 opens; one cut short or newer says so", async ({ app, page, host }) => {
  const fragment = readFileSync("tests/fixtures/link-v1.txt", "utf8").trim();
  await page.goto(`${host.url}#${fragment.slice(0, -9)}`);
  await expect(app.notice).toContainText("cut short");
  await page.goto(`${host.url}#${fragment.replace("v1.", "v2.")}`);
  await expect(app.notice).toContainText("version 2");
  await page.goto(`${host.url}#${fragment}`);
  await app.settle();
  const expected = burstlabJson("solve", MMPP_FILE, "--service", "exp:5ms", "--capacity", "20");
  expectResult((await app.results()).model, expected);
});
