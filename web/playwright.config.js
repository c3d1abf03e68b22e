import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { env } from "node:process";

import { defineConfig } from "@playwright/test";

const installed = env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));

export default defineConfig({
  testDir: "tests",
  outputDir: "build/test-results",
  reporter: "list",
  forbidOnly: true,
  // These only end a test that hangs.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  workers: 1,
  use: {
    viewport: { width: 1366, height: 768 },
    launchOptions: {
      // Without one on the PATH, Playwright takes its own.
      executablePath: installed.find(existsSync),
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
    },
  },
});
