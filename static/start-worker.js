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
  // The leader calls this. The name tells the engine its part.
  Reflect.set(self, "startHelper", () => {
    const helper = new Worker("start-worker.js", { name: "helper" });
    // An unhandled error passes up to the page as the leader's own, and a helper that is ended
    // while it loads raises one after the leader has stopped listening.
    helper.addEventListener("error", (event) => event.preventDefault());
    helper.postMessage(module);
    return helper;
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
