import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, expectResult, test } from "./support/app.js";
import { MMPP_FILE, burstlabJson, burstyTimes, burstyTrace, shortTrace } from "./support/command.js";

/**
 * The dark pixels within a plot's axes, where the grid is pale and only data is dark.
 * @param {import("./support/app.js").App} app
 * @param {string} id
 */
function inked(app, id) {
  return app
    .chart(id)
    .locator("canvas")
    .evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
      const image = canvas.getContext("2d")?.getImageData(90, 0, canvas.width - 90, canvas.height - 50);
      return image?.data.filter((value, index) => index % 4 === 1 && value < 150).length;
    });
}

test("the first screen says what the tool is for and offers every way in", async ({ app, page }) => {
  await expect(page.getByRole("heading", { level: 1 })).toContainText("wait");
  await expect(page.getByText("never leaves this browser")).toBeVisible();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), app.button("Choose files…").click()]);
  expect(chooser.isMultiple()).toBe(true);
  await app.press(/^Poisson arrivals/);
  // Pollaczek and Khinchine: a mean gap of 20 ms at load 0.7.
  expect((await app.results()).poisson["Mean wait"]).toBeCloseTo((0.7 * 0.014) / (2 * 0.3), 3);
});

test("a dropped file gives the command's numbers, and drawn plots", async ({ app, page, host }) => {
  await page.goto(host.url);
  await expect(page.locator("main")).toBeVisible();
  const path = burstyTrace();
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const data = new DataTransfer();
      data.items.add(new File([text], "dropped.csv"));
      return data;
    },
    readFileSync(path, "utf8"),
  );
  await page.dispatchEvent("main", "dragover", { dataTransfer });
  await expect(page.getByText("Drop to open")).toBeVisible();
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await app.settle();
  await expect(app.answer).toHaveText(burstlabJson("plan", path, "--jobs-a-second").answer);
  for (const id of ["capacity", "rate"]) expect(await inked(app, id), id).toBeGreaterThan(200);

  const [report, shown] = [burstlabJson("analyze", path), await app.results()];
  await expect(page.locator(".answer")).toHaveText(report.answer);
  expectResult(shown.trace, report.replay);
  const solved = report.models.filter((/** @type {any} */ model) => model.result);
  expect(solved.length).toBeGreaterThan(2);
  // The native and the WebAssembly libraries round differently, which a fit's search may amplify.
  for (const model of solved) expectResult(shown[model.key], model.result, 1e-3);

  for (const id of ["gaps", "autocorrelation", "wait"]) expect(await inked(app, id), id).toBeGreaterThan(200);
  expect(await app.traceFigure("Arrivals")).toBe(3000);
});

for (const [name, arrivals, meanWait] of /** @type {const} */ ([
  ["azure-llm-2023-conv.csv", 19366, 75.772],
  ["bellcore-pAug89-100k.TL", 100001, 71.844],
])) {
  test(`${name} gives its published wait`, async ({ app }) => {
    test.skip(!process.env.BURSTLAB_DATA, "BURSTLAB_DATA is not set");
    await app.drop(join(process.env.BURSTLAB_DATA ?? "", "traces", name));
    expect(await app.traceFigure("Arrivals")).toBe(arrivals);
    const service = 0.8 * (await app.traceFigure("Mean gap"));
    // The replay comes long before the models' results, which this test does not read.
    await app.page.locator("#show-models").click();
    await app.enter("Load", "0.8");
    await expect(async () => {
      expect((await app.results()).trace["Mean wait"] / service).toBeCloseTo(meanWait, 2);
    }).toPass({ timeout: 120_000 });
  });
}

test("a column can be pasted, into the box or anywhere", async ({ app, page }) => {
  await app.unfold("Paste a column");
  await page.getByRole("textbox").fill(burstyTimes(500).join("\n"));
  await app.press("Analyse");
  expect(await app.traceFigure("Arrivals")).toBe(500);

  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, burstyTimes(600).join("\n"));
  await app.settle();
  expect(await app.traceFigure("Arrivals")).toBe(600);
});

test("Cancel ends the worker at once, and the page carries on", async ({ app, page }) => {
  // The worker is held in an endless step, which nothing but ending it can stop.
  const worker = await app.engine();
  await worker.evaluate(() => {
    Reflect.get(self, "FileReaderSync").prototype.readAsArrayBuffer = () => {
      for (;;);
    };
  });
  await page.locator("input[type=file]").setInputFiles(shortTrace());
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "true");
  await Promise.all([worker.waitForEvent("close"), app.button("Cancel").click()]);
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "false");
  await expect(app.notice).toContainText("Cancelled");

  await app.press("Run again");
  expect(await app.traceFigure("Arrivals")).toBe(600);
  await expect(app.notice).toBeHidden();
});

test("when the worker dies the page says so, and recovers with the settings kept", async ({ app }) => {
  await app.open();
  await app.type("Load", "0.5");
  const before = await app.results();
  // As a panic or a failed allocation does.
  const worker = await app.engine();
  await worker.evaluate(() => {
    setTimeout(() => {
      throw new WebAssembly.RuntimeError("unreachable");
    });
  });
  await expect(app.notice).toContainText("ran out of memory");
  await app.press("Run again");
  await expect(app.field("Load")).toHaveValue("0.5");
  expect(await app.results()).toEqual(before);
});

test("a dead pool worker loses nothing and is replaced, and the numbers need no pool at all", async ({ app }) => {
  await app.open();
  const before = await app.results();
  const killPoolAndReopen = async (/** @type {string} */ name) => {
    const doomed = await app.workers("pool");
    expect(doomed).not.toEqual([]);
    for (const worker of doomed) {
      await worker.evaluate(() => {
        self.onmessage = () => {
          throw new WebAssembly.RuntimeError("unreachable");
        };
      });
    }
    await app.open(shortTrace(name));
    expect(await app.results()).toEqual(before);
    await expect(app.notice).toBeHidden();
    return doomed.length;
  };
  const size = await killPoolAndReopen("again.csv");
  await expect.poll(async () => (await app.workers("pool")).length).toBe(size);

  // As in a browser that lets no worker start another.
  const coordinator = await app.engine();
  await coordinator.evaluate(() => Reflect.deleteProperty(self, "Worker"));
  await killPoolAndReopen("alone.csv");
  expect(await app.workers("pool")).toEqual([]);
});

test("a pool worker that is ended while it loads does not take the engine with it", async ({ app }) => {
  await app.open(MMPP_FILE);
  const coordinator = await app.engine();
  // Being ended fails the worker's loading with an error, but only within a few milliseconds of its start.
  await coordinator.evaluate(async () => {
    for (let milliseconds = 0; milliseconds < 60; milliseconds++) {
      const worker = Reflect.get(self, "startPoolWorker")();
      await new Promise((resolve) => setTimeout(resolve, milliseconds));
      worker.terminate();
    }
  });
  await expect(app.notice).toBeHidden();
});
