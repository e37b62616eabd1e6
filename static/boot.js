// Checks that the browser can run the page, and starts it.

// A module whose one function uses a SIMD instruction.
const SIMD_PROBE = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11,
]);

/** @param {string} message */
function giveUp(message) {
  const place = document.getElementById("loading") ?? document.body;
  place.setAttribute("role", "alert");
  place.textContent = message;
}

/** @param {string} name */
function assetUrl(name) {
  return new URL(name, import.meta.url).href;
}

/** The page's module and the engine's. */
async function loadModules() {
  const unpacker = new Worker(assetUrl("unpack.js"), { type: "module" });
  /** @type {ArrayBuffer[]} */
  const modules = await new Promise((resolve, reject) => {
    unpacker.onmessage = (event) => resolve(event.data);
    unpacker.onerror = (event) => reject(event.message ?? "a file is missing");
  }).finally(() => unpacker.terminate());
  return Promise.all(modules.map((bytes) => WebAssembly.compile(bytes)));
}

async function start() {
  const root = document.documentElement;
  try {
    root.dataset.theme = localStorage.getItem("burstlab-theme") ?? "";
  } catch {
    // Where storage is refused, the system's theme applies.
  }
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
    giveUp(
      "Burstlab needs WebAssembly with SIMD, which this browser lacks or has switched off. " +
        "A current Chrome, Edge, Firefox or Safari has it.",
    );
    return;
  }
  const [page, [pageModule, engineModule]] = await Promise.all([import(assetUrl("page.js")), loadModules()]);
  // The page calls this. As the module is kept, a new engine after Cancel starts at once.
  Reflect.set(window, "startEngine", () => {
    const worker = new Worker(assetUrl("start-worker.js"));
    // The page reports a death itself, and an engine that is ended while it loads has not died.
    worker.addEventListener("error", (event) => event.preventDefault());
    worker.postMessage(engineModule);
    return worker;
  });
  await page.default({ module_or_path: pageModule });
  // Without a service worker the page still works, only not offline.
  navigator.serviceWorker?.register("offline.js").catch(() => {});
}

start().catch((error) => giveUp(`Burstlab could not start (${error}). Check the connection, and reload.`));
