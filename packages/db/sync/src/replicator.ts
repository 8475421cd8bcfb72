import {
  type BlockSession,
  HashloomError,
  type Replica,
  type Replication,
  type ReplicationHooks,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Shared, SyncNetwork, Timing } from './context.ts'
import { Budget } from './flow/budget.ts'
import { Shelf } from './held/shelf.ts'
import { LogReplication } from './log/replication.ts'
import type { ClosedLog, ServedLog, SyncSummary } from './served.ts'

/** The timeouts of replication, in milliseconds, and the limit of a server. */
export interface SyncOptions extends Partial<Timing> {
  /** How many of the databases that are served stay open while they are idle. The default is 128. */
  readonly maxOpen?: number | undefined
}

/** What `createReplicator` takes. */
export interface ReplicatorOptions extends SyncOptions {
  /** A node's network, or any object with a `pubsub`. */
  readonly network: SyncNetwork
  /** Fetches the blocks around `root` from peers. It need not verify or store them. */
  session(root: CID): BlockSession
}

/** A `Replicator` that also serves logs which are closed, and knows who has passed each guard. */
export interface NetworkReplicator {
  (replica: Replica, hooks?: ReplicationHooks): Promise<Replication>
  /** Lets peers find a log while it is closed. It is opened when it differs from a peer's, or a peer asks for it. */
  serve(address: string, log: ClosedLog): Promise<ServedLog>
  /** Sums over all logs. */
  summary(): Promise<SyncSummary>
  /** Whether a connected peer has passed the guard of a log, as the log is now. False if there is no guard. */
  proved(peer: string, address: string): Promise<boolean>
  /** The connected peers that had passed it when they were last judged. */
  provedPeers(address: string): string[]
}

/** Replicates any number of logs over one network. Call it with a stored log, or give it to `createDatabases`. */
export function createReplicator(options: ReplicatorOptions): NetworkReplicator {
  const { network, session, timeout = 30_000, retryDelay = 500, announceInterval = 30_000, maxOpen = 128 } = options
  const timing = { timeout, retryDelay, announceInterval }
  for (const [name, ms] of Object.entries(timing)) {
    // The longest wait is 256 retry delays, and a timer holds 2^31 ms.
    if (typeof ms !== 'number' || !(ms > 0 && ms <= 2 ** 22)) {
      throw new HashloomError('ERR_INVALID', `${name} is a number of milliseconds, from 1 up to an hour, not ${ms}`)
    }
  }
  if (!Number.isSafeInteger(maxOpen) || maxOpen < 0) {
    throw new HashloomError('ERR_INVALID', `maxOpen is a number of databases, not ${maxOpen}`)
  }
  if (typeof network?.pubsub?.subscribe !== 'function') {
    throw new HashloomError('ERR_INVALID', 'replication needs a network with pubsub')
  }
  const lazyTopics = Boolean(network.streams && network.peers && network.onPeer && network.pubsub.onSubscriber)
  let tickets = 1
  const shared: Shared = { ...timing, network, session, lazyTopics, budget: new Budget(), nextTicket: () => ++tickets }
  const shelf = new Shelf(shared, maxOpen)

  async function replicate(replica: Replica, hooks?: ReplicationHooks): Promise<Replication> {
    const { address } = replica
    if (hooks?.guard && !network.streams) {
      throw new HashloomError('ERR_UNSUPPORTED', `${address} is private, which needs a network with streams to peers`)
    }
    if (shelf.get(address)?.open) throw new HashloomError('ERR_EXISTS', `${address} replicates already`)
    const holding = shelf.hold(address)
    const replication = new LogReplication(shared, replica, hooks, holding)

    async function end(served: boolean): Promise<void> {
      if (holding.open !== replication) return replication.close()
      const { busy } = replication
      holding.detach()
      const ends = [replication.close()]
      // What was under way cannot be taken up again, so the peers forget the log and find it anew.
      if (!served || busy) ends.push(shelf.unlist(holding))
      if (served && busy) ends.push(shelf.list(holding))
      await Promise.all(ends)
    }

    try {
      holding.attach(replication)
      await replication.start(() => shelf.list(holding))
    } catch (error) {
      await end(holding.closed !== undefined).catch(() => {})
      throw error
    }
    return {
      peers: replication.peers,
      synced: (given) => replication.synced(given),
      status: () => replication.status(),
      keep: (keeper) => replication.keep(keeper),
      stop: () => end(false),
      close: () => end(holding.closed !== undefined),
    }
  }

  async function serve(address: string, log: ClosedLog): Promise<ServedLog> {
    const holding = shelf.hold(address)
    if (holding.closed) throw new HashloomError('ERR_EXISTS', `${address} is served already`)
    holding.closed = log
    async function close(): Promise<void> {
      if (holding.closed !== log) return
      holding.closed = undefined
      await Promise.all([holding.open || shelf.unlist(holding), shelf.waker.release(holding)])
    }
    await shelf.list(holding).catch(async (error) => {
      await close()
      throw error
    })
    // One that cannot be opened is still served, so that peers are told why.
    const waking = log.stayOpen || shelf.waker.roomy ? holding.wake() : shelf.wakeForTopic(holding)
    waking.catch(() => {})
    return {
      wake: () => holding.wake(),
      refresh: () => holding.refresh(),
      close,
    }
  }

  return Object.assign(replicate, {
    serve,
    summary: () => shelf.summary(),
    proved: async (peer: string, address: string) =>
      (await shelf
        .get(address)
        ?.proved(peer)
        .catch(() => false)) ?? false,
    provedPeers: (address: string) =>
      [...(shelf.get(address)?.pairings.values() ?? [])]
        .filter(({ memory }) => memory.member !== undefined)
        .map(({ peer }) => peer),
  })
}
