import type { BlockSession, PubSub, Replica, Streams } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Budget } from './flow/budget.ts'
import type { Precedence } from './flow/precedence.ts'
import type { Bell, Scope } from './flow/scope.ts'
import type { Progress } from './progress.ts'

/** As much of a `Network` as replication uses. */
export interface SyncNetwork {
  /** Finds the peers of a log, and tells those without a stream of new heads. */
  readonly pubsub: PubSub
  /** Carry entries in bulk. Without them, entries are fetched one by one through `session`. */
  readonly streams?: Streams | undefined
  /** The connected peers. Only for the status. */
  peers?(): readonly string[]
}

export interface Timing {
  /** How long a peer may stay silent when it owes an answer. The default is 30,000 ms. */
  readonly timeout: number
  /** The pause before the first retry. Later ones double, up to 64 times this. The default is 500 ms. */
  readonly retryDelay: number
  /** How often heads are announced again to peers that have only pubsub, which can lose them. Default 30,000 ms. */
  readonly announceInterval: number
}

/** What all logs of a node share. */
export interface Shared extends Timing {
  readonly network: SyncNetwork
  readonly budget: Budget
  readonly session: (root: CID) => BlockSession
}

/** What the parts of one log's replication share. */
export interface Context extends Shared {
  readonly replica: Replica
  readonly scope: Scope
  /** Resolves once whoever opened the log has had the chance to listen for its events. */
  readonly started: Promise<void>
  readonly progress: Progress
  /** Downloads over streams, and walks through the block store, which give way to them. */
  readonly downloads: Precedence
  readonly walks: Precedence
  /** Rings when the log or a peer has changed. */
  readonly changed: Bell
  /** Rings when entries have been left waiting on disk. */
  readonly staged: Bell
  /** Counts the times that the peers were asked for their heads. An answer names the ticket that it is as new as. */
  ticket: number
  /** Runs a task that `close` waits for. A failure before the end of its scope is reported. */
  spawn(scope: Scope, task: () => Promise<unknown>): void
  report(error: unknown, peer?: string): void
}

/** The least time between two announcements, so that a burst of writes shares one. */
export const ANNOUNCE_GAP = 10
