// The questions that practitioners bring, each from the file in at most five actions.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inflateSync } from "node:zlib";
import { App, expect, test } from "./support/app.js";
import { CLIENT, SERVER, captureFile } from "./support/capture.js";
import { burstlabJson, burstyTimes, fileOf } from "./support/command.js";

/** @param {string} name */
function publicTrace(name) {
  test.skip(!process.env.BURSTLAB_DATA, "BURSTLAB_DATA is not set");
  return join(process.env.BURSTLAB_DATA ?? "", "traces", name);
}

/** Jobs of two users, with durations under a name that does not give them away. */
function jobsFile(durationName = "duration") {
  const rows = burstyTimes().map((time, index) => `${time},${0.02 + (index % 7) / 100},user-${index % 2}`);
  return fileOf("secret-jobs.csv", [`time,${durationName},user`, ...rows].join("\n"));
}

/** @param {string} link */
const contentOf = (link) => inflateSync(Buffer.from(link.split("#v1.")[1], "base64url")).toString();

test("workers for alibaba-genai, and for twice the traffic, on the first screen", async ({ app, page }) => {
  const path = publicTrace("alibaba-genai.csv.gz");
  await app.drop(path);
  await expect(app.answer).toHaveText(burstlabJson("plan", path, "--p99-wait", "10s").answer);
  await expect(app.answer).toContainText(/^8 servers keep 99% of waits within 10 s.*recorded durations/);
  for (const part of ["#answer", "#target", "#capacity", "[data-chart=rate] canvas"]) {
    await expect(page.locator(part)).toBeInViewport({ ratio: 1 });
  }
  await expect(page.locator("#warnings")).toContainText(/traffic is growing[^]*backtest failed/);

  await app.type("What if traffic ×", "2");
  const grown = burstlabJson("plan", path, "--p99-wait", "10s", "--growth", "2");
  await expect(app.answer).toHaveText(grown.answer);
  await expect(page.locator("#advice")).toHaveText(grown.advice);
});

test("agents each hour for bank-calls", async ({ app, page }) => {
  const path = publicTrace("bank-calls-1999-01.csv.gz");
  await app.drop(path);
  await expect(app.answer).toContainText("27,060 served jobs");
  await app.type("Percentile", "80");
  await app.type("Within", "20 s");
  await app.show("Plan");
  const plan = burstlabJson("plan", path, "--percentile-wait", "80=20s", "--every", "1h");
  const cells = await page.locator("#week td").evaluateAll((all) => all.map((it) => Number(it.dataset.value)));
  expect(cells).toEqual(plan.schedule);
  await expect(page.locator("#backtest [data-key=model]")).toContainText("met");
  const csv = (await app.save(app.button("Schedule as CSV"))).text.split("\n");
  expect([csv[0], csv[11]]).toEqual(["start,servers", `Mon 10:00,${plan.schedule[10]}`]);
});

test("the buffer and the token bucket for one direction of a capture", async ({ app, page }) => {
  const path = captureFile();
  await app.drop(path);
  await expect(page.locator("#warnings")).toContainText("packets in both directions");
  await app.show("Traffic");
  await app.press(`From ${SERVER}`);
  const plan = burstlabJson("plan", path, "--src", SERVER);
  expect(plan.warnings.join()).not.toContain("both directions");
  await expect(app.answer).toHaveText(plan.answer);
  await expect(app.answer).toContainText(/A link of .*bit\/s with a buffer of .* 2,000 jobs/);
  const queue = ["--rate", `${plan.needed.bit_rate}`, "--buffer", `${plan.needed.buffer}`];
  expect(burstlabJson("replay", path, "--src", SERVER, ...queue).loss).toBe(0);

  await app.show("Limits");
  await app.type("Refill or link rate", "2 Mbit/s");
  const limit = burstlabJson("limit", path, "--src", SERVER, "--loss", "1%", "--refill", "2Mbps", "--replay-only");
  await expect(page.locator("#limit-answer")).toContainText(limit.answer);
  await expect(page.locator("#limit-answer")).toContainText("a link of 2 Mbit/s with a buffer of");
  await expect(page.locator("#limit-setting")).toContainText(limit.tc.lines[0]);
  expect(contentOf(await app.link())).not.toContain(CLIENT);
});

test("the check of haproxy-8-slots", async ({ app, page }) => {
  const path = publicTrace("haproxy-8-slots.log.gz");
  await app.drop(path);
  await app.show("Check");
  await expect(page.locator("#check-answer")).toHaveText(burstlabJson("check", path).answer);
  await expect(page.locator("#check-answer")).toContainText("8 servers explains");
  await app.type("Servers in the recorded system", "9");
  await expect(page.locator("#check-answer")).toHaveText(burstlabJson("check", path, "--servers", "9").answer);
});

