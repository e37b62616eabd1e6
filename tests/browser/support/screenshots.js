// Takes the screenshots in docs/images again, from dist/: node tests/browser/support/screenshots.js

import { chromium } from "@playwright/test";
import { findBrowser } from "./browsers.js";
import { startHost } from "./host.js";

const host = await startHost();
const browser = await chromium.launch({ executablePath: findBrowser("chromium") });
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
await page.goto(host.url);
await page.getByRole("group", { name: "Experiments" }).getByRole("button").first().waitFor();
await page.screenshot({ path: "docs/images/welcome.png" });

await page.getByRole("button", { name: /^Web requests/ }).click();
await page.locator("main[aria-busy=false] #results").waitFor({ timeout: 0 });
await page.mouse.move(0, 0);
await page.screenshot({ path: "docs/images/results.png" });
await page.locator("[data-chart=wait]").evaluate((chart) => chart.scrollIntoView());
await page.screenshot({ path: "docs/images/queue.png" });

await browser.close();
host.stop();
