import {
  type Blockstore,
  HashloomError,
  type Network,
  type NetworkFactory,
  type PubSub,
  type PubSubMessage,
  type Streams,
} from '@hashloom/interface'
import type { ClosablePubSub } from '../create.ts'
import { peerBroker } from './broker.ts'
import { type HubCounters, MemoryPeer } from './peer.ts'
import { type Medium, type MemoryPeerOptions, peerPubSub } from './pubsub.ts'
import { peerStreams } from './streams.ts'

/** The faults that a memory hub is to have. */
export interface MemoryHubOptions {
  /** Return true to lose a pubsub message on its way to the peer `to`. */
  readonly drop?: ((message: PubSubMessage, to: string) => boolean) | undefined
}

/** `node.network` on a memory hub, which always has pubsub and streams. */
export interface MemoryNetwork extends Network {
  readonly pubsub: PubSub
  readonly streams: Streams
}

/** Joins any number of peers in one process, with no sockets: for tests and examples. */
export interface MemoryHub {
  /** Pubsub alone. It is connected to all others that this method has made. */
  pubsub(options?: MemoryPeerOptions): ClosablePubSub
  /** A whole network. It starts with no peers: `connect` and `disconnect` make the topology, and partitions. */
  network(options?: MemoryPeerOptions): NetworkFactory<MemoryNetwork>
  /** All the traffic so far, for a test to assert on. */
  readonly counters: HubCounters
}

/** Peers in one process, with no sockets. */
export function memoryHub({ drop = () => false }: MemoryHubOptions = {}): MemoryHub {
  const counters: HubCounters = { messages: 0, blocks: 0, streams: 0, streamBytes: 0 }
  const medium: Medium = { counters, drop }
  const peers = new Map<string, MemoryPeer>()
  let made = 0

  function enter(id: string = `peer-${++made}`, blocks?: Blockstore): MemoryPeer {
    if (peers.has(id)) throw new HashloomError('ERR_EXISTS', `the hub has a peer ${id} already`)
    const peer = new MemoryPeer(id, blocks)
    peers.set(id, peer)
    return peer
  }

  function exit(peer: MemoryPeer): void {
    peers.delete(peer.id)
    for (const other of [...peer.links.keys()]) peer.unlink(other, new Error(`${peer.id} has closed`))
  }

  function network(self: MemoryPeer, options: MemoryPeerOptions): MemoryNetwork {
    const pubsub = peerPubSub(self, medium, options, () => exit(self))
    return {
      id: self.id,
      addresses: [`/memory/${self.id}/p2p/${self.id}`],
      async connect(address, { signal } = {}) {
        signal?.throwIfAborted()
        if (peers.get(self.id) !== self) throw new HashloomError('ERR_CLOSED', 'the network is closed')
        const id = /^\/memory\/.+\/p2p\/(.+)$/.exec(address)?.[1]
        if (id === undefined || id === self.id) {
          throw new HashloomError('ERR_INVALID', `${JSON.stringify(address)} is not the address of another peer`)
        }
        const other = peers.get(id)
        if (other === undefined) throw new HashloomError('ERR_UNREACHABLE', `nobody is at ${address}`)
        self.link(other)
        return id
      },
      async disconnect(id) {
        const other = self.neighbour(id)
        if (other !== undefined) self.unlink(other, new Error('the connection was closed'))
      },
      peers: () => [...self.links.keys()].map(({ id }) => id),
      onPeer(listener) {
        self.listeners.add(listener)
        return () => void self.listeners.delete(listener)
      },
      brokers: [peerBroker(self, counters)],
      pubsub,
      streams: peerStreams(self, counters),
      close: () => pubsub.close(),
    }
  }

  return {
    counters,
    pubsub(options = {}) {
      const self = enter(options.id)
      for (const other of peers.values()) if (other !== self && other.blocks === undefined) self.link(other)
      return peerPubSub(self, medium, options, () => exit(self))
    },
    network: (options = {}) => ({ start: async ({ blocks }) => network(enter(options.id, blocks), options) }),
  }
}
