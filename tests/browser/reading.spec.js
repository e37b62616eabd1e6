import { gzipSync } from "node:zlib";
import { expect, test } from "./support/app.js";
import { burstyTimes, burstyTrace, fileOf } from "./support/command.js";

test("the preview shows the file, and its reading can be changed", async ({ app, page }) => {
  const rows = burstyTimes(900).map((time, index) => `${time};${index % 3 ? "GET" : "PUT"}`);
  await app.drop(fileOf("log.csv.gz", gzipSync(["time;verb", ...rows].join("\n"))));
  const duration = await app.traceFigure("Time span");
  await app.unfold("Preview the file");
  await expect(page.getByRole("table", { name: "The first rows" })).toContainText("PUT");
  await expect(app.field("Separator").locator("option:checked")).toHaveText("semicolon (automatic)");

  await app.choose("Unit of time", "minutes");
  expect(await app.traceFigure("Time span")).toBeCloseTo(60 * duration, 3);
  await app.type("Only rows where", "verb=PUT");
  expect(await app.traceFigure("Arrivals")).toBe(300);
  await app.press("Decide all automatically");
  expect(await app.traceFigure("Time span")).toBe(duration);
});

test("several files are merged", async ({ app, page }) => {
  await app.drop([burstyTrace("a.csv", 400, 1), burstyTrace("b.csv", 300, 2)]);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("a.csv, b.csv");
  expect(await app.traceFigure("Arrivals")).toBe(700);
});

test("a file that cannot be read is explained, and the result before it stays in use", async ({ app, page }) => {
  await app.open();
  const before = await app.results();
  for (const [name, content, reason] of /** @type {const} */ ([
    ["empty.csv", "", /empty\.csv.*empty/],
    ["picture.png", await page.screenshot(), /picture\.png.*(picture|image)/],
    ["one.csv", "time\n1.5\n", /one\.csv.*arrival/],
    ["model.json", '{"version": 9, "kind": "mmpp", "generator": []}', /model\.json.*version 9/],
  ])) {
    await app.drop(fileOf(name, content));
    await expect(app.notice.getByRole("alert")).toHaveText(reason);
    await expect(page.locator("#show-models")).toHaveAttribute("aria-current", "page");
    expect(await app.results()).toEqual(before);
  }
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("bursty.csv");
  await app.type("Load", "0.5");
  expect((await app.results()).trace["Mean wait"]).toBeLessThan(before.trace["Mean wait"]);
});

test("a refused reading can be mended from its notice", async ({ app }) => {
  await app.drop(burstyTrace("bursty.csv", 500));
  await app.show("Traffic");
  await app.unfold("Preview the file");
  await app.type("Only rows where", "bytes=7");
  await expect(app.notice).toContainText("Could not read bursty.csv");
  await app.notice.getByLabel("Only rows where").fill("bytes=1500");
  await app.settle();
  await expect(app.notice).toBeHidden();
  expect(await app.traceFigure("Arrivals")).toBe(167);
});

test("the page asks where a file can be read in several ways", async ({ app, page }) => {
  const rows = Array.from({ length: 40 }, (_, minute) => `2024-01-31 10:${10 + minute}:00,0.${1 + (minute % 4)}`);
  await app.drop(fileOf("panel.csv", ["Time,web", ...rows].join("\n")));
  const offers = page.getByRole("list", { name: "Possible readings" }).getByRole("listitem");
  await expect(offers).toHaveCount(3);
  await expect(offers.first().getByRole("cell", { name: "6 arrivals in 60 s", exact: true }).first()).toBeInViewport();
  await offers.first().getByRole("button").click();
  await app.settle();
  await expect(app.notice).toBeHidden();
  expect(await app.traceFigure("Arrivals")).toBe(600);
});

test("a time zone mends a skipped hour", async ({ app }) => {
  const times = ["01:58:10", "01:59:00", "01:59:20", "03:00:05", "03:00:10"];
  await app.drop(fileOf("night.csv", ["time", ...times.map((time) => `2024-03-31 ${time}`)].join("\n")));
  const before = await app.traceFigure("Time span");
  await app.unfold("Preview the file");
  await app.type("Time zone", "Europe/Paris");
  expect(before / (await app.traceFigure("Time span"))).toBeCloseTo(31, 0);
});

test("text from a file stays text", async ({ app, page }) => {
  const markup = "<img src=x><b>bold</b>";
  const rows = burstyTimes(300).map((time) => `${time},${markup}`);
  await app.drop(fileOf("<i>.csv", [`time ${markup},note`, ...rows].join("\n")));
  await app.show("Traffic");
  await app.unfold("Preview the file");
  await expect(page.getByRole("cell", { name: markup, exact: true }).first()).toBeVisible();
  await expect(page.locator("main :is(img, b, i)")).toHaveCount(0);
});
