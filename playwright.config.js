import { availableParallelism } from "node:os";
import { defineConfig } from "@playwright/test";
import { findBrowser } from "./tests/browser/support/browsers.js";

export default defineConfig({
  testDir: "tests/browser",
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  // A page's workers can fill two cores, but much of a test is spent waiting.
  workers: Math.max(2, availableParallelism() >> 1),
  fullyParallel: true,
  // Generous, as they only end a test that hangs: no test here measures speed.
  timeout: 600_000,
  expect: { timeout: 30_000 },
  use: {
    actionTimeout: 60_000,
    viewport: { width: 1440, height: 900 },
    launchOptions: { executablePath: findBrowser("headless-shell") ?? findBrowser("chromium") },
  },
});
