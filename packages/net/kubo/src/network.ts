import type { Network, NetworkFactory, PeerEvent, PubSub } from '@hashloom/interface'
import { readBlock } from './blockstore.ts'
import { createClient } from './client.ts'
import { PeerList } from './poll.ts'
import { type KuboPubSubOptions, kuboPubSub } from './pubsub.ts'

/** `node.network` under `kuboNetwork`. Its id, addresses and peers are those of the daemon. */
export interface KuboNetwork extends Network {
  readonly pubsub: PubSub
}

/**
 * A running Kubo as a node's network: its peers, its pubsub, and the blocks that it can fetch. Kubo serves only its own
 * store, so give the node `blocks: kuboBlockstore(address)` too, or peers cannot fetch what it writes.
 */
export function kuboNetwork(address: string | URL, options: KuboPubSubOptions = {}): NetworkFactory<KuboNetwork> {
  const client = createClient(address, options)

  return {
    async start(_context, { signal } = {}) {
      const { Addresses: addresses } = await client.json<{ Addresses: string[] | null }>('id', { signal })
      const pubsub = await kuboPubSub(address, { ...options, signal })
      const stop = new AbortController()
      const listeners = new Set<(event: PeerEvent) => void>()
      const connected = new PeerList((peer, present) => {
        for (const listener of [...listeners]) listener({ type: present ? 'connect' : 'disconnect', peer })
      })

      async function readPeers(): Promise<string[]> {
        const { Peers } = await client.json<{ Peers: { Peer: string }[] | null }>('swarm/peers', {
          signal: stop.signal,
        })
        return (Peers ?? []).map(({ Peer }) => Peer)
      }
      const following = connected.follow(readPeers, options.interval ?? 500, stop.signal)

      return {
        id: pubsub.id,
        addresses: addresses ?? [],
        pubsub,
        brokers: [{ name: client.name, retrieve: (cid, { signal } = {}) => readBlock(client, cid, false, signal) }],
        async connect(target, { signal } = {}) {
          const { Strings } = await client.json<{ Strings: string[] }>('swarm/connect', { args: [target], signal })
          const peer = Strings[0]!.split(' ')[1]!
          connected.set(peer, true)
          return peer
        },
        async disconnect(peer, { signal } = {}) {
          await client.json('swarm/disconnect', { args: [`/p2p/${peer}`], signal })
          connected.set(peer, false)
        },
        peers: () => [...connected.peers],
        onPeer(listener) {
          listeners.add(listener)
          return () => void listeners.delete(listener)
        },
        async close() {
          stop.abort()
          await Promise.all([following, pubsub.close()])
        },
      }
    },
  }
}
