// The native command, which the page's numbers are checked against, and traces made with it.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const MMPP_FILE = "tests/fixtures/model-v1-mmpp.json";

const folder = mkdtempSync(join(tmpdir(), "burstlab-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** @param {string[]} words */
export function burstlab(...words) {
  const command = process.env.BURSTLAB_COMMAND ?? "target/debug/burstlab";
  return execFileSync(command, words, { encoding: "utf8", maxBuffer: 1 << 30, stdio: "pipe" });
}

/** @param {string[]} words */
export function burstlabJson(...words) {
  return JSON.parse(burstlab(...words, "--json"));
}

/**
 * Writes a temporary file and gives its path.
 * @param {string} name
 * @param {string | Buffer} content
 */
export function fileOf(name, content) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

/** The times of bursty arrivals, in seconds, as text. */
export function burstyTimes(count = 3000, seed = 1) {
  return burstlab("generate", MMPP_FILE, "--count", `${count}`, "--seed", `${seed}`).trim().split("\n").slice(1);
}

/** A file of such arrivals, with sizes. */
export function burstyTrace(name = "bursty.csv", count = 3000, seed = 1) {
  const rows = burstyTimes(count, seed).map((time, index) => `${time},${index % 3 ? 200 : 1500}\n`);
  return fileOf(name, `time,bytes\n${rows.join("")}`);
}

/** For tests that do not depend on the trace's length: its study takes about half as long. */
export function shortTrace(name = "bursty.csv") {
  return burstyTrace(name, 600);
}
