// A plain static host: dist/ below a sub-path, on the loopback address.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const SUB_PATH = "/some/sub-path/";

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** A test may change `folder`, `headers` and `mediaTypes` while it runs. */
export async function startHost() {
  /** @type {{ names: RegExp, until: Promise<unknown> } | undefined} */
  let held;
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", host.url);
    const name = pathname.slice(SUB_PATH.length) || "index.html";
    if (held?.names.test(name)) await held.until;
    const body = pathname.startsWith(SUB_PATH) && (await readFile(join(host.folder, name)).catch(() => undefined));
    if (!body) return void response.writeHead(404).end();
    host.served.add(name);
    const mediaType = host.mediaTypes[extname(name)] ?? "text/plain";
    response.writeHead(200, { "Content-Type": mediaType, ...host.headers }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const host = {
    url: `http://127.0.0.1:${port}${SUB_PATH}`,
    folder: "dist",
    /** @type {Record<string, string>} */
    headers: {},
    mediaTypes: { ...MEDIA_TYPES },
    /** @type {Set<string>} */
    served: new Set(),
    /**
     * Keeps requests for these files waiting, until the function that it gives is called.
     * @param {RegExp} names
     */
    hold(names) {
      let release = () => {};
      held = { names, until: new Promise((resolve) => (release = () => resolve(undefined))) };
      return release;
    },
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
  return host;
}
