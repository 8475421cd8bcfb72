import type { Replicator } from '@hashloom/interface'
import type { SyncOptions } from '@hashloom/sync'
import type { NodeContext, Part } from '../context.ts'

export interface SyncPartOptions {
  /** The timing of replication. With `false`, databases do not replicate although there is a network. */
  readonly sync?: SyncOptions | false | undefined
}

export type SyncApi = object

export interface SyncShared {
  /** Undefined unless the network has pubsub. */
  readonly replicator: Replicator | undefined
}

export async function syncPart(context: NodeContext): Promise<Part<SyncApi, SyncShared>> {
  const { network, options } = context
  if (!network?.pubsub || options.sync === false) return { api: {}, shared: { replicator: undefined } }
  const { createReplicator } = await import('@hashloom/sync')
  const replicator = createReplicator({
    ...options.sync,
    network: { pubsub: network.pubsub, streams: network.streams, peers: () => network.peers() },
    // A block is stored only once its entry has passed the checks.
    session: (root) => context.reader(root, { store: false }),
  })
  return { api: {}, shared: { replicator } }
}
