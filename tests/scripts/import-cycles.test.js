import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { test } from "node:test";

/** @type {[string, Record<string, string>, string[]][]} */
const CASES = [
  ["one way", { "a.rs": "use crate::b::{self, c::C};" }, []],
  [
    "two files",
    { "a.rs": "\nuse crate::{a::{A, B}, b::{c::{C, D}}};", "b/c.rs": "fn f() { crate::a::g::<u8>() }" },
    ["a.rs:2 -> b/c.rs:1 -> a.rs"],
  ],
  ["a re-export", { "a.rs": "use crate::C;" }, ["a.rs:1 -> lib.rs:1 -> a.rs"]],
  ["a parent's item", { "b/c.rs": "use super::*;" }, ["b/c.rs:1 -> b/mod.rs:1 -> b/c.rs"]],
  ["an inline module", { "a.rs": "mod inner { use super::A; }" }, []],
  ["tests", { "a.rs": "#[cfg(test)]\nmod tests { use crate::C; }" }, []],
  ["comments and strings", { "a.rs": `/// [crate::C]\nconst A: _ = ('"', "crate::C", r#""crate::C"#);` }, []],
];

for (const [name, files, cycles] of CASES) {
  test(`circular imports: ${name}`, (context) => {
    const cwd = mkdtempSync(join(tmpdir(), "burstlab-"));
    context.after(() => rmSync(cwd, { recursive: true }));
    const crate = { "lib.rs": "mod a; mod b; pub use b::c::C;", "a.rs": "", "b/mod.rs": "pub mod c;", "b/c.rs": "" };
    for (const [path, text] of Object.entries({ ...crate, ...files })) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }
    const words = [resolve("scripts/lib/import_cycles.py"), "lib.rs"];
    const { stdout, status } = spawnSync("python3", words, { cwd, encoding: "utf8" });
    assert.equal(stdout, cycles.map((cycle) => `circular import: ${cycle}\n`).join(""));
    assert.equal(status, cycles.length ? 1 : 0);
  });
}
