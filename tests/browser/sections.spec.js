import { expect, test } from "./support/app.js";
import { burstyTrace } from "./support/command.js";

test("the further measurements come with the report, on opening, and with a link", async ({ app, page }) => {
  const figures = page.locator("#section-measurements figure");
  await app.open(burstyTrace("bursty.csv", 600));
  await app.unfold("Export");
  const report = await app.save(app.button("Report as HTML"));
  const exported = report.text.split("<h2>Further measurements</h2>")[1].split("<figure>").length - 1;
  expect(exported).toBeGreaterThan(3);
  await page.keyboard.press("Escape");

  await app.unfold("Further measurements");
  await expect(figures).toHaveCount(exported);
  await app.settle();
  await expect(page.getByText("Working it out")).toBeHidden();

  const link = await app.link();
  await page.goto("about:blank");
  await page.goto(link);
  await app.settle();
  await expect(figures.first()).toBeVisible();
});

test("no table of results is wider than a phone", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 900 });
  await app.open(burstyTrace("bursty.csv", 600));
  for (const id of ["ranking", "results"]) {
    const scroller = page.locator(".scroller", { has: page.locator(`#${id}`) });
    expect(await scroller.evaluate((element) => element.scrollWidth - element.clientWidth), id).toBe(0);
  }
});
