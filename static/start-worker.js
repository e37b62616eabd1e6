// Starts the engine from the compiled module that the page sends first.
/* global wasm_bindgen */

importScripts("worker.js");

onmessage = ({ data }) => {
  // A rejected promise would not reach the page, so it is reported as an error.
  // @ts-expect-error: worker.js, which the build makes, declares it.
  wasm_bindgen({ module_or_path: data }).catch(reportError);
};
