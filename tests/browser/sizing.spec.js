import { App, expect, test } from "./support/app.js";
import { burstlabJson, fileOf, shortTrace } from "./support/command.js";

const POISSON = '{"version": 1, "kind": "mmpp", "generator": [[0]], "rates": [100]}';

/**
 * @param {App} app
 * @param {string} key
 */
async function sized(app, key) {
  const cell = app.page.locator(`#sizes [data-key="${key}"] td`).first();
  return Number(await cell.getAttribute("data-value"));
}

test("a trace is sized as the command sizes it", async ({ app, page }) => {
  const path = shortTrace();
  await app.open(path);
  await app.type("Within", "50 ms");
  await expect(page.locator(".answer")).toContainText("99% of waits within 50 ms");
  const answers = burstlabJson("size", path, "--p99-wait", "50ms");
  expect((await sized(app, "trace")) / answers.replay.service_rate).toBeCloseTo(1, 6);
  await app.type("Within", "");
  await expect(page.locator("#sizes")).toBeHidden();
});

test("each target and unknown gives its closed form for exponential service", async ({ app, page, browser }) => {
  await app.open(fileOf("poisson.json", POISSON));
  await app.choose("Service", "Exponential");
  await app.type("Mean service time", "5 ms");

  // The mean wait of M/M/1 is λ / (μ (μ − λ)).
  await app.choose("Keep", "The mean wait");
  await app.type("Within", "5 ms");
  expect((await sized(app, "model")) / 200).toBeCloseTo(1, 1);

  // At load 1/2 the loss of M/M/1/K is 1 / (2^(K+1) − 1).
  await app.choose("Keep", "The loss");
  await app.type("Within", "0.1%");
  expect(await sized(app, "model")).toBe(9);

  // With two servers, one job in ten waits at all.
  await app.choose("Keep", "A percentile of the wait");
  await app.type("Percentile", "85");
  await app.choose("Find", "The number of servers");
  await app.type("Within", "1 ms");
  expect(await sized(app, "model")).toBe(2);

  await app.choose("Find", "How many such sources fit");
  await app.type("Mean service time", "1 ms");
  // P(W > 1 ms) is ρ exp(ρ − 1): 0.149 for three sources and 0.220 for four.
  await app.type("Percentile", "80");
  expect(await sized(app, "model")).toBe(3);

  const other = new App(await browser.newPage());
  await other.page.goto(await app.link());
  await other.settle();
  await expect(other.page.locator(".answer")).toHaveText(await page.locator(".answer").innerText());
  await other.page.close();
});

test("what if: twice the traffic is twice the load", async ({ app, page }) => {
  await app.open(fileOf("poisson.json", POISSON));
  await app.type("Service time", "4 ms");
  await app.type("What if traffic ×", "0");
  await expect(app.field("What if traffic ×")).toHaveAccessibleDescription(/is 0.0, but must be from 0.001 to 1,000/);
  await app.type("What if traffic ×", "2");
  const faster = page.locator('#growth [data-key="model"]', { hasText: "2 times as fast" }).locator("td").first();
  expect(Number(await faster.getAttribute("data-value"))).toBeCloseTo((0.8 * 0.004) / (2 * 0.2), 4);
});

test("the fits can be tuned", async ({ app, page }) => {
  await app.open();
  await app.unfold("Tune the fits");
  await app.type("CMPP states", "1");
  await expect(app.field("CMPP states")).toHaveAccessibleDescription(/must be from 2/);
  await app.type("CMPP states", "10");
  await expect(page.locator('#ranking [data-key="cmpp"] td[data-value="10.0"]')).toBeVisible();
});
