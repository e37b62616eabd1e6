// Runs the scripts' functions in a home of their own, with a PATH of plain utilities and mocks.

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";

const UTILITIES = "bash cat chmod cp cut dirname env gzip head mkdir mktemp mv rm sed sh sha256sum shasum sort tar";

// Root would pass where the scripts' users do not, so it runs them as nobody.
const USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

export class Sandbox {
  /** @param {import("node:test").TestContext} test */
  constructor(test) {
    // With a space, which the scripts must quote.
    this.home = fs.mkdtempSync(join(tmpdir(), "burstlab home-"));
    test.after(() => fs.rmSync(this.home, { recursive: true }));
    fs.chmodSync(this.home, 0o777);
    for (const name of ["scripts/lib", "Cargo.toml", "Cargo.lock"]) {
      fs.cpSync(name, join(this.home, name), { recursive: true });
    }
    fs.mkdirSync(join(this.home, "bin"));
    this.lend(...UTILITIES.split(" "));
  }

  /**
   * Puts the machine's own commands on the PATH.
   * @param {string[]} names
   */
  lend(...names) {
    const folders = ["/usr/bin", "/bin", ...(process.env.PATH ?? "").split(delimiter)];
    for (const name of names) {
      const path = folders.map((folder) => join(folder, name)).find(fs.existsSync);
      if (path) fs.symlinkSync(path, join(this.home, "bin", name));
    }
  }

  /**
   * Makes a command, which also prints how it was called.
   * @param {string} name
   * @param {string} script
   */
  mock(name, script = "", folder = "bin") {
    const path = join(this.home, folder, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, `#!/bin/sh\necho "ran ${name} $*" >&2\n${script}\n`, { mode: 0o755 });
  }

  /**
   * @param {string} script
   * @param {Record<string, string>} variables
   * @returns {Promise<{ failed: boolean, output: string, messages: string }>}
   */
  run(script, variables = {}) {
    const env = { HOME: this.home, PATH: join(this.home, "bin"), ...variables };
    const words = ["--norc", "-c", `set -euo pipefail; source scripts/lib/tools.sh; ${script}`];
    return new Promise((resolve) =>
      execFile("bash", words, { cwd: this.home, env, ...USER }, (error, output, messages) =>
        resolve({ failed: Boolean(error), output: output.trim(), messages }),
      ),
    );
  }
}
