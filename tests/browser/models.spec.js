import { expect, expectResult, test } from "./support/app.js";
import { MMPP_FILE, burstlabJson, fileOf } from "./support/command.js";

test("a fitted model can be inspected, and a copy edited", async ({ app, page }) => {
  await app.open();
  const fitted = (await app.results()).ding;
  await app.unfold("Look inside a model");
  await app.choose("Model to inspect", "SSMP(GI,GI)");
  await expect(page.locator(".heat-map td")).toHaveCount(4);
  await expect(page.locator("#states tbody tr")).toHaveCount(2);
  await expect(app.chart("state-gaps").getByRole("button", { name: "State 2" })).toBeVisible();

  await app.press("Edit a copy");
  expect((await app.results()).model["Mean wait"]).toBe(fitted["Mean wait"]);
  await app.type("Transition from 1 to 2", "0.5");
  expect((await app.results()).model["Mean wait"]).toBeLessThan(fitted["Mean wait"]);
});

test("a model built from nothing gives M/M/1's closed form", async ({ app, page }) => {
  await app.press(/^Build a model/);
  await page.getByRole("group", { name: "State 2" }).getByRole("button", { name: "Remove" }).click();
  await app.type("Mean gap", "10 ms");
  await app.choose("Service", "Exponential");
  await app.type("Mean service time", "5 ms");
  const exact = { mean_wait: 0.005, p_wait: 0.5, p99_wait: 0.01 * Math.log(50), loss: 0 };
  expectResult((await app.results()).model, exact, 0.01);

  await app.choose("Gaps", "Gamma");
  await app.type("Shape", "4");
  expect((await app.results()).model["Mean wait"]).toBeLessThan(0.003);
});

test("an MMPP typed in is the MMPP of its file", async ({ app, page }) => {
  await app.press(/^Build a model/);
  await app.choose("Kind of model", "MMPP: a Poisson rate in each state");
  await app.field("Arrivals a second").nth(0).fill("200");
  await app.field("Arrivals a second").nth(1).fill("40");
  await app.type("Switching from 1 to 2", "3");
  await app.type("Switching from 2 to 1", "1");
  expectResult((await app.results()).model, burstlabJson("solve", MMPP_FILE, "--load", "0.7"));
  await app.unfold("As JSON");
  await app.type("Model file", '{"version": 1, "kind": "mmpp", "generator": [[0]], "rates": [5]}');
  await expect(page.getByRole("group", { name: /^State/ })).toHaveCount(1);
});

for (const kind of ["ssmp", "mmpp", "map"]) {
  test(`adding a state to an ${kind} leaves its traffic as it was`, async ({ app, page }) => {
    const path = `tests/fixtures/model-v1-${kind}.json`;
    await app.open(path);
    const states = await page.getByRole("group", { name: /^State/ }).count();
    await app.press("Add a state");
    await expect(page.getByRole("group", { name: /^State/ })).toHaveCount(states + 1);
    expectResult((await app.results()).model, burstlabJson("solve", path, "--load", "0.7"), 0.01);
  });
}

test("an edit that breaks the model is refused beside its field", async ({ app }) => {
  await app.press(/^Build a model/);
  await app.type("Transition from 1 to 2", "1.5");
  await expect(app.field("Transition from 1 to 2")).toHaveAccessibleDescription(/more than 1/);
});

test("a large model's transitions are a picture that the pointer can read", async ({ app, page }) => {
  const states = [...Array(20).keys()];
  const generator = states.map((from) => states.map((to) => (to === (from + 1) % 20 ? 7 : to === from ? -7 : 0)));
  await app.open(fileOf("ring.json", JSON.stringify({ version: 1, kind: "mmpp", generator, rates: states })));
  await app.unfold("Look inside a model");
  await page.locator(".heat-map canvas").hover({ position: { x: 26, y: 9 } });
  await expect(page.locator(".heat-map")).toContainText("From state 1 to state 2: 7");
});

test("sliders change the model, whose waits stand beside Poisson's", async ({ app, page }) => {
  await app.press(/^Build a model/);
  const meanWaits = page.locator("#builder-waits tbody tr").first().getByRole("cell");
  const inTable = (/** @type {string} */ key) => page.locator(`#results [data-key=${key}] td`).first();
  const before = await app.results();
  // M/D/1 at load 0.7, with a mean gap of 10 ms.
  expect(before.poisson["Mean wait"] / ((0.7 * 0.007) / 0.6)).toBeCloseTo(1, 2);

  await expect(app.field("Correlation (κ)")).toHaveValue("0.96");
  // Faster than the worker can answer: the last step must count.
  for (let step = 0; step < 6; step++) await app.field("Correlation (κ) slider").press("ArrowLeft");
  await app.settle();
  await expect(app.field("Correlation (κ)")).toHaveValue("0.9");
  await expect(app.field("Transition from 1 to 2")).toHaveValue("0.05");
  const after = await app.results();
  expect(after.model["Mean wait"]).toBeLessThan(before.model["Mean wait"]);
  expect(after.poisson["Mean wait"]).toBeCloseTo(before.poisson["Mean wait"], 6);
  await expect(inTable("model")).toContainText(await meanWaits.nth(1).innerText());
  await expect(inTable("poisson")).toContainText(await meanWaits.nth(2).innerText());
  await expect(page.locator("#builder-waits")).toBeInViewport();

  // A logarithmic slider reaches a hundred times its value, and follows what is typed beyond that.
  const [gap, slider] = [app.field("Mean gap").first(), app.field("Mean gap slider").first()];
  await slider.press("End");
  await expect(gap).toHaveValue("400 ms");
  await gap.fill("20 s");
  await gap.blur();
  await slider.press("ArrowRight");
  await expect(gap).toHaveValue("22 s");
});

test("the models' abbreviations are spelt out once", async ({ app, page }) => {
  await app.press(/^Build a model/);
  await expect(page.getByText("SSMP: special semi-Markov process")).toHaveCount(1);
});
