import type { AbortOptions } from './abort.ts'

// What an access controller, or a keeper, adds to the replication of a log. Peers are named by their peer id.

/** What a proof answers. It holds for one log on one stream. */
export interface Challenge {
  /** The peer that gives the proof. */
  readonly prover: string
  /** The peer that checks it. */
  readonly verifier: string
  /** Random bytes, chosen by the verifier. */
  readonly nonce: Uint8Array
}

/** Why a guard does not let a peer read. */
export interface GuardRefusal {
  /** A sentence, which the peer shows in its status. */
  readonly reason: string
  /** All that the peer is sent, up to 256 KiB. Its guard gets them in `refused`. */
  readonly blocks?: readonly Uint8Array[] | undefined
}

/** A peer whose proof is good. */
export interface GuardPass {
  /** Who it has proved to be, in the guard's own terms. */
  readonly member: string
  /** Called after each change of the log, before anything more is sent. Undefined means that the pass still holds. */
  recheck(): Promise<GuardRefusal | undefined>
}

/** Keeps a log from all but the peers that prove that they may read it. Such a log is on no topic. */
export interface ReplicaGuard {
  /** This node's proof, up to 256 KiB. While a peer refuses it, it is made again after each change of the log. */
  prove(challenge: Challenge): Promise<Uint8Array>
  /** Judges bytes from anybody. A proof that was refused is judged again after each change of the log. */
  check(proof: Uint8Array, challenge: Challenge): Promise<GuardPass | GuardRefusal>
  /** Whether entries are taken from a peer that has not passed, as a joiner must. By default they are. */
  takesFromAnybody?(): Promise<boolean>
  /** A peer has refused this node. Nothing in the refusal is checked, and the peer may be anybody. */
  refused?(refusal: GuardRefusal, peer: string): void | Promise<void>
}

/** Lets a follower start from something other than the history, such as a snapshot. */
export interface ReplicaOpening {
  /** What this replica starts from, up to 64 KiB. It goes with each request for entries. */
  describe(): Promise<Uint8Array>
  /**
   * What a follower needs before it can take entries from here, in parts of up to 2 MiB, or nothing if entries will do.
   * `base` is what it has described, and is empty if it does not trust this node yet. `have` are entries that it holds,
   * and `to` is its peer id.
   */
  give(
    base: Uint8Array,
    have: readonly string[],
    options: { readonly to?: string } & AbortOptions,
  ): AsyncIterable<Uint8Array>
  /** Checks and stores what a peer gives. The peer is slowed to the pace of reading. Afterwards entries are asked for. */
  take(parts: AsyncIterable<Uint8Array>, options: { readonly from: string } & AbortOptions): Promise<void>
}

/** The Hashloom peers that replicate one log with this node. With a guard, those that have passed it and that let this node read. */
export interface ReplicaPeers {
  /** Their peer ids. */
  list(): string[]
  /** The `member` of a peer's pass, as of the log now. Undefined if it has none. */
  member(peer: string): Promise<string | undefined>
  /** Sends up to 256 KiB, once and in order, and resolves to false if that peer is not there. Nothing is stored. */
  send(peer: string, kind: string, data: Uint8Array): Promise<boolean>
  /** Hears the messages of one kind. Returns the function that ends this. */
  listen(kind: string, listener: (data: Uint8Array, peer: string) => void | Promise<void>): () => void
  /** Called when a peer enters or leaves the list. Returns the function that ends this. */
  onChange(listener: (peer: string, present: boolean) => void): () => void
  /** Proves again to the peers that have refused this node, and judges the others again, as after a change of the log. */
  refresh(): void
}

/** How far a keeper is with the content that entries link to. */
export interface ContentReport {
  /** The links whose content is not all here yet. */
  readonly lacking: number
  /** Why it cannot keep content at all, such as that the links are encrypted. */
  readonly problem?: string | undefined
  /** The code of the error that the problem makes at a peer, such as ERR_QUOTA. */
  readonly code?: `ERR_${string}` | undefined
}

/** Fetches what the entries of a log link to. Its reports go to the peers. */
export interface ContentKeeper {
  /** Must count the links of every entry that was applied before the call. */
  report(): ContentReport | Promise<ContentReport>
  /** Calls `listener` when the report may have changed. Returns the function that ends this. */
  onChange(listener: () => void): () => void
}

/** Linked content, counted in links, as `status()` gives it. */
export interface ContentStatus {
  /** The peers that keep it. */
  readonly keepers: readonly string[]
  /** What the keeper that is furthest behind has not got yet, of the entries that it has. */
  readonly unsent: number
  /** What this node has not got yet, if it is a keeper. */
  readonly pending: number
  /** Why this node, or else one of the keepers, cannot keep content. */
  readonly problem: string | undefined
}

/** The entries that have come since a replica last fell behind, and those with the ones that it still lacks. */
export interface ReplicationProgress {
  /** `total` less `done` is the status's `pending`. */
  readonly entries: { readonly done: number; readonly total: number }
  /** Of their blocks. `total` is an estimate until the sender has measured it, which takes a second or two. */
  readonly bytes: { readonly done: number; readonly total: number }
}

/** What an access controller adds to the replication of its log. */
export interface ReplicationHooks {
  /** Without one, any peer that knows the address can read the log. */
  readonly guard?: ReplicaGuard | undefined
  /** Without one, a follower is sent the whole history. */
  readonly opening?: ReplicaOpening | undefined
  /** Called when replication starts, before any peer is met. What it returns is called when replication stops. */
  start?(peers: ReplicaPeers): (() => void) | undefined
}
