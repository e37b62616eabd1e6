import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "./support/app.js";
import { MMPP_FILE } from "./support/command.js";

const model = { kind: "mmpp", generator: [[0]], rates: [5] };

/** @param {object} link */
function fragmentOf(link) {
  return `v1.${deflateSync(JSON.stringify(link)).toString("base64url")}`;
}

test("a link that asks for something unknown is refused, and stays in the address", async ({ app, page, host }) => {
  await app.open(MMPP_FILE);
  const experiment = { key: "ding-decker-bounds", parameters: { priority: 20 } };
  for (const [study, field] of /** @type {const} */ ([
    [{ source: { model }, queue: { priority: 20 } }, "study.queue.priority"],
    [{ source: { experiment: { key: "erlang" } } }, "study.source.experiment.key"],
    [{ source: { experiment } }, "study.source.experiment.parameters.priority"],
  ])) {
    const link = `${host.url}#${fragmentOf({ study })}`;
    // Over the results of something else, and then in a new page.
    for (const visit of [() => page.goto(link), () => page.reload()]) {
      await visit();
      await expect(app.notice).toContainText(field);
      await expect(app.notice).toContainText("newer version");
      await app.settle();
      await expect(page.locator(".answer")).toHaveCount(0);
      await expect(page).toHaveURL(link);
    }
  }
});

test("a stored link to a plan shows its answer and its schedule", async ({ app, page, host }) => {
  await page.goto(`${host.url}#${readFileSync("tests/fixtures/link-v1-plan.txt", "utf8").trim()}`);
  await expect(app.answer).toContainText("9 servers keep 99% of waits within 60 s");
  await expect(page.locator("#week td")).toHaveCount(168);
  await expect(app.notice).toBeHidden();
});

test("every kind of link of version 1 opens", async ({ app, page, host }) => {
  const lines = readFileSync("tests/fixtures/links-v1.txt", "utf8").trim().split("\n");
  // An experiment shows nothing until it is done, and papers.spec.js runs those.
  const studies = lines.map((line) => line.split(" ")).filter(([name]) => name !== "experiment");
  for (const [name, fragment] of studies) {
    await page.goto("about:blank");
    await page.goto(`${host.url}#${fragment}`);
    // Results appear once the engine has accepted the study; finishing them all would take minutes.
    await expect(page.locator(name === "settings-alone" ? ".welcome" : ".results"), name).toBeVisible();
    await expect(app.notice, name).toBeHidden();
  }
});
