import { HashloomError, type PeerInfo, type Routing } from '@hashloom/interface'
import type { Libp2p, PeerInfo as Libp2pPeerInfo } from '@libp2p/interface'
import type { QueryEvent, SingleKadDHT } from '@libp2p/kad-dht'
import { parsePeerId, withoutPeer } from './addresses.ts'

const QUERY_TIMEOUT_MS = 120_000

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
): AsyncGenerator<QueryEvent> {
  outer?.throwIfAborted()
  // A DHT with an empty table would wait for its first peer. Callers have their own ways to try again.
  if (dht.routingTable.size === 0) return
  const stop = new AbortController()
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

/** One DHT, as a router. */
export function dhtRouting(dht: SingleKadDHT): Required<Routing> {
  return {
    async *findProviders(cid, { signal } = {}) {
      for await (const event of query(dht, (options) => dht.findProviders(cid, options), signal)) {
        if (event.name === 'PROVIDER') yield* event.providers.map(plain)
      }
    },
    provide: (cid, { signal } = {}) =>
      store(
        `the announcement of ${cid}`,
        'ADD_PROVIDER',
        query(dht, (options) => dht.provide(cid, options), signal),
      ),
    async findPeer(id, { signal } = {}) {
      const peer = parsePeerId(id)
      for await (const event of query(dht, (options) => dht.findPeer(peer, options), signal)) {
        if (event.name === 'FINAL_PEER') return plain(event.peer)
      }
      throw new HashloomError('ERR_NOT_FOUND', `the DHT does not know the peer ${id}`)
    },
    async *getRecords(key, { signal } = {}) {
      for await (const event of query(dht, (options) => dht.get(key, options), signal)) {
        if (event.name === 'VALUE') yield event.value
      }
    },
    putRecord: (key, record, { signal } = {}) =>
      store(
        'the record',
        'PUT_VALUE',
        query(dht, (options) => dht.put(key, record, options), signal),
      ),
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
