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
  root.dataset.worker = new URL("start-worker.js", import.meta.url).href;
  const page = await import(new URL("page.js", import.meta.url).href);
  await page.default();
  // Without a service worker the page still works, only not offline.
  navigator.serviceWorker?.register("offline.js").catch(() => {});
}

start().catch((error) => giveUp(`Burstlab could not start (${error}). Check the connection, and reload.`));
