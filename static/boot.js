// Checks that the browser can run the page, and starts it.

// A module whose one function uses a SIMD instruction.
const SIMD_PROBE = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11,
]);

/** @param {string} message */
function giveUp(message) {
  const notice = Object.assign(document.createElement("div"), { id: "loading", textContent: message });
  notice.setAttribute("role", "alert");
  document.body.replaceChildren(notice);
}

/** @param {string} name */
function assetUrl(name) {
  return new URL(name, import.meta.url).href;
}

/** @param {unknown} error */
function reportFailure(error) {
  giveUp(`Burstlab could not start (${error}). Check the connection, and reload.`);
}

/**
 * Compiles a module while it downloads. Browsers do that only if the host names the right media type.
 * @param {string} name
 */
async function compile(name) {
  const response = await fetch(assetUrl(name));
  if (!response.ok) throw new Error(`the host answered ${response.status} for ${name}`);
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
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
  const [page, pageModule] = await Promise.all([import(assetUrl("page.js")), compile("page_bg.wasm")]);
  // The engine is fetched only now, so that it takes no bandwidth from the first screen.
  const engineModule = compile("worker_bg.wasm");
  // The page calls this. As the module is kept, a new engine after Cancel starts at once.
  Reflect.set(window, "startEngine", () => {
    const worker = new Worker(assetUrl("start-worker.js"));
    // The page reports a death itself, and an engine that is ended while it loads has not died.
    worker.addEventListener("error", (event) => event.preventDefault());
    engineModule.then((module) => worker.postMessage(module), reportFailure);
    return worker;
  });
  await page.default({ module_or_path: pageModule });
  // The service worker asks for every file. Waiting lets it take the engine from the HTTP cache.
  await engineModule;
  // Without a service worker the page still works, only not offline.
  navigator.serviceWorker?.register("offline.js").catch(() => {});
}

start().catch(reportFailure);
