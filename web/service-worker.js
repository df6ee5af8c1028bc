/** Answers from the cache that the page fills. It belongs to no release, so it can serve any. */

const worker = /** @type {any} */ (globalThis);
const SITE = worker.registration.scope;
/** A network that is slower than this gives way to the cache. */
const PATIENCE_MS = 4000;
/** The folders that are named by their contents, and so never change. */
const LASTING = /^(app|runtime)-[0-9a-f]{12}\//;
const PAGE = /^((index|embed|lesson)\.html|pykin\.js)$/;

/** @param {string} path */
async function cached(path) {
  try {
    return await caches.match(SITE + path, { cacheName: `pykin ${SITE}`, ignoreVary: true });
  } catch {
    return undefined;
  }
}

/**
 * The host's copy if it answers, so that a new release shows at once.
 * @param {Request} request
 * @param {string} path
 */
async function newest(request, path) {
  const fresh = fetch(request.url, { cache: "no-cache", redirect: request.redirect }).catch(() => null);
  const prompt = await Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  if (prompt && prompt.status < 500) return prompt;
  return (await cached(path)) ?? (await fresh) ?? Response.error();
}

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener(
  "fetch",
  (/** @type {{request: Request, respondWith(response: object): void}} */ event) => {
    const { request } = event;
    if (request.method !== "GET" || !request.url.startsWith(SITE)) return;
    const path = request.url.slice(SITE.length).split(/[?#]/)[0] || "index.html";
    if (LASTING.test(path)) event.respondWith(cached(path).then((file) => file ?? fetch(request)));
    else if (PAGE.test(path)) event.respondWith(newest(request, path));
  },
);
