import { AxeBuilder } from "@axe-core/playwright";
import { expect, test } from "./support/app.js";
import { MMPP_FILE, fileOf } from "./support/command.js";

/** @param {import("@playwright/test").Page} page */
async function expectUsable(page) {
  // Every rule runs. Left out are the details of what passes, and a second tab that only frames need.
  const axe = new AxeBuilder({ page }).options({ resultTypes: ["violations"] }).setLegacyMode();
  const { violations } = await axe.analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

for (const [colorScheme, width] of /** @type {const} */ ([
  ["light", 1440],
  ["dark", 390],
])) {
  test.describe(`${colorScheme}, ${width} pixels wide`, () => {
    test.use({ colorScheme, viewport: { width, height: 900 } });

    test("no screen has a serious finding from axe-core, or scrolls sideways", async ({ app, page }) => {
      await expectUsable(page);
      await app.press(/^Call centre/);
      await app.unfold("Service times");
      await app.type("Percentile", "60");
      await expectUsable(page);
      await app.show("Plan");
      await expectUsable(page);
      await app.drop();
      await app.show("Traffic");
      await app.unfold("Preview the file");
      await app.chart("rate").getByRole("button", { name: "Data" }).click();
      await expectUsable(page);
      await app.show("Limits");
      await expectUsable(page);
      await app.show("Models");
      await app.unfold("Look inside a model");
      await expectUsable(page);

      await app.open("tests/fixtures/model-v1-ssmp.json");
      if (width < 960) await app.button(/^Your queue/).click();
      await app.type("Load", "fast");
      await expectUsable(page);
      await app.open(fileOf("words.csv", "a,b\nc,d\n"));
      await expectUsable(page);
      await app.press("Dismiss");
      await app.unfold("Export");
      await expectUsable(page);
    });
  });
}

test("the theme follows the system until one is chosen, and is remembered", async ({ app, page }) => {
  const paper = () =>
    app
      .chart("wait")
      .locator("canvas")
      .evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
        const [red, green, blue] = canvas.getContext("2d")?.getImageData(0, 0, 1, 1).data ?? [];
        return `rgb(${red}, ${green}, ${blue})`;
      });
  const expectTheme = async (/** @type {string} */ colour) => {
    await expect(app.chart("wait")).toHaveCSS("background-color", colour);
    await expect.poll(paper).toBe(colour);
  };
  await app.open(MMPP_FILE);
  await expectTheme("rgb(255, 255, 255)");
  await page.emulateMedia({ colorScheme: "dark" });
  await expectTheme("rgb(23, 28, 36)");
  await app.press("Switch to the light theme");
  await expect(page).toHaveURL(await app.link());
  await page.reload();
  await expectTheme("rgb(255, 255, 255)");
});

test("the keyboard alone opens a model, changes its queue and saves a plot", async ({ app, page }) => {
  const tabTo = async (/** @type {import("@playwright/test").Locator} */ target) => {
    for (let step = 0; step < 150; step++) {
      await page.keyboard.press("Tab");
      if (await target.evaluate((element) => element === document.activeElement)) return;
    }
    throw new Error(`Tab does not reach ${target}`);
  };
  await tabTo(app.button(/^Build a model/));
  await page.keyboard.press("Enter");
  await app.settle();
  await expect(page.getByRole("heading", { level: 1 })).toBeFocused();
  await tabTo(app.field("Load"));
  await page.keyboard.type("0.25");
  await page.keyboard.press("Enter");
  await expect(page.locator(".answer")).toContainText("0.25");
  await app.settle();
  await tabTo(app.chart("wait").getByLabel("Save as CSV"));
  await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);

  await page.locator(".menu summary").press("Enter");
  await tabTo(app.button("Model as JSON"));
  await page.keyboard.press("Escape");
  await expect(app.button("Model as JSON")).toBeHidden();
  await expect(page.locator(".menu summary")).toBeFocused();
});
