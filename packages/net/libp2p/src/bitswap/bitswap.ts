import {
  type BlockSource,
  type Hasher,
  hasCode,
  type Network,
  type PeerStream,
  type SourceFinder,
  type Streams,
} from '@hashloom/interface'
import { pushable } from 'it-pushable'
import type { CID } from 'multiformats/cid'
import type { Allowance } from '../traffic/rates.ts'
import { Client } from './client.ts'
import { readFrames } from './frames.ts'
import { BITSWAP_PROTOCOLS, Link } from './link.ts'
import { decodeMessage } from './message.ts'
import { type ServedBlocks, Server } from './server.ts'
import { type BitswapStats, emptyStats } from './stats.ts'

export interface BitswapOptions {
  readonly network: Pick<Network, 'peers' | 'onPeer'> & { readonly streams: Streams }
  /** What is served to peers. */
  readonly blocks: ServedBlocks
  readonly hashers?: readonly Hasher[] | undefined
  /** Connects to peers that provide `cid`. It is called when those that are connected have had time to answer. */
  readonly seek?: ((cid: CID, signal: AbortSignal) => Promise<void>) | undefined
  /** Gets each chunk of a stream once it has been copied. */
  readonly recycle?: ((chunk: Uint8Array) => void) | undefined
  /** The download limit. Not every transport can hold a sender back, so requests wait for it too. */
  readonly download?: Allowance | undefined
  /** File content is sent to a peer only once this has resolved, so that it does not take a route about to be replaced. */
  readonly settled?: ((peer: string, signal: AbortSignal) => Promise<void>) | undefined
  /** The error for what was awaited from a peer that has gone, if more is known than that. */
  readonly whyLost?: ((peer: string) => Error | undefined) | undefined
}

/** What has passed between this node and one peer. */
export interface Ledger {
  /** The size of the blocks served to the peer. */
  readonly bytesSent: number
  /** The size of the blocks that came from it. */
  readonly bytesReceived: number
  /** The blocks in both directions together. */
  readonly blocksExchanged: number
}

/** Fetches blocks from connected peers and serves them the node's own, over Bitswap 1.2.0 or 1.1.0. */
export interface Bitswap extends SourceFinder {
  /** The counts since the start, over all peers. */
  stats(): BitswapStats
  /** What this node wants, or what `peer` wants from it. */
  wantlist(peer?: string): CID[]
  /** The connected peers that have spoken Bitswap. */
  partners(): string[]
  /** The counts for the peer with this id. */
  ledger(peer: string): Ledger
  /** Stops fetching and serving. Closing the network does this. */
  close(): Promise<void>
}

const SEEK_DELAY_MS = 500
const MAX_SEEK_PAUSE_MS = 60_000
const RECHECK_MS = 250
const RECHECKS = 256

/** Bitswap, in both directions, over any network that has streams. */
export async function startBitswap(options: BitswapOptions): Promise<Bitswap> {
  const { network, blocks, hashers, seek, recycle } = options
  const stats = emptyStats()
  const client = new Client(hashers, stats, options.download)
  const peers = new Map<string, { readonly link: Link; readonly server: Server; readonly inbound: Set<PeerStream> }>()
  const partners = new Set<string>()
  let rechecking: Promise<unknown> | undefined

  function connected(peer: string): void {
    if (peers.has(peer)) return
    const link = new Link(peer, network.streams, options.settled)
    peers.set(peer, { link, server: new Server(link, blocks, stats), inbound: new Set() })
    client.connected(link)
  }

  function disconnected(peer: string): void {
    const state = peers.get(peer)
    peers.delete(peer)
    partners.delete(peer)
    state?.link.close()
    for (const stream of state?.inbound ?? []) stream.abort()
    client.disconnected(peer, options.whyLost?.(peer))
  }

  async function read(stream: PeerStream): Promise<void> {
    // A stream can come before the news of its connection.
    if (!peers.has(stream.peer) && network.peers().includes(stream.peer)) connected(stream.peer)
    const state = peers.get(stream.peer)
    if (state === undefined) return stream.abort()
    const { link, server, inbound } = state
    if (!partners.has(link.peer)) link.prepare()
    partners.add(link.peer)
    if (!link.speaks) {
      link.speaks = true
      client.connected(link)
    }
    inbound.add(stream)
    const copied = (chunk: Uint8Array, unfinished: boolean): void => {
      if (unfinished) link.arriving(chunk.length)
      recycle?.(chunk)
    }
    try {
      for await (const frame of readFrames(stream, link.budget, copied)) {
        const message = decodeMessage(frame)
        stats.messagesReceived++
        server.receive(message)
        await client.receive(link, message)
      }
      await stream.end()
    } catch (error) {
      if (hasCode(error, 'ERR_CORRUPT') || hasCode(error, 'ERR_LIMIT')) stats.messagesRefused++
      else client.repeat(link.peer)
      throw error
    } finally {
      inbound.delete(stream)
    }
  }

  const handled: (() => Promise<void>)[] = []
  const unhandle = (): Promise<unknown> => Promise.all(handled.map((stop) => stop()))
  try {
    for (const protocol of BITSWAP_PROTOCOLS) handled.push(await network.streams.handle(protocol, read))
  } catch (error) {
    client.close()
    await unhandle()
    throw error
  }
  const unlisten = network.onPeer(({ type, peer }) => (type === 'connect' ? connected(peer) : disconnected(peer)))
  for (const peer of network.peers()) connected(peer)
  const timer = setInterval(() => {
    const waiting = [...peers.values()].filter(({ server }) => server.waiting)
    rechecking ??= Promise.all(waiting.map(({ server }) => server.recheck(Math.ceil(RECHECKS / waiting.length)))).then(
      () => {
        rechecking = undefined
      },
    )
  }, RECHECK_MS)

  return {
    name: 'bitswap',

    async *find(cid, { signal }) {
      signal.throwIfAborted()
      const found = pushable<BlockSource>({ objectMode: true })
      const unwatch = client.watch(cid, (peer) => found.push(client.source(peer)))
      const stop = new AbortController()
      let pause: ReturnType<typeof setTimeout> | undefined
      const look = (after: number): void => {
        if (seek === undefined || stop.signal.aborted) return
        // Whether routing failed or found nothing, it may do better later; and peers may still connect.
        const again = (): void => look(Math.min(Math.max(after, SEEK_DELAY_MS) * 2, MAX_SEEK_PAUSE_MS))
        pause = setTimeout(() => seek(cid, stop.signal).then(again, again), after)
      }
      const end = (): void => {
        unwatch()
        clearTimeout(pause)
        stop.abort(signal.reason)
        found.end()
      }
      signal.addEventListener('abort', end)
      look(peers.size === 0 ? 1 : SEEK_DELAY_MS)
      try {
        yield* found
        signal.throwIfAborted()
      } finally {
        signal.removeEventListener('abort', end)
        end()
      }
    },

    stats: () => ({ ...stats }),
    wantlist: (peer) => (peer === undefined ? client.wantlist() : (peers.get(peer)?.server.wantlist() ?? [])),
    partners: () => [...partners],
    ledger(peer) {
      const { bytesSent = 0, bytesReceived = 0, blocksExchanged = 0 } = peers.get(peer)?.link ?? {}
      return { bytesSent, bytesReceived, blocksExchanged }
    },

    async close() {
      clearInterval(timer)
      unlisten()
      client.close()
      await unhandle()
      const servers = [...peers.values()].map(({ server }) => server)
      for (const peer of [...peers.keys()]) disconnected(peer)
      await Promise.all([rechecking, ...servers.map((server) => server.idle())])
    },
  }
}
