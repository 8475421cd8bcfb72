import { combineRouting } from '@hashloom/exchange'
import { HashloomError, type PeerInfo, type Routing } from '@hashloom/interface'
import type { Libp2p, PeerInfo as Libp2pPeerInfo } from '@libp2p/interface'
import type { QueryEvent, SingleKadDHT } from '@libp2p/kad-dht'
import { equals } from 'multiformats/bytes'
import { parsePeerId, withoutPeer } from './addresses.ts'

const QUERY_TIMEOUT_MS = 120_000
/** Once a lookup has records, how long it waits when only slow peers are left: less if several have answered. */
const STRAGGLERS = { several: 3, severalMs: 2000, fewMs: 10_000 }

/** The Kademlia services of a node, whatever they are named. */
export function dhtsOf(libp2p: Libp2p): SingleKadDHT[] {
  return Object.values(libp2p.services).filter(
    (service) => (service as { [Symbol.toStringTag]?: string })?.[Symbol.toStringTag] === '@libp2p/kad-dht',
  ) as SingleKadDHT[]
}

function plain({ id, multiaddrs }: Libp2pPeerInfo): PeerInfo {
  return { id: String(id), addresses: multiaddrs.map(withoutPeer) }
}

/** A query that runs out of time ends with what it has found. */
async function* query(
  dht: SingleKadDHT,
  start: (options: { signal: AbortSignal }) => AsyncIterable<QueryEvent>,
  outer: AbortSignal | undefined,
  stop: AbortController = new AbortController(),
): AsyncGenerator<QueryEvent> {
  outer?.throwIfAborted()
  // A DHT with an empty table would wait for its first peer. Callers have their own ways to try again.
  if (dht.routingTable.size === 0) return
  const abort = (): void => stop.abort(outer?.reason)
  const timer = setTimeout(abort, QUERY_TIMEOUT_MS)
  outer?.addEventListener('abort', abort)
  try {
    yield* start({ signal: stop.signal })
  } catch (error) {
    outer?.throwIfAborted()
    if (!stop.signal.aborted && (error as Error).name !== 'NotFoundError') throw error
  } finally {
    clearTimeout(timer)
    outer?.removeEventListener('abort', abort)
    stop.abort()
  }
  outer?.throwIfAborted()
}

async function store(what: string, message: string, events: AsyncIterable<QueryEvent>): Promise<void> {
  let stored = false
  for await (const event of events) stored ||= event.name === 'PEER_RESPONSE' && event.messageName === message
  if (!stored) throw new HashloomError('ERR_UNREACHABLE', `no peer of the DHT took ${what}`)
}

/**
 * The library gives its best record only when every peer has answered and each with an older one has been corrected,
 * and none if that fails. So the records are taken from the answers, as they come.
 */
async function* records(
  dht: SingleKadDHT,
  key: Uint8Array,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const { contentFetching } = dht as unknown as {
    contentFetching: { getLocal(key: Uint8Array): Promise<{ value: Uint8Array }> }
  }
  const own = await contentFetching.getLocal(key).catch(() => undefined)
  if (own !== undefined) yield own.value

  const stop = new AbortController()
  let count = 0
  let quiet: ReturnType<typeof setTimeout> | undefined
  try {
    for await (const event of query(dht, (options) => dht.get(key, options), signal, stop)) {
      clearTimeout(quiet)
      if (
        event.name === 'PEER_RESPONSE' &&
        event.messageName === 'GET_VALUE' &&
        event.record &&
        equals(event.record.key, key)
      ) {
        count++
        yield event.record.value
      }
      if (count > 0)
        quiet = setTimeout(() => stop.abort(), count < STRAGGLERS.several ? STRAGGLERS.fewMs : STRAGGLERS.severalMs)
    }
  } catch (error) {
    signal?.throwIfAborted()
    if (count === 0 && own === undefined) throw error
  } finally {
    clearTimeout(quiet)
  }
}

