import type { Database } from '@hashloom/database'
import type { SessionOptions } from '@hashloom/exchange'
import {
  type BlockSession,
  type Blockstore,
  HashloomError,
  type Network,
  type NetworkFactory,
} from '@hashloom/interface'
import { localSession } from '@hashloom/interface/internal'
import type { CID } from 'multiformats/cid'
import type { NodeContext, Part } from '../context.ts'
import { type NodeAnnouncer, startAnnouncing } from './network-announce.ts'
import type { KeepOptions } from './network-keep.ts'
import { trackSessions } from './network-sessions.ts'

/** What `node.network` may be, and what it is when no network is given. */
export type AnyNetwork = Network | undefined
export type NoNetwork = undefined

export interface NetworkPartOptions<N extends AnyNetwork> {
  /** Such as `libp2pNetwork()`. The node starts it and closes it. Omit it for none. */
  readonly network?: NetworkFactory<N & Network> | undefined
  /** A read fails when nothing has come from the network for this many milliseconds. The default is 30,000. */
  readonly fetchTimeout?: number | undefined
  /** Milliseconds between announcements of the pinned roots, with routing on. The default is 22 hours; 0 announces nothing. */
  readonly announceInterval?: number | undefined
}

export interface NodeBlocks extends Blockstore {
  /** Reads blocks that belong together, such as those under `root`, from the same few sources. Close it afterwards. */
  session(root: CID, options?: SessionOptions): BlockSession
}

export interface NetworkApi<N extends AnyNetwork> {
  readonly network: N
  /** `get` fetches a block that is missing, if there is a network. All else is local. */
  readonly blocks: NodeBlocks
  /** Undefined unless the network has a router that takes announcements. */
  readonly announcer: NodeAnnouncer | undefined
  /**
   * Opens a database or drive of any type and, until it is closed, also fetches all that its entries link to: so that
   * this node can serve the whole of it while its writers are away.
   */
  keep(address: string, options?: KeepOptions): Promise<Database>
}

export interface NetworkShared {
  /** Tells the routers in the background that this node has `root`. With no routing it does nothing. */
  announce(root: CID): void
  readonly network: Network | undefined
  /** Reads the blocks under `root`. Close it when the operation ends. */
  readonly reader: NodeBlocks['session']
  /** The roots of the readers that are open. */
  reading(): CID[]
}

export async function networkPart(context: NodeContext): Promise<Part<NetworkApi<AnyNetwork>, NetworkShared>> {
  const { repository } = context
  const { network: factory, hashers, fetchTimeout } = context.options
  let network: Network | undefined
  let store = repository.blocks
  let openSession: NodeBlocks['session'] = () => localSession(repository.blocks)

  if (factory !== undefined) {
    if (typeof factory?.start !== 'function') {
      throw new HashloomError('ERR_INVALID', 'network must be the result of a function such as libp2pNetwork()')
    }
    const { createExchange } = await import('@hashloom/exchange')
    const started = await factory.start({
      blocks: repository.blocks,
      datastore: repository.datastore,
      privateKey: () => context.selfKey(),
      hashers,
    })
    context.onClose(() => started.close())
    const exchange = createExchange({
      blocks: repository.blocks,
      brokers: started.brokers,
      hashers,
      timeout: fetchTimeout,
      lease: () => repository.lease(),
    })
    // Parts that close earlier may be waiting for a block. A failure is reported by the step below.
    context.closing.addEventListener('abort', () => exchange.close().catch(() => {}))
    context.onClose(() => exchange.close())
    network = started
    store = exchange.blocks
    openSession = exchange.session
  }
  const { session, reading } = trackSessions(openSession)

  const blocks: NodeBlocks = {
    get: (cid, options) => store.get(cid, options),
    put: (cid, bytes, options) => store.put(cid, bytes, options),
    putMany: (list, options) => store.putMany(list, options),
    has: (cid, options) => store.has(cid, options),
    delete: (cid, options) => store.delete(cid, options),
    cids: (options) => store.cids(options),
    recycle: (bytes) => repository.blocks.recycle?.(bytes),
    session,
  }
  const announcer = await startAnnouncing(context, network)
  return {
    api: {
      network,
      blocks,
      announcer,
      keep: async (address, options) => (await import('./network-keep.ts')).keep(context, address, options),
    },
    shared: { network, reader: session, reading, announce: (root) => announcer?.announce(root) },
  }
}
