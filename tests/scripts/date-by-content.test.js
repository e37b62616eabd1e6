import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";

test("a file keeps its date while its contents stay, and is new again when they change or change back", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "burstlab-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const dateOf = (/** @type {string} */ contents) => {
    writeFileSync(join(folder, "lib.rs"), contents);
    const words = [resolve("scripts/lib/date_by_content.py"), "record.json"];
    execFileSync("python3", words, { cwd: folder, input: "lib.rs\0deleted.rs\0" });
    return statSync(join(folder, "lib.rs"), { bigint: true }).mtimeNs;
  };
  const [first, same, changed, back] = ["a", "a", "b", "a"].map(dateOf);
  assert.equal(same, first);
  assert.ok(first < changed && changed < back);
});
