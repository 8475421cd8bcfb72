// A service worker, so that the page loads with no network. Its data is in IndexedDB already.
const FILES = ['/', '/app.js', '/style.css', '/icon.svg']

addEventListener('install', (event) => event.waitUntil(caches.open('chat').then((cache) => cache.addAll(FILES))))

addEventListener('fetch', (event) => {
  const { pathname } = new URL(event.request.url)
  if (FILES.includes(pathname)) event.respondWith(freshOrCached(pathname))
})

async function freshOrCached(path) {
  const cache = await caches.open('chat')
  try {
    const response = await fetch(path)
    if (response.ok) await cache.put(path, response.clone())
    return response
  } catch {
    return cache.match(path)
  }
}
