import { HashloomError, type PeerInfo, type Routing } from '@hashloom/interface'
import merge from 'it-merge'

/** Asks all routers at once. A call fails only if it fails with every router that offers it. */
export function combineRouting(routers: readonly Routing[]): Routing | undefined {
  if (routers.length <= 1) return routers[0]
  const offering = <Name extends keyof Routing>(name: Name): Required<Pick<Routing, Name>>[] =>
    routers.filter((router) => router[name] !== undefined) as Required<Pick<Routing, Name>>[]
  const combined: Routing = {
    findProviders: (cid, options) =>
      merged(options?.signal, offering('findProviders'), (router, signal) =>
        router.findProviders(cid, { ...options, signal }),
      ),
    getRecords: (key, options) =>
      merged(options?.signal, offering('getRecords'), (router, signal) => router.getRecords(key, { signal })),
    provide: (cid, options) => some(offering('provide').map((router) => router.provide(cid, options))),
    putRecord: (key, record, options) =>
      some(offering('putRecord').map((router) => router.putRecord(key, record, options))),
    async findPeer(id, options): Promise<PeerInfo> {
      const found = merged(options?.signal, offering('findPeer'), async function* (router, signal) {
        yield await router.findPeer(id, { signal })
      })
      for await (const peer of found) return peer
      throw new HashloomError('ERR_NOT_FOUND', `no router knows the peer ${id}`)
    },
  }
  for (const name of Object.keys(combined) as (keyof Routing)[]) if (offering(name).length === 0) delete combined[name]
  return combined
}

async function some(calls: readonly Promise<void>[]): Promise<void> {
  const results = await Promise.allSettled(calls)
  if (results.every((result) => result.status === 'rejected')) throw results[0]!.reason
}

async function* merged<Router, Item>(
  outer: AbortSignal | undefined,
  routers: readonly Router[],
  ask: (router: Router, signal: AbortSignal) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  const stop = new AbortController()
  const abort = (): void => stop.abort(outer?.reason)
  const errors: unknown[] = []
  outer?.throwIfAborted()
  outer?.addEventListener('abort', abort)
  try {
    yield* merge(
      ...routers.map(async function* (router) {
        try {
          yield* ask(router, stop.signal)
        } catch (error) {
          errors.push(error)
        }
      }),
    )
    outer?.throwIfAborted()
    if (errors.length === routers.length) throw errors[0]
  } finally {
    outer?.removeEventListener('abort', abort)
    stop.abort()
  }
}
