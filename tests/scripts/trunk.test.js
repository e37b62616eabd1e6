// How Trunk and wasm-bindgen are installed, against a mock of their releases on the loopback address.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { createServer } from "node:http";
import { basename, dirname } from "node:path";
import { test } from "node:test";
import { Sandbox } from "./sandbox.js";

/**
 * A machine with neither tool, and a host that has both, named as their projects name them.
 * @param {import("node:test").TestContext} context
 */
async function setUp(context, { uname = "Linux x86_64", target = "x86_64-unknown-linux-musl", runs = true } = {}) {
  const sandbox = new Sandbox(context);
  const [system, machine] = uname.split(" ");
  sandbox.lend("curl");
  sandbox.mock("cargo");
  sandbox.mock("uname", `[ $1 = -s ] && echo ${system} || echo ${machine}`);
  const [trunk, bindgen] = (await sandbox.run("echo $trunk_version $bindgen_version")).output.split(" ");

  /** @type {Map<string, string | Buffer>} */
  const files = new Map();
  const folder = `wasm-bindgen-${bindgen}-${target}`;
  for (const [member, version, path, ending] of [
    ["trunk", trunk, `/trunk-rs/trunk/releases/download/v${trunk}/trunk-${target}.tar.gz`, ".sha256"],
    [
      `${folder}/wasm-bindgen`,
      bindgen,
      `/wasm-bindgen/wasm-bindgen/releases/download/${bindgen}/${folder}.tar.gz`,
      ".sha256sum",
    ],
  ]) {
    sandbox.mock(basename(member), runs ? `echo ${basename(member)} ${version}` : "exit 1", dirname(member));
    const archive = execFileSync("tar", ["-czf", "-", member], { cwd: sandbox.home });
    const checksum = createHash("sha256").update(archive).digest("hex");
    files.set(path, archive);
    files.set(path + ending, ending === ".sha256" ? `${checksum}\n` : `${checksum}  ${basename(path)}\n`);
  }

  const server = createServer(({ url = "" }, response) => {
    response.writeHead(files.has(url) ? 200 : 404).end(files.get(url));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  context.after(() => server.close());
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const install = (host = `http://127.0.0.1:${port}`) =>
    sandbox.run('need_trunk; need_wasm_bindgen; cd "$cache/tools" && echo * bin/*', { BURSTLAB_RELEASES: host });
  return { sandbox, files, server, install };
}

/** @param {{ output: string, messages: string }} outcome */
function assertCompiled({ output, messages }) {
  assert.match(messages, /ran cargo install .* trunk\n[^]*ran cargo install .* wasm-bindgen-cli\n/);
  assert.doesNotMatch(output, /trunk|wasm-bindgen|download/);
}

for (const [uname, target] of [
  ["Linux x86_64", "x86_64-unknown-linux-musl"],
  ["Darwin arm64", "aarch64-apple-darwin"],
]) {
  test(`on ${uname} both are downloaded, once`, async (context) => {
    const { install } = await setUp(context, { uname, target });
    const { output, messages } = await install();
    assert.equal(output, "bin bin/trunk bin/wasm-bindgen");
    assert.doesNotMatch(messages, /ran cargo/);
    assert.equal((await install()).messages, "");
  });
}

test("an archive that does not match its checksum is not installed", async (context) => {
  const { files, install } = await setUp(context);
  for (const path of files.keys()) if (path.includes(".sha256")) files.set(path, "0".repeat(64));
  const outcome = await install();
  assert.match(outcome.messages, /does not match its published checksum/);
  assertCompiled(outcome);
});

test("nor is one without a checksum", async (context) => {
  const { files, install } = await setUp(context);
  for (const path of files.keys()) if (path.includes(".sha256")) files.delete(path);
  assertCompiled(await install());
});

test("both are compiled where the prebuilt ones do not run, or do not exist", async (context) => {
  assertCompiled(await (await setUp(context, { runs: false })).install());
  assertCompiled(await (await setUp(context, { uname: "FreeBSD amd64" })).install());
});

test("micromamba supplies Trunk where its release cannot be had, and a failure there falls back too", async (context) => {
  const { sandbox, install } = await setUp(context);
  sandbox.lend("ln");
  sandbox.mock("micromamba", "exit 1");
  assertCompiled(await install("none"));
  sandbox.mock("micromamba", 'mkdir -p "$5/bin" && cp trunk "$5/bin"');
  const { output, messages } = await install("none");
  assert.equal(output, "bin conda bin/trunk");
  assert.doesNotMatch(messages, /ran cargo install .* trunk\n/);
});

test("functions are sorted where wasm-opt can be had, and otherwise the cost is named", async (context) => {
  const { sandbox } = await setUp(context);
  const want = () => sandbox.run('want_wasm_opt; echo "${BURSTLAB_SORT_FUNCTIONS:-no}"', { BURSTLAB_RELEASES: "none" });
  const without = await want();
  assert.equal(without.output, "no");
  assert.match(without.messages, /download is 5% larger/);
  sandbox.lend("ln");
  sandbox.mock("wasm-opt", "echo version 121 --reorder-functions-by-name", ".");
  sandbox.mock("micromamba", 'mkdir -p "$5/bin" && cp wasm-opt "$5/bin"');
  assert.equal((await want()).output, "yes");
});

test("both are compiled where the host is down, or downloads are switched off", async (context) => {
  const { server, install } = await setUp(context);
  const switchedOff = await install("none");
  assert.doesNotMatch(switchedOff.messages, /Downloading/);
  assertCompiled(switchedOff);
  server.on("connection", (socket) => socket.destroy());
  assertCompiled(await install());
});
