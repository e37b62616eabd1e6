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

/** @param {string} name */
async function take(name) {
  await page.locator("main[aria-busy=false]").waitFor({ timeout: 0 });
  await page.mouse.move(0, 0);
  await page.screenshot({ path: `docs/images/${name}.png` });
}

await page.getByRole("button", { name: /^Worker pool/ }).click();
await page.locator("#capacity").waitFor();
await take("results");
await page.locator("#show-plan").click();
await page.locator("main[aria-busy=false] #schedules").waitFor({ timeout: 0 });
await page.locator("#section-schedule").evaluate((section) => section.scrollIntoView());
await take("plan");

await browser.close();
host.stop();
