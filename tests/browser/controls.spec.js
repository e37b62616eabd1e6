import { expect, expectResult, test } from "./support/app.js";
import { MMPP_FILE, burstlabJson, burstyTimes, burstyTrace, fileOf, shortTrace } from "./support/command.js";

test("each kind of service and limit gives the command's numbers", async ({ app }) => {
  const path = shortTrace();
  // The replay comes long before the models' results, which this test does not read.
  const expectReplay = async (/** @type {string[]} */ ...queue) => {
    const expected = burstlabJson("replay", path, ...queue);
    await expect(async () => expectResult((await app.results()).trace, expected)).toPass({ timeout: 120_000 });
  };
  await app.open(path);
  await app.enter("Load", "0,4");
  await expectReplay("--load", "0.4");
  await app.enter("Service time", "5 ms");
  await expectReplay("--service", "det:5ms");
  await app.field("Service").selectOption({ label: "Exponential" });
  await expectReplay("--service", "exp:5ms");
  await app.field("Service").selectOption({ label: "From a table" });
  await app.enter("Service times", "1 ms = 0,9\n20 ms = 10%");
  await expectReplay("--service", "table:1ms=0.9,20ms=0.1");
  await app.field("Service").selectOption({ label: "Size over link rate" });
  await app.enter("Link rate", "1 Mbit/s");
  await app.enter("Buffer", "4 kB");
  await expectReplay("--rate", "1Mbps", "--buffer", "4kB");
  // The buffer in bytes goes with the link.
  await app.field("Service").selectOption({ label: "Constant" });
  await expect(app.field("Buffer")).toHaveValue("");
  await app.enter("Service time", "12 ms");
  await app.enter("Capacity", "6");
  await app.enter("Servers", "2");
  await expectReplay("--service", "det:12ms", "--capacity", "6", "--servers", "2");
});

test("the solver and the seed can be chosen", async ({ app, page }) => {
  const path = "tests/fixtures/model-v1-ssmp.json";
  await app.open(path);
  await app.type("Load", "0.3");
  await app.unfold("Solver and seed");
  await page.getByLabel("Iterate from below").check();
  await app.settle();
  expectResult((await app.results()).model, burstlabJson("solve", path, "--load", "0.3", "--solver", "iteration"));
  const before = await app.picture("rate");
  await app.press("New seed");
  await expect(app.field("Seed")).not.toHaveValue("0");
  expect(await app.picture("rate")).not.toBe(before);
});

test("a bad value is explained beside its field, and changes nothing", async ({ app }) => {
  await app.open(MMPP_FILE);
  const before = await app.results();
  for (const [label, text, reason] of [
    ["Service time", "5 parsecs", /"5 parsecs" is not a time/],
    ["Load", "-1", /"-1" is negative/],
    ["Servers", "1.5", /"1.5" is not a whole number/],
    ["Buffer", "64 kB", /needs a link rate/],
  ]) {
    await app.type(`${label}`, `${text}`);
    await expect(app.field(`${label}`)).toHaveAttribute("aria-invalid", "true");
    await expect(app.field(`${label}`)).toHaveAccessibleDescription(reason);
  }
  expect(await app.results()).toEqual(before);
});

test("a load of 1 is explained as unstable until the queue is limited", async ({ app, page }) => {
  await app.open(burstyTrace());
  await app.type("Load", "1.2");
  await expect(page.locator(".answer")).toContainText("unstable");
  await expect(page.locator("main")).not.toContainText("NaN");
  await app.field("Capacity slider").fill("9");
  await expect(app.field("Capacity")).toHaveValue("10");
  const replayedLoss = async () => (await app.results()).trace?.Loss ?? 0;
  await expect.poll(replayedLoss, { timeout: 120_000 }).toBeGreaterThan(1 - 1 / 1.2);
});

test("a moving slider keeps the results up, refits nothing, and ends on its last value", async ({ app, page }) => {
  const path = burstyTrace();
  await app.open(path);
  const before = await app.picture("wait");
  const watcher = await page.evaluateHandle(() => {
    const rows = () => document.querySelectorAll("#results tbody tr").length;
    const seen = { rows: rows(), fewestRows: rows(), stages: "" };
    new MutationObserver(() => {
      seen.fewestRows = Math.min(seen.fewestRows, rows());
      seen.stages += document.querySelector(".stage")?.textContent;
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
    return seen;
  });
  await app.field("Load slider").focus();
  for (let step = 0; step < 20; step++) await page.keyboard.press("ArrowLeft");
  await app.settle();
  const seen = await watcher.jsonValue();
  expect(seen.fewestRows).toBe(seen.rows);
  expect(seen.stages).toContain("Replaying");
  expect(seen.stages).not.toMatch(/Reading|Fitting/);
  await expect(app.field("Load")).toHaveValue("0.5");
  await expect(app.notice).toBeHidden();
  await expect(page.locator(".stale")).toHaveCount(0);
  expectResult((await app.results()).trace, burstlabJson("replay", path, "--load", "0.5"));
  expect(await app.picture("wait")).not.toBe(before);
});

test("a range, dragged or typed, is studied on its own", async ({ app }) => {
  await app.drop(burstyTrace());
  const whole = await app.picture("rate");
  await app.drag("rate", 0.3, 0.6);
  await expect(app.answer).toContainText(/jobs from [\d.]+ s to [\d.]+ s/);
  expect(await app.picture("rate")).not.toBe(whole);
  expect(await app.traceFigure("Arrivals")).toBeLessThan(1500);

  await app.field("Study from").fill("5 s");
  await app.type("Study until", "20 s");
  const part = burstyTimes().filter((time) => Number(time) >= 5 && Number(time) <= 20);
  expectResult(
    (await app.results()).trace,
    burstlabJson("replay", fileOf("part.txt", part.join("\n")), "--load", "0.7"),
  );

  await app.show("Traffic");
  await app.type("Study until", "5.000001 s");
  await expect(app.notice).toContainText("at least 2 arrivals");
  expect(await app.traceFigure("Arrivals")).toBe(part.length);
  await app.press("Whole trace");
  expect(await app.traceFigure("Arrivals")).toBe(3000);
});
