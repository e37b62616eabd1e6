// A worker that fetches and unpacks the WebAssembly of the page and of the engine. Static hosts offer
// only gzip, with which the two would be half as large again.

import { decode } from "./lzma.js";

// The build fills in both.
const PAGE_BYTES = Number("PAGE_BYTES");
const ENGINE_BYTES = Number("ENGINE_BYTES");

async function unpack() {
  const response = await fetch("modules.lzma.bin");
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  const bytes = decode(new Uint8Array(await response.arrayBuffer()), PAGE_BYTES + ENGINE_BYTES);
  const modules = [bytes.buffer.slice(0, PAGE_BYTES), bytes.buffer.slice(PAGE_BYTES)];
  postMessage(modules, modules);
}

unpack().catch(reportError);
