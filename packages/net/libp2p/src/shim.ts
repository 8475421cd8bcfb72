import { spareWebSocket } from '#platform'

/**
 * Adds the three things of Node 22 that js-libp2p uses, where they are missing. Hashloom changes the platform nowhere
 * else. `libp2pNetwork` calls this; call it yourself before you make your own libp2p node on Node 20.
 */
export function installShim(): void {
  define(Promise, 'withResolvers', function withResolvers(this: PromiseConstructor): object {
    const settle = {}
    const promise = new this((resolve, reject) => Object.assign(settle, { resolve, reject }))
    return { promise, ...settle }
  })
  // The DHT's routing table needs this one.
  define(Set.prototype, 'difference', function difference<T>(this: Set<T>, other: Pick<Set<T>, 'has'>): Set<T> {
    return new Set([...this].filter((item) => !other.has(item)))
  })
  define(globalThis, 'WebSocket', spareWebSocket)
}

function define(owner: object, name: string, value: unknown): void {
  if (!(name in owner)) Object.defineProperty(owner, name, { configurable: true, writable: true, value })
}
