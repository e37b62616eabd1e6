// The service worker. The page comes from the network when there is one, so a new version shows at
// once. Assets never change under their name, so they come from the cache.

// The build fills in both.
const VERSION = "VERSION";
const ASSETS = ["ASSETS"];

const PATIENCE_MS = 4000;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const home = worker.registration.scope;
// Other copies of the site may share this origin.
const cachePrefix = `burstlab ${home} `;
const cacheName = cachePrefix + VERSION;

async function install() {
  const page = await fetch(`${home}index.html`, { cache: "no-cache" });
  const html = await page.text();
  if (!html.includes(`${VERSION}/`)) throw new Error("the host still serves another version's page");
  const cache = await caches.open(cacheName);
  await cache.addAll(ASSETS);
  // A fresh response, because one that was redirected cannot answer a navigation.
  await cache.put(home, new Response(html, { headers: page.headers }));
  await worker.skipWaiting();
}

async function activate() {
  const others = (await caches.keys()).filter((name) => name.startsWith(cachePrefix) && name !== cacheName);
  // A tab may still be running the version before this one.
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function newestPage(request) {
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  /** @type {Promise<undefined>} */
  const timeUp = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh, timeUp]).catch(() => undefined);
  if (response && response.status < 500) return response;
  return (await caches.match(home, { cacheName })) ?? fresh;
}

/** @param {Request} request */
async function asset(request) {
  return (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = request.url.split(/[?#]/)[0].slice(home.length);
  if (request.method !== "GET" || !request.url.startsWith(home)) return;
  if (path === "" || path === "index.html") event.respondWith(newestPage(request));
  else if (/^\d+\//.test(path)) event.respondWith(asset(request));
});
