// A service worker, so that an example's page loads with no network. Its data is in IndexedDB already.
const FILES = ['/', '/app.js', '/style.css', '/icon.svg']
const PATIENCE_MS = 1500

addEventListener('install', (event) => event.waitUntil(caches.open('page').then((cache) => cache.addAll(FILES))))

addEventListener('fetch', (event) => {
  const { origin, pathname } = new URL(event.request.url)
  if (origin === location.origin && FILES.includes(pathname)) event.respondWith(freshOrCached(event, pathname))
})

/** A server that fails or hangs counts as none. What a slow one sends in the end is kept for the next visit. */
async function freshOrCached(event, path) {
  const cache = await caches.open('page')
  // `add` stores only a successful answer, and only once it is whole.
  const refreshed = cache.add(path).catch(() => {})
  event.waitUntil(refreshed)
  await Promise.race([refreshed, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))])
  return (await cache.match(path)) ?? fetch(path)
}
