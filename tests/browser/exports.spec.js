import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, test } from "./support/app.js";
import { MMPP_FILE, burstlab, fileOf } from "./support/command.js";

test("a plot is saved as PNG, SVG and CSV", async ({ app, page }) => {
  await app.open(MMPP_FILE);
  const save = (/** @type {string} */ kind) => app.save(app.chart("wait").getByLabel(`Save as ${kind}`));
  const png = await save("PNG");
  expect([png.name, png.bytes.toString("latin1", 1, 4)]).toEqual(["burstlab-wait.png", "PNG"]);
  expect(png.bytes.length).toBeGreaterThan(20_000);

  const words = await page.evaluate(
    (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("svg")?.textContent,
    (await save("SVG")).text,
  );
  expect(words).toMatch(/Waiting time[^]*Model[^]*P\(wait > x\)/);

  const [heading, first] = (await save("CSV")).text.split("\n");
  expect(heading).toBe('Series,"Wait x (s)","P(wait > x)",Low,High');
  expect(Number(first.split(",")[2])).toBeCloseTo((await app.results()).model["P(W>0)"], 1);
});

test("an exported model can be dropped back in", async ({ app }) => {
  await app.open();
  const before = await app.results();
  await app.unfold("Export");
  await app.choose("Model to export", "Renewal (GI)");
  await app.open((await app.save(app.button("Model as JSON"))).path);
  expect(before.renewal).toMatchObject((await app.results()).model);
});

test("the report is one file with the answer, the tables and the plots", async ({ app, page }) => {
  await app.open();
  const answer = await page.locator(".answer").innerText();
  await app.unfold("Export");
  const report = await app.save(app.button("Report as HTML"));
  await page.goto(pathToFileURL(fileOf(report.name, report.bytes)).href);
  await expect(page.locator(".answer").last()).toHaveText(answer);
  await expect(page.locator("#results")).toContainText("Poisson");
  expect(await page.locator("figure svg").count()).toBeGreaterThan(3);
});

test("a synthetic trace is the command's, and a long one can be cancelled", async ({ app, page }) => {
  await app.open(MMPP_FILE);
  await app.unfold("Export");
  await app.type("Arrivals to generate", "1e9");
  await app.button("Synthetic trace as CSV").click();
  await page.locator("header").getByRole("button", { name: "Cancel" }).click();

  // Long enough to take several slices.
  await app.type("Arrivals to generate", "400,000");
  const lines = (await app.save(app.button("Synthetic trace as CSV"))).text.trim().split("\n");
  const expected = burstlab("generate", MMPP_FILE, "--count", "400000").trim().split("\n");
  expect([lines[0], lines.length]).toEqual(["time", 400_001]);
  expect(Number(lines.at(-1))).toBeCloseTo(Number(expected.at(-1)), 6);
});

test("a MAP is exported for MATLAB, R and Python", async ({ app }) => {
  await app.open("tests/fixtures/model-v1-map.json");
  await app.unfold("Export");
  expect((await app.save(app.button("MATLAB"))).text).toContain("MAP = {D0, D1};");
  expect((await app.save(app.button("R"))).text).toContain("D1 <- rbind(");
  expect((await app.save(app.button("Python"))).text).toContain("D1 = ");
});

test("an exported MAP gives the page's loss in line-solver", async ({ app }) => {
  test.skip(!process.env.BURSTLAB_PYTHON, "BURSTLAB_PYTHON names no Python with line-solver");
  await app.open("tests/fixtures/model-v1-map.json");
  await app.choose("Service", "Exponential");
  await app.type("Mean service time", "150 ms");
  await app.type("Capacity", "12");
  await app.unfold("Export");
  const script = await app.save(app.button("Python"));

  const words = ["tests/browser/support/line_loss.py", script.path, "0.15", "12"];
  const loss = Number(execFileSync(process.env.BURSTLAB_PYTHON ?? "", words, { encoding: "utf8" }));
  console.log(`line-solver: ${loss}; the page: ${(await app.results()).model.Loss}`);
  expect((await app.results()).model.Loss / loss).toBeCloseTo(1, 2);
});
