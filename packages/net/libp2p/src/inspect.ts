import { type AbortOptions, HashloomError, type PeerInfo, type Streams } from '@hashloom/interface'
import { publicKeyToProtobuf } from '@libp2p/crypto/keys'
import type { Libp2p } from '@libp2p/interface'
import { equals } from 'multiformats/bytes'
import { parsePeerId, withoutPeer } from './addresses.ts'
import { closestPeers, type DhtTable, dhtsOf, tableOf } from './dht.ts'

/** One open connection. A peer may have several. */
export interface ConnectionInfo {
  /** The id of the peer at the other end. */
  readonly peer: string
  /** The other end's multiaddr, without the peer id. */
  readonly address: string
  /** `inbound` if the peer dialled this node. */
  readonly direction: 'inbound' | 'outbound'
  /** False through a relay. */
  readonly direct: boolean
  /** Milliseconds, once measured. */
  readonly latency: number | undefined
  /** The protocol of each open stream. */
  readonly streams: string[]
}

/** What a peer has said about itself. */
export interface PeerDetails extends PeerInfo {
  /** As a libp2p protobuf. */
  readonly publicKey: Uint8Array | undefined
  /** The name and version of its program. */
  readonly agent: string | undefined
  /** The ids of the protocols that it serves. */
  readonly protocols: string[]
}

/** What a network knows, as plain values. */
export interface Inspector {
  /** Those that are open now. */
  connections(): ConnectionInfo[]
  /** The addresses that are listened on, whatever is announced. */
  listening(): string[]
  /** This node, or a peer as it last identified itself. With `wait`, a connected peer is given time to do so. */
  peer(id: string, options?: AbortOptions & { readonly wait?: boolean }): Promise<PeerDetails>
  /** Every peer for which an address is known. */
  addressBook(): Promise<PeerInfo[]>
  /** The milliseconds of one round trip to a connected peer. */
  ping(peer: string, options?: AbortOptions): Promise<number>
  /** One for each DHT that is running. */
  dhtTables(): DhtTable[]
  /** Asks the DHT for the peers whose keys are nearest to that of `peer`. */
  closestPeers(peer: string, options?: AbortOptions): AsyncIterable<PeerInfo>
}

const PING = { protocol: '/ipfs/ping/1.0.0', size: 32, timeout: 10_000 }
const IDENTIFY_WAIT_MS = 2000

export function createInspector(libp2p: Libp2p, streams: Streams): Inspector {
  async function details(id: string): Promise<PeerDetails> {
    const peer = parsePeerId(id)
    const own = peer.equals(libp2p.peerId)
    const known = (await libp2p.peerStore.has(peer)) ? await libp2p.peerStore.get(peer) : undefined
    const key = (own ? libp2p.peerId : (known?.id ?? peer)).publicKey
    const agent = known?.metadata.get('AgentVersion')
    const addresses = own ? libp2p.getMultiaddrs() : (known?.addresses.map(({ multiaddr }) => multiaddr) ?? [])
    return {
      id: String(peer),
      addresses: addresses.map(withoutPeer).sort(),
      publicKey: key && publicKeyToProtobuf(key),
      agent: agent && new TextDecoder().decode(agent),
      protocols: (own ? libp2p.getProtocols() : (known?.protocols ?? [])).toSorted(),
    }
  }

  return {
    connections: () =>
      libp2p.getConnections().map(({ remotePeer, remoteAddr, direction, direct, rtt, streams }) => ({
        peer: String(remotePeer),
        address: withoutPeer(remoteAddr),
        direction,
        direct,
        latency: rtt,
        streams: streams.map(({ protocol }) => protocol).filter(Boolean),
      })),

    listening() {
      // libp2p has no public way to these.
      const { components } = libp2p as unknown as { components: { transportManager: { getAddrs(): never[] } } }
      return components.transportManager.getAddrs().map(withoutPeer)
    },

    async peer(id, { signal, wait = false } = {}) {
      for (const end = Date.now() + IDENTIFY_WAIT_MS; ; await new Promise((resolve) => setTimeout(resolve, 20))) {
        signal?.throwIfAborted()
        const found = await details(id)
        if (!wait || found.agent !== undefined || Date.now() > end) return found
      }
    },

    async addressBook() {
      const others = (await libp2p.peerStore.all()).filter(({ addresses }) => addresses.length > 0)
      return Promise.all([...new Set([libp2p.peerId, ...others.map(({ id }) => id)].map(String))].map(details))
    },

    // The ping service counts whole milliseconds, which on a local network is mostly none.
    async ping(peer, { signal } = {}) {
      const stream = await streams.open(peer, PING.protocol, { signal })
      const abort = (): void => stream.abort(new Error('there was no answer'))
      const timer = setTimeout(abort, PING.timeout)
      signal?.addEventListener('abort', abort)
      try {
        const sent = crypto.getRandomValues(new Uint8Array(PING.size))
        const start = performance.now()
        let received: number[] = []
        await stream.write(sent)
        for await (const chunk of stream) {
          received = [...received, ...chunk.subarray(0, PING.size)]
          if (received.length >= PING.size) break
        }
        const time = performance.now() - start
        if (!equals(sent, Uint8Array.from(received))) throw new HashloomError('ERR_CORRUPT', 'the answer is no echo')
        await stream.end()
        return time
      } catch (error) {
        stream.abort()
        signal?.throwIfAborted()
        throw error
      } finally {
        clearTimeout(timer)
        signal?.removeEventListener('abort', abort)
      }
    },

    dhtTables: () => dhtsOf(libp2p).map(tableOf),

    async *closestPeers(peer, { signal } = {}) {
      for (const dht of dhtsOf(libp2p)) yield* closestPeers(dht, peer, signal)
    },
  }
}
