// Starts the engine from the compiled module that comes in a message.
/* global wasm_bindgen */

importScripts("worker.js");

/**
 * Requests that came before the engine was ready, such as a file chosen while it still downloads.
 * @type {MessageEvent[]}
 */
const early = [];

onmessage = (event) => (event.data instanceof WebAssembly.Module ? start(event.data) : early.push(event));

/** @param {WebAssembly.Module} module */
async function start(module) {
  // The coordinator calls this. The name tells the engine which role it has.
  Reflect.set(self, "startPoolWorker", () => {
    const worker = new Worker("start-worker.js", { name: "pool" });
    // An unhandled error passes up to the page as the coordinator's own, and a worker that is ended
    // while it loads raises one after the coordinator has stopped listening.
    worker.addEventListener("error", (event) => event.preventDefault());
    worker.postMessage(module);
    return worker;
  });
  try {
    // @ts-expect-error: worker.js, which the build makes, declares it.
    await wasm_bindgen({ module_or_path: module });
    // The engine has put its own listener in place.
    early.splice(0).forEach((event) => onmessage?.call(self, event));
  } catch (error) {
    // A rejected promise would not reach whoever started this worker.
    reportError(error);
  }
}
