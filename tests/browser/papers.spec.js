import { App, expect, expectResult, test } from "./support/app.js";
import { burstlabJson, fileOf } from "./support/command.js";

test("each experiment on the first screen runs", async ({ app, page }) => {
  test.slow();
  const cards = page.getByRole("group", { name: "Experiments" }).getByRole("button");
  await expect(cards.nth(6)).toBeVisible();
  for (const { title, paper } of burstlabJson("experiment")) {
    await test.step(title, async () => {
      await expect(cards.filter({ hasText: title })).toContainText(paper);
      await cards.filter({ hasText: title }).click();
      await app.settle();
      await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
      await expect(app.notice).toBeHidden();
      await expect(page.locator("#section-verdict")).toContainText(paper);
      await expect(page.locator("#answer")).toContainText("This run confirms the paper");
      await expect(page.locator("td[data-value]").first()).toBeVisible();
      await expect(page.locator("main")).not.toContainText("NaN");
      await app.press("Burstlab: first screen");
    });
  }
});

test("an experiment's parameters can be changed, checked, shared and put back", async ({ app, page, browser }) => {
  await app.press(/^Ding and Decker, Fig. 4/);
  const figures = (/** @type {App} */ of) => of.page.locator("td[data-value]").allInnerTexts();
  const before = await figures(app);
  await expect(page.locator("#answer")).toHaveText(burstlabJson("experiment", "ding-decker-bounds").answer);
  await app.type("Load", "7");
  await expect(app.field("Load")).toHaveAccessibleDescription(/Load is 7.*must be from/);
  await app.type("Load", "0,5");
  expect(await figures(app)).not.toEqual(before);
  await expect(page.locator("#answer")).toContainText("neither confirms nor refutes");

  const other = new App(await browser.newPage());
  await other.page.goto(await app.link());
  await other.settle();
  expect(await figures(other)).toEqual(await figures(app));
  await other.page.close();

  await app.press("Back to the defaults");
  await expect(page.locator(".stale")).toHaveCount(0);
  expect(await figures(app)).toEqual(before);
});

test("sources are mixed, and their form comes back from the link", async ({ app, page }) => {
  await app.press(/^Mix sources/);
  const source = (/** @type {number} */ number) => page.getByRole("group", { name: `Source ${number}` });
  await source(1).getByLabel("Kind of source").selectOption("poisson");
  await source(1).getByRole("textbox", { name: "How many" }).fill("1");
  await source(1).getByLabel("How many slider").focus();
  await page.keyboard.press("ArrowRight");
  await expect(source(1).getByRole("textbox", { name: "How many" })).toHaveValue("2");
  await source(1).getByRole("textbox", { name: "Mean rate" }).fill("30/s");
  await source(2).getByRole("textbox", { name: "Mean rate" }).fill("40");
  await app.type("Service time", "5 ms");
  // Merged Poisson streams are one Poisson stream.
  const merged = fileOf("poisson.json", '{"version": 1, "kind": "mmpp", "generator": [[0]], "rates": [100]}');
  expectResult((await app.results()).model, burstlabJson("solve", merged, "--service", "det:5ms"), 0.05);

  await app.press("Add a source");
  await expect(page).toHaveURL(await app.link());
  await page.reload();
  await expect(source(1).getByRole("textbox", { name: "Mean rate" })).toHaveValue("30/s");
  await expect(source(3)).toBeVisible();
});

test("every kind of source can be chosen, and a trace generated from one is fitted", async ({ app, page }) => {
  await app.press(/^Mix sources/);
  await page.getByRole("button", { name: "Remove" }).first().click();
  const kinds = await app.field("Kind of source").locator("option").allInnerTexts();
  expect(kinds.length).toBeGreaterThan(15);
  await app.type("Load", "0.3");
  for (const kind of kinds) {
    await app.choose("Kind of source", kind);
    await expect(app.notice, kind).toBeHidden();
    expect((await app.results()).model, kind).toHaveProperty("Mean wait");
  }
  await app.choose("Kind of source", "Erlang");
  await page.getByLabel("Generate a trace from it").check();
  await app.type("Length in arrivals", "2,000");
  expect(await app.traceFigure("Arrivals")).toBe(2000);
});
