import { httpNetwork } from '@hashloom/exchange'
import { HashloomError, type Network, type NetworkContext, type PubSub, type Streams } from '@hashloom/interface'
import { libp2pPubSub } from '@hashloom/pubsub'
import type { Libp2p, ServiceMap } from '@libp2p/interface'
import { parsePeerId } from './addresses.ts'
import { type Bitswap, type BitswapOptions, startBitswap } from './bitswap/bitswap.ts'
import { connectionsOf } from './connections.ts'
import { dhtsOf, nodeRouting } from './dht.ts'
import type { DenyList } from './gate.ts'
import { createInspector, type Inspector } from './inspect.ts'
import { keepGossiping } from './mend.ts'
import type { CommonOptions, PresetServices } from './options.ts'
import { createPeering, type Peering } from './peering.ts'
import type { Speaking } from './reach/introductions.ts'
import { watchLimits } from './reach/limits.ts'
import { providerSeeker } from './seek.ts'
import { libp2pStreams } from './streams.ts'
import type { Bandwidth, BandwidthFilter } from './traffic/bandwidth.ts'

/** `node.network` under `libp2pNetwork`. */
export interface Libp2pNetwork<Services extends ServiceMap = PresetServices> extends Network {
  /** For an application's own protocols and peer events. */
  readonly libp2p: Libp2p<Services>
  readonly pubsub: PubSub
  readonly streams: Streams
  /** The wants and counts of the block exchange. */
  readonly bitswap: Bitswap
  /** The peers to stay connected to, which can be changed while the node runs. */
  readonly peering: Peering
  /** Connections, addresses and routing tables, as plain data. */
  readonly inspect: Inspector
  /** The peers and ranges that are never talked to. Undefined with your own node. */
  readonly denied?: DenyList | undefined
  /** The option of this name: the relays through which this node can be dialled once it has reached them. */
  readonly relays?: readonly string[] | undefined
  /** The traffic so far. Undefined with your own node. */
  readonly bandwidth?: ((filter?: BandwidthFilter) => Bandwidth) | undefined
}

export interface Lifecycle {
  readonly bitswap?: Pick<BitswapOptions, 'recycle' | 'download' | 'settled'>
  readonly extras?: Pick<Libp2pNetwork, 'denied' | 'bandwidth' | 'relays' | 'rendezvous'>
  /** Called once every protocol is served, so that no early peer finds one missing. */
  start?(network: Speaking, closing: AbortSignal): Promise<void>
  stop?(): Promise<void>
}

const ENOUGH_PEERS = 4
const BOOTSTRAP_MS = 30_000

/** Puts Bitswap, pubsub, routing and peering on a libp2p node. */
export async function attach<Services extends ServiceMap>(
  libp2p: Libp2p<Services>,
  context: NetworkContext,
  options: CommonOptions,
  lifecycle: Lifecycle = {},
): Promise<Libp2pNetwork<Services>> {
  const http = await httpNetwork({ ...options, pubsub: undefined }).start(context)
  const pubsub = libp2pPubSub(libp2p, options.pubsub)
  const closing = new AbortController()
  const connections = connectionsOf(libp2p, closing.signal)
  const streams = libp2pStreams(libp2p)
  const routing = nodeRouting(dhtsOf(libp2p), http.routing ? [http.routing] : [])
  function tag(peer: string, name: string, value: number | undefined): void {
    // If the tag is lost and the connection with it, the peer is dialled or introduced again.
    libp2p.peerStore
      .merge(parsePeerId(peer), { tags: { [name]: value === undefined ? undefined : { value } } })
      .catch(() => {})
  }
  const peering = createPeering(connections, (peer, named) => tag(peer, 'named', named ? 100 : undefined))
  let bitswap: Bitswap | undefined
  let bootstrapping: ReturnType<typeof setInterval> | undefined
  let closed: Promise<void> | undefined

  function bootstrap(): void {
    if (connections.peers().length >= ENOUGH_PEERS) return
    void Promise.allSettled((options.bootstrap ?? []).map((address) => connections.connect(address)))
  }

  async function close(): Promise<void> {
    closing.abort(new HashloomError('ERR_CLOSED', 'the network is closed'))
    clearInterval(bootstrapping)
    peering.close()
    try {
      await Promise.all([pubsub.close(), bitswap?.close()])
    } finally {
      await lifecycle.stop?.()
    }
  }

  try {
    bitswap = await startBitswap({
      network: { ...connections, streams },
      blocks: context.blocks,
      ...lifecycle.bitswap,
      hashers: context.hashers,
      whyLost: watchLimits(libp2p, closing.signal),
      seek: routing && providerSeeker(libp2p, routing),
    })
    await lifecycle.start?.({ ...connections, streams, pubsub }, closing.signal)
    keepGossiping(libp2p, closing.signal)
    for (const address of options.peers ?? []) peering.add(address)
    if (options.bootstrap?.length) bootstrapping = setInterval(bootstrap, BOOTSTRAP_MS)
    bootstrap()
  } catch (error) {
    await Promise.allSettled([close()])
    throw error
  }

  return {
    ...connections,
    ...lifecycle.extras,
    get addresses() {
      return libp2p.getMultiaddrs().map(String)
    },
    libp2p,
    pubsub,
    streams,
    routing,
    bitswap,
    peering,
    favour(peer) {
      tag(peer, 'favoured', 50)
      return () => tag(peer, 'favoured', undefined)
    },
    inspect: createInspector(libp2p, streams),
    brokers: [bitswap, ...http.brokers],
    close() {
      closed ??= close()
      return closed
    },
  }
}