/** One DHT, as a router. */
function dhtRouting(dht: SingleKadDHT): Required<Routing> {
  return {
    async *findProviders(cid, { signal } = {}) {
      for await (const event of query(dht, (options) => dht.findProviders(cid, options), signal)) {
        if (event.name === 'PROVIDER') yield* event.providers.map(plain)
      }
    },
    async provide(cid, { signal } = {}) {
      try {
        await store(
          `the announcement of ${cid}`,
          'ADD_PROVIDER',
          query(dht, (options) => dht.provide(cid, options), signal),
        )
      } finally {
        // The library would announce it again for as long as it runs, also when the content is long gone.
        await dht.cancelReprovide(cid)
      }
    },
    async findPeer(id, { signal } = {}) {
      const peer = parsePeerId(id)
      for await (const event of query(dht, (options) => dht.findPeer(peer, options), signal)) {
        if (event.name === 'FINAL_PEER') return plain(event.peer)
      }
      throw new HashloomError('ERR_NOT_FOUND', `the DHT does not know the peer ${id}`)
    },
    getRecords: (key, { signal } = {}) => records(dht, key, signal),
    putRecord: (key, record, { signal } = {}) =>
      store(
        'the record',
        'PUT_VALUE',
        query(dht, (options) => dht.put(key, record, options), signal),
      ),
  }
}

/**
 * The node's DHTs and its other routers, as one. Beside the public DHT, the LAN's is told too, but its taking an
 * announcement or a record does not count as success.
 */
export function nodeRouting(dhts: readonly SingleKadDHT[], others: readonly Routing[]): Routing | undefined {
  const all = combineRouting([...dhts.map(dhtRouting), ...others])
  const isLan = (dht: SingleKadDHT): boolean => (dht as unknown as { protocol: string }).protocol.includes('/lan/')
  if (dhts.every(isLan) || !dhts.some(isLan)) return all
  const lan = combineRouting(dhts.filter(isLan).map(dhtRouting))!
  const wide = combineRouting([...dhts.filter((dht) => !isLan(dht)).map(dhtRouting), ...others])!

  async function tell(send: (routing: Routing) => Promise<void>): Promise<void> {
    const [result] = await Promise.allSettled([send(wide), send(lan)])
    if (result.status === 'rejected') throw result.reason
  }
  return {
    ...all,
    provide: (cid, options) => tell((routing) => routing.provide!(cid, options)),
    putRecord: (key, record, options) => tell((routing) => routing.putRecord!(key, record, options)),
  }
}

export async function* closestPeers(dht: SingleKadDHT, id: string, signal?: AbortSignal): AsyncGenerator<PeerInfo> {
  const key = parsePeerId(id).toMultihash().bytes
  for await (const event of query(dht, (options) => dht.getClosestPeers(key, options), signal)) {
    if (event.name === 'FINAL_PEER') yield plain(event.peer)
  }
}

/** The peers that one DHT knows, and would ask first. */
export interface DhtTable {
  /** Which DHT it is, such as `/ipfs/lan/kad/1.0.0`. */
  readonly protocol: string
  /** A peer's bucket is the number of leading bits that its key shares with this node's. */
  readonly peers: { readonly id: string; readonly bucket: number; readonly lastSeen: number }[]
}

interface Contact {
  readonly kadId: Uint8Array
  readonly peerId: object
  readonly lastPing: number
}

export function tableOf(dht: SingleKadDHT): DhtTable {
  // The service's types leave these out.
  const { protocol, routingTable } = dht as unknown as {
    protocol: string
    routingTable: { kb: { localPeer?: Contact; toIterable(): Iterable<Contact> } }
  }
  const own = routingTable.kb.localPeer?.kadId ?? []
  const sharedBits = (key: Uint8Array): number => {
    const index = key.findIndex((byte, at) => byte !== own[at])
    return index < 0 ? key.length * 8 : index * 8 + Math.clz32(key[index]! ^ own[index]!) - 24
  }
  const peers = Array.from(routingTable.kb.toIterable(), ({ kadId, peerId, lastPing }) => ({
    id: String(peerId),
    bucket: sharedBits(kadId),
    lastSeen: lastPing,
  }))
  return { protocol, peers }
}
