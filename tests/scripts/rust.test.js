// How a toolchain for WebAssembly is found, with mocks of Rust, rustup and its installer.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Sandbox } from "./sandbox.js";

const TARGET = "wasm32-unknown-unknown";

// Says which Rust builds the site, and which builds the command.
const WHICH_RUSTS = "need_rust; need_wasm_target; for_wasm rustc --print sysroot; rustc --print sysroot";

// What rustup and its installer leave in RUSTUP_HOME.
const INSTALL_TOOLCHAIN = `mkdir -p "$RUSTUP_HOME" && cd "$RUSTUP_HOME"
  mkdir -p toolchains/stable-mock/lib/rustlib/${TARGET} && cp -R "$HOME/brew/bin" toolchains/stable-mock`;

/**
 * A machine whose Rust has no WebAssembly target, and no apt.
 * @param {import("node:test").TestContext} context
 */
function withPlainRust(context, version = "1.999.0") {
  const sandbox = new Sandbox(context);
  const rustc = `[ $1 = --version ] && echo rustc ${version} || dirname "$(dirname "$0")"`;
  sandbox.mock("rustc", rustc, "brew/bin");
  sandbox.mock("cargo", "", "brew/bin");
  sandbox.mock("cc");
  const run = (/** @type {string} */ script) => sandbox.run(`PATH=$HOME/brew/bin:$PATH; ${script}`);
  return { sandbox, run };
}

test("a Rust without rustup gets a private toolchain for the site, once, and is left alone", async (context) => {
  const { sandbox, run } = withPlainRust(context);
  sandbox.mock("curl", `cat <<'END'\necho "installer $*" >&2\n${INSTALL_TOOLCHAIN}\nEND`);
  const first = await run(WHICH_RUSTS);
  assert.match(first.messages, new RegExp(`installer -y --no-modify-path .*--target ${TARGET}`));
  assert.match(first.output, /\.cache\/burstlab\/rustup\/toolchains\/stable-mock\n.*\/brew$/);
  const second = await run(WHICH_RUSTS);
  assert.doesNotMatch(second.messages, /ran curl/);
  assert.equal(second.output, first.output);
});

test("so does one that hides rustup's Rust", async (context) => {
  const { sandbox, run } = withPlainRust(context);
  sandbox.mock("rustup", `case $1 in which) echo /elsewhere/bin/rustc ;; toolchain) ${INSTALL_TOOLCHAIN} ;; esac`);
  assert.match((await run(WHICH_RUSTS)).output, /stable-mock\n.*\/brew$/);
});

test("rustup's own Rust is given the target", async (context) => {
  const { sandbox, run } = withPlainRust(context);
  sandbox.mock("rustup", '[ $1 != which ] || echo "$HOME/brew/bin/rustc"');
  const { output, messages } = await run(WHICH_RUSTS);
  assert.match(messages, new RegExp(`ran rustup target add ${TARGET}`));
  assert.match(output, /\/brew\n.*\/brew$/);
});

test("where nothing can be installed, the message says what to do", async (context) => {
  for (const [version, advice] of /** @type {const} */ ([
    ["1.999.0", /install rustup from https:\/\/rustup.rs .* run 'rustup target add wasm32-unknown-unknown'/],
    ["1.9.0", /install Rust 1\.\d+ or later/],
  ])) {
    const { sandbox, run } = withPlainRust(context, version);
    sandbox.mock("curl", "exit 6");
    const { failed, messages } = await run(WHICH_RUSTS);
    assert.ok(failed);
    assert.match(messages, advice);
  }
});

test("system packages are installed through sudo, and not tried without it", async (context) => {
  const sandbox = new Sandbox(context);
  sandbox.mock("apt-get");
  const without = await sandbox.run("need_curl");
  assert.ok(without.failed);
  assert.equal(without.messages, "==> Please install curl.\n");
  sandbox.mock("sudo", '"$@"');
  assert.match((await sandbox.run("need_curl")).messages, /ran sudo .*apt-get install .* curl/);
});