test("dragging along the curve tries a capacity, and the answer stays put", async ({ app, page }) => {
  const path = jobsFile();
  await app.drop(path);
  const answer = await app.answer.innerText();
  await app.drag("capacity", 0.9, 0.3);
  const servers = await app.field("Try").inputValue();
  await expect(page.locator("#trial")).toHaveText(burstlabJson("plan", path, "--servers", servers).trial);
  await app.chart("capacity").locator(".plot").press("End");
  await app.chart("capacity").locator(".plot").press("Enter");
  await app.settle();
  await expect(page.locator("#trial")).toContainText("the target is met");
  await expect(app.answer).toHaveText(answer);
});

test("a later range can be typed in order, is named, and moves neither durations nor target", async ({ app }) => {
  const path = jobsFile();
  await app.drop(path);
  const target = await app.field("Within").inputValue();
  for (const [from, to] of [
    ["5 s", "10 s"],
    ["15 s", "25 s"],
  ]) {
    await app.type("Study from", from);
    await app.type("Study until", to);
    await expect(app.answer).toHaveText(burstlabJson("plan", path, "--from", from, "--to", to).answer);
    await expect(app.answer).toContainText(`from ${from} to ${to}, with their recorded durations`);
    await expect(app.field("Study from")).toHaveAttribute("aria-invalid", "false");
  }
  await expect(app.field("Within")).toHaveValue(target);
});

test("a link gives a colleague the replay's answer, and the file opens as it was read", async ({ app, browser }) => {
  const path = jobsFile("x");
  await app.drop(path);
  await expect(app.answer).toContainText("jobs a second");
  await app.show("Traffic");
  await app.choose("Column x", "Duration");
  await app.type("Study until", "20 s");
  await app.show("Limits");
  await app.choose("One bucket for", "Each user");
  await expect(app.page.locator("#limit-clients")).toContainText("user-1");
  await app.show("Answer");
  await app.type("Within", "30 ms");
  const [answer, curve, link] = [await app.answer.innerText(), await app.picture("capacity"), await app.link()];
  expect(answer).toMatch(/^\d+ servers keep 99% of waits within 30 ms/);
  expect(contentOf(link)).not.toMatch(/secret|user-\d/);
  expect(link.length).toBeLessThan(12_000);

  const other = new App(await browser.newPage({ viewport: app.page.viewportSize() }));
  await other.page.goto(link);
  await expect(other.answer).toHaveText(answer);
  await expect(other.field("Within")).toBeDisabled();
  await expect(other.page.locator("#capacity")).toBeVisible();
  await other.show("Limits");
  await expect(other.page.locator("#limit-buckets")).toBeVisible();
  await other.show("Answer");
  await other.drop(path);
  await expect(other.field("Within")).toBeEnabled();
  await expect(other.answer).toHaveText(answer);
  expect(await other.picture("capacity")).toBe(curve);
  await other.page.close();
});

test("models are fitted only when opened, on the servers needed, and progress never falls", async ({ app, page }) => {
  const watcher = await page.evaluateHandle(() => {
    const seen = { stages: "", falls: 0, last: 0 };
    new MutationObserver(() => {
      const share = document.querySelector("progress")?.value ?? 0;
      seen.falls += Number(share > 0 && share < seen.last);
      [seen.last, seen.stages] = [share, seen.stages + document.querySelector(".stage")?.textContent];
    }).observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
    return seen;
  });
  const path = jobsFile();
  await app.drop(path);
  expect((await watcher.jsonValue()).stages).not.toContain("Fitting");
  const answer = await app.answer.innerText();
  await app.show("Models");
  expect(await watcher.jsonValue()).toMatchObject({ falls: 0, stages: expect.stringContaining("Fitting") });
  await expect(app.field("Servers")).toHaveValue(`${burstlabJson("plan", path).needed.servers}`);
  await expect(app.field("Speed")).toHaveValue("1");
  await expect(app.answer).toHaveText(answer);
});

test("recorded durations are not stretched to keep a load", async ({ app }) => {
  await app.drop(jobsFile());
  await app.page.locator("#show-models").click();
  await app.field("Service").selectOption({ label: "Constant" });
  await app.enter("Servers", "1");
  await app.enter("Load", "0.99999");
  await expect(app.field("Load")).toHaveValue("0.99999");
  await app.field("Service").selectOption({ label: "As recorded" });
  await expect(app.field("Speed")).toHaveValue("1");
});

test("the call centre example says that it is generated, and its report opens with the plan", async ({ app, page }) => {
  await app.press(/^Call centre/);
  await expect(app.answer).toContainText("generated jobs");
  await app.type("Percentile", "80");
  await app.show("Plan");
  await expect(page.locator("#section-schedule")).toContainText("Monday to Friday; Saturday; Sunday");
  const answer = await app.answer.innerText();
  await app.unfold("Export");
  await expect(app.field("Model to export")).toHaveValue("cycle");
  const report = await app.save(app.button("Report as HTML"));
  await page.goto(pathToFileURL(fileOf(report.name, report.bytes)).href);
  await expect(page.locator(".answer").first()).toHaveText(answer);
  await expect(page.locator("#week")).toContainText("Servers in each hour");
  await expect(page.locator("#results")).toHaveCount(0);
});
