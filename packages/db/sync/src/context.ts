import type {
  BlockSession,
  ContentKeeper,
  Network,
  PeerEvent,
  PubSub,
  Replica,
  ReplicationHooks,
  Streams,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Budget } from './flow/budget.ts'
import type { Runner } from './flow/chore.ts'
import type { Precedence } from './flow/precedence.ts'
import type { Bell, Scope } from './flow/scope.ts'
import type { Progress } from './log/progress.ts'

/** As much of a `Network` as replication uses. */
export interface SyncNetwork {
  /** Finds the peers of a log among those that have no stream for all logs, and tells them of new heads. */
  readonly pubsub: PubSub
  /** Carry entries in bulk. Without them, entries are fetched one by one through `session`. */
  readonly streams?: Streams | undefined
  /** The connected peers. */
  peers?(): readonly string[]
  /** Tells of peers that come and go. Without this and `peers`, every log stays on its topics, to find peers there. */
  onPeer?(listener: (event: PeerEvent) => void): () => void
  /** Has the network find peers for a log, which a relay otherwise does by its topic. */
  readonly rendezvous?: Network['rendezvous']
  /** Is given each peer with which a log is held in common. */
  readonly favour?: Network['favour']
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
  /** Whether neighbours are met, and seen on topics, without joining any. */
  readonly lazyTopics: boolean
  /** Greater than any before, so that an answer from before a log was last opened is not taken for a fresh one. */
  nextTicket(): number
}

/** What the parts of one log's replication share. */
export interface Context extends Shared, Runner {
  readonly replica: Replica
  readonly hooks: ReplicationHooks | undefined
  /** Set while this node keeps the content that entries link to. */
  keeper: ContentKeeper | undefined
  readonly scope: Scope
  /** Resolves once whoever opened the log has had the chance to listen for its events. */
  readonly started: Promise<void>
  readonly progress: Progress
  /** Downloads over streams, and walks through the block store, which give way to them. */
  readonly downloads: Precedence
  readonly walks: Precedence
  /** Rings when the log or a peer has changed. */
  readonly changed: Bell
  /** Call it when entries have been left waiting on disk. */
  staged(): void
  /** Rises each time that the peers are asked for their heads. An answer names the ticket that it is as new as. */
  ticket: number
  report(error: unknown, peer?: string): void
}

/** The least time between two announcements, so that a burst of writes shares one. */
export const ANNOUNCE_GAP = 10
