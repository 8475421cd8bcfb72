import { type BlockSession, HashloomError, type PeerStream, type Replicator } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Shared, SyncNetwork, Timing } from './context.ts'
import { Budget } from './flow/budget.ts'
import { Scope } from './flow/scope.ts'
import { LogReplication } from './replication.ts'
import { Channel } from './stream/channel.ts'
import { PROTOCOL } from './stream/frames.ts'

/** The timeouts of replication, in milliseconds. */
export interface SyncOptions extends Partial<Timing> {}

/** What `createReplicator` takes. */
export interface ReplicatorOptions extends SyncOptions {
  /** A node's network, or any object with a `pubsub`. */
  readonly network: SyncNetwork
  /** Fetches the blocks around `root` from peers. It need not verify or store them. */
  session(root: CID): BlockSession
}

/** Replicates any number of logs over one network. Call it with a stored log, or give it to `createDatabases`. */
export function createReplicator(options: ReplicatorOptions): Replicator {
  const { network, session, timeout = 30_000, retryDelay = 500, announceInterval = 30_000 } = options
  const timing = { timeout, retryDelay, announceInterval }
  for (const [name, ms] of Object.entries(timing)) {
    // The longest wait is 256 retry delays, and a timer holds 2^31 ms.
    if (typeof ms !== 'number' || !(ms > 0 && ms <= 2 ** 22)) {
      throw new HashloomError('ERR_INVALID', `${name} is a number of milliseconds, from 1 up to an hour, not ${ms}`)
    }
  }
  if (typeof network?.pubsub?.subscribe !== 'function') {
    throw new HashloomError('ERR_INVALID', 'replication needs a network with pubsub')
  }
  const shared: Shared = { ...timing, network, session, budget: new Budget() }
  const open = new Map<string, LogReplication>()
  /** While any log is open: what its streams live in, and what stops serving them. */
  let serving: Promise<(() => Promise<void>) | undefined> = Promise.resolve(undefined)

  async function accept(stream: PeerStream, parent: Scope): Promise<void> {
    await parent.within(async (scope) => {
      const channel = new Channel(stream, scope, shared.budget)
      const cancel = scope.after(timeout, () => scope.end())
      const hello = await channel.next()
      if (hello?.type !== 'hello') return
      const replication = open.get(hello.address)
      if (replication) {
        cancel()
        return replication.serve(channel, hello.ticket)
      }
      await channel.send({ type: 'absent' })
      // An abort now could overtake the frame. The follower ends the stream.
      while (await channel.next());
    })
  }

  /** Serves the protocol exactly while a log is open. */
  function adjust(): Promise<unknown> {
    serving = serving
      .catch(() => undefined)
      .then(async (stop) => {
        if (open.size === 0) return void (await stop?.())
        if (stop || !network.streams) return stop
        const scope = new Scope()
        const unhandle = await network.streams.handle(PROTOCOL, (stream) => accept(stream, scope))
        return () => {
          scope.end()
          return unhandle()
        }
      })
    return serving
  }

  return async (replica, hooks) => {
    const { address } = replica
    if (hooks?.guard) throw new HashloomError('ERR_UNSUPPORTED', `${address} is private, and cannot replicate here`)
    if (open.has(address)) throw new HashloomError('ERR_EXISTS', `${address} replicates already`)
    const replication = new LogReplication(shared, replica)
    async function close(): Promise<void> {
      if (open.get(address) === replication) open.delete(address)
      await replication.close()
      await adjust()
    }
    open.set(address, replication)
    try {
      await adjust()
      await replication.start()
    } catch (error) {
      await close().catch(() => {})
      throw error
    }
    return { synced: (abort) => replication.synced(abort), status: () => replication.status(), close }
  }
}
