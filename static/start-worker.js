// Loads the engine. A rejected promise would not reach the page, so it is reported as an error.
/* global wasm_bindgen */

importScripts("worker.js");
// @ts-expect-error: worker.js, which the build makes, declares it.
wasm_bindgen({ module_or_path: "worker_bg.wasm" }).catch(reportError);
