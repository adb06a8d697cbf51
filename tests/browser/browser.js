// What the test and the picture share. `scripts/browser` runs both from the repository's root.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const folder = mkdtempSync(join(tmpdir(), "nucleus-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

/**
 * Runs a command with `--html`, and opens its report.
 * @param {import("playwright-core").Page} page
 * @param {string[]} command
 */
export async function openReport(page, command) {
  const report = join(mkdtempSync(join(folder, "report-")), "report.html");
  const result = spawnSync(process.env.NUCLEUS ?? "nucleus", [...command, "--html", report]);
  if (result.status !== 0 && result.status !== 1) throw result.error ?? new Error(String(result.stderr));
  await page.goto(pathToFileURL(report).href);
}
