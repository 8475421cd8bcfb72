import type { NetworkReplicator } from '@hashloom/sync'
import type { Context } from '../context.ts'

export async function syncPart(context: Context<'network' | 'reader'>): Promise<NetworkReplicator | undefined> {
  const { network, options } = context
  if (!network?.pubsub || options.sync === false) return undefined
  const { createReplicator } = await import('@hashloom/sync')
  return createReplicator({
    ...options.sync,
    network: {
      pubsub: network.pubsub,
      streams: network.streams,
      peers: () => network.peers(),
      rendezvous: network.rendezvous?.bind(network),
      favour: network.favour?.bind(network),
      onPeer: (listener) => network.onPeer(listener),
    },
    // A block is stored only once its entry has passed the checks.
    session: (root) => context.reader(root, { store: false, scope: null }),
  })
}
