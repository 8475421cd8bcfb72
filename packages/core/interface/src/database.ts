import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'
import type { BlockReader } from './blocks.ts'
import type { KeyRange } from './datastore.ts'
import type { Identity } from './identity.ts'
import type { Frozen } from './moment.ts'
import type {
  ContentKeeper,
  ContentStatus,
  ReplicaPeers,
  ReplicationHooks,
  ReplicationProgress,
} from './replication.ts'

// A hash is the base58btc text of a block's CID. Entries are ordered by (time, clock id, hash): the greater is newer.

/** The payload of a database entry. */
export interface Operation<Value = unknown> {
  /** What to do, such as 'PUT'. The store type gives it its meaning. */
  readonly op: string
  /** What to do it to, or null. */
  readonly key: unknown
  /** Any value that DAG-CBOR holds, or null. */
  readonly value: Value
}

/** An entry whose signature and identity have been verified. */
export interface DatabaseEntry {
  /** The CID of its block, as base58btc text: `zdpu…`. */
  readonly hash: string
  /** The same for all entries with the same signed bytes. Such entries count once. */
  readonly digest: string
  /** The id of the writer's identity: what a write list holds. */
  readonly author: string
  /** The hash of the writer's identity block. */
  readonly identity: string
  /** Its writer's public key, and its Lamport time: one more than its parents' greatest. */
  readonly clock: { readonly id: string; readonly time: number }
  /** The hashes of its parents. */
  readonly next: readonly string[]
  /** Undefined if the payload is encrypted and the reader is not given the key, as access controllers never are. */
  readonly operation: Operation | undefined
  /** The payload, if it is encrypted. */
  readonly ciphertext?: Uint8Array | undefined
  /** The block as it is stored. */
  readonly bytes: Uint8Array
}

/** Some entries together with all their ancestors. */
export interface Ancestry {
  /** Takes constant time. False for an entry that is not in the log. */
  has(hash: string): Promise<boolean>
}

/** The entries that a replica has applied. Each comes with all its ancestors. */
export interface LogReader {
  /** The entries that no other descends from, newest first. Every log that a database hands out has it. */
  heads?(options?: AbortOptions): Promise<string[]>
  /** Undefined unless the entry is applied. */
  get(hash: string, options?: AbortOptions): Promise<DatabaseEntry | undefined>
  /** `heads` and their ancestors. Rejects with ERR_NOT_FOUND if one of them is not in the log. */
  ancestry(heads: readonly string[], options?: AbortOptions): Promise<Ancestry>
  /** Whether `ancestor` is reached from `hash` through `next`. No entry is its own ancestor. */
  isAncestor(ancestor: string, hash: string, options?: AbortOptions): Promise<boolean>
  /**
   * The entries that are neither in `heads` nor their ancestors, parents first, or only those of them that `author`
   * wrote. Unknown heads are ignored. Reads no block.
   */
  since(
    heads: readonly string[],
    options?: { readonly author?: string | undefined } & AbortOptions,
  ): AsyncIterable<string>
}

/** Local, derived data in key order. Values are whatever DAG-CBOR holds, and each read gives a fresh copy. */
export interface TableReader<Value = unknown> {
  /** Undefined if the table has no such key. */
  get(key: string, options?: AbortOptions): Promise<Value | undefined>
  /** In an encrypted database this scans the whole table, so prefer many small tables to one large one. */
  range(range?: KeyRange, options?: AbortOptions): AsyncIterable<{ readonly key: string; readonly value: Value }>
}

/** Changes land in the commit that moves the heads, and reads see them at once. Await each. */
export interface Table<Value = unknown> extends TableReader<Value> {
  /** Adds a row or replaces it. The value is copied. */
  set(key: string, value: Value): Promise<void>
  /** A key that is absent is no error. */
  delete(key: string): Promise<void>
}

// Store types

/** What an operation does. */
export interface Effect {
  /** The keys that it touches: it becomes a version of each, and a grant for a prefix has to cover them all. */
  readonly keys?: readonly string[]
  /** Set for a form of operation that counts only in a private database, so that replicas of any other stay agreed. */
  readonly private?: boolean
  /** The value that it writes, if any, for the user's `validate`. */
  readonly value?: unknown
}

/** An entry that counts toward the state. */
export interface Version {
  /** The hash of the entry. */
  readonly hash: string
  /** Text that sorts as the entries do. */
  readonly order: string
  /** Its payload, decrypted. */
  readonly operation: Operation
  /** Set if `operation` is one part of the payload, as after a seal: its position in what `Compaction.split` gave. */
  readonly part?: number | undefined
  /** Set if it comes from a seal: its entry is gone, and so are the versions that it had replaced. */
  readonly sealed?: true | undefined
}

/** Bounds are hashes, and one that is not in the log is ERR_NOT_FOUND. Oldest first, unless `reverse`. */
export type EntryRange = Omit<KeyRange, 'prefix'>

/** Which keys to give. */
export interface VersionRange extends KeyRange {
  /** Leaves out the keys whose newest operation is a `DEL`. However many lie side by side, they cost one lookup. */
  readonly skipDeleted?: boolean | undefined
}

/** The state of a database. Entries that do not count, and values that fail `validate`, are left out. */
export interface StoreReader {
  /** All applied entries, also those that do not count. */
  readonly log: LogReader
  /** The newest entry that touches `key`. */
  newest(key: string, options?: AbortOptions): Promise<Version | undefined>
  /** All entries that touch `key`, newest first. */
  versions(key: string, options?: AbortOptions): AsyncIterable<Version>
  /** Each key in the range with its newest version, in key order. */
  keys(range?: VersionRange, options?: AbortOptions): AsyncIterable<Version & { readonly key: string }>
  /** Undefined unless the entry is in the log and counts. */
  entry(hash: string, options?: AbortOptions): Promise<Version | undefined>
  /** The entries that count, in order. */
  entries(range?: EntryRange, options?: AbortOptions): AsyncIterable<Version>
  /** A table that `StoreType.index` keeps. As of earlier heads, its first use replays their entries in memory. */
  table<Value>(name: string): TableReader<Value>
  /** Local choices, such as which indexes to keep. A rebuild leaves them as they are. */
  readonly settings: TableReader
  /** The same state with the values that fail `validate` too. The reader that `append` gives its function has it. */
  unchecked?(): StoreReader
}

/** The state inside a commit. `validate` does not apply here, since other processes may not have it. */
export interface StoreWriter extends StoreReader {
  table<Value>(name: string): Table<Value>
  readonly settings: Table
  /**
   * Keeps these blocks, and all that they link to, in place of what was last kept under `name`: for derived data, which
   * no export carries. They must be leased, or kept already.
   */
  keep(name: string, cids: readonly CID[]): void
  /**
   * Inside `index`: runs `work` once all that the present entry changes has been taken in, in place of what was given
   * before under `name`. A revocation may stop a thousand entries of one key, which then costs one pass and not a thousand.
   */
  later?(name: string, work: () => Promise<void>): Promise<void>
  /** The same state as this process reads it, if it has a `validate`. */
  readonly validated: StoreReader | undefined
}

/** An entry has started to count, or, after a revocation, has stopped. */
export interface StoreChange extends Version {
  /** False if it has stopped. */
  readonly counts: boolean
  /** The keys that it touches. */
  readonly keys: readonly string[]
  /** True if no entry has touched any of them before, so that `index` need not look for their rows. */
  readonly first?: boolean
}

/** A change as `StoreContext.changes` and the `change` event give it. */
export interface WatchedChange extends StoreChange {
  /** Those of `keys` whose newest version this changed. */
  readonly changed: readonly string[]
  /** The id of the entry's writer. */
  readonly author: string
}

/** What a store type builds its methods on: one handle's reads and writes. */
export interface StoreContext extends StoreReader {
  /** The address of the database. */
  readonly address: string
  /** Whether this is a view of earlier heads. */
  readonly past: boolean
  /** The manifest's `meta`. */
  readonly meta: unknown
  /** What the user passed to `open`, for options of the store type's own. */
  readonly options: Readonly<Record<string, unknown>>
  /**
   * Writes one entry for each operation, all in one commit, and resolves to their hashes. They are copied at once, and
   * calls land in the order in which they were made. CIDs in them are kept from collection with all that they link to.
   *
   * A function is called inside the commit, and again if another process got in first, so what it has read still holds.
   */
  append(
    operations: readonly Operation[] | ((state: StoreReader) => Promise<readonly Operation[]>),
    options?: AbortOptions,
  ): Promise<string[]>
  /** Changes tables or settings in one commit, with no entry. `work` may be run more than once. */
  update<Result>(work: (state: StoreWriter) => Promise<Result>, options?: AbortOptions): Promise<Result>
  /** Every change from this call on, by any process or peer. It ends when the database is closed. */
  changes(options?: AbortOptions): AsyncIterable<WatchedChange>
  /** The state as it is now, for several reads that must agree. A view of earlier heads needs none, and has none. */
  moment?(options?: AbortOptions): Promise<StoreReader & Frozen>
  /** The `position` that a moment would have now. It waits for nothing, so it can be asked inside a commit. */
  position?(): Promise<string>
  /** Calls `listener` after each commit, by any process. Returns the function that ends this. A view has none. */
  onCommit?(listener: () => void): () => void
  /** Calls `listener` as the handle starts to close. A write that it makes at once still lands. A view has none. */
  onClose?(listener: () => void): () => void
  /** Raises an `error` event on the database. A view has none. */
  report?(error: Error): void
}

/** A kind of database: what its operations mean, and the methods that its users call. */
export interface StoreType<Api extends object = object> {
  /** The manifest's `type`. */
  readonly type: string
  /** Undefined for an operation that this type does not understand, which then never counts. Must not throw. */
  effect(operation: Operation): Effect | undefined
  /**
   * Keeps tables of the type's own, after `state` has taken the change in. New entries come after their ancestors, in
   * any such order, and an older one may stop or start counting later: the tables must not depend on the order.
   */
  index?(change: StoreChange, state: StoreWriter): Promise<void>
  /** Whether those tables agree with the entries, for `repo verify`. The context is of one moment, and cannot write. */
  verify?(context: StoreContext, options?: AbortOptions): Promise<boolean>
  /** Set it if OrbitDB has no such type. Entries then go without the `refs` that only it uses, and rows are compact. */
  readonly hashloomOnly?: boolean
  /** What supersedes what. Without it, a snapshot or a seal keeps every operation. */
  readonly compaction?: Compaction
  /** Set it if the methods lease all that an operation links to until `append` resolves. It saves a walk over that. */
  readonly leasesLinks?: boolean
  /** Set it if `effect` takes operations that it once did not. An open then finds those that were passed over. */
  readonly rereads?: boolean
  /**
   * Those of its own options whose names ask for protection, such as `password`. With this list, even an empty one, any
   * other such option is refused. Without it the type is taken to honour them.
   */
  readonly protections?: readonly string[]
  /** Runs at each open, before `create`. What it resolves to is added to `context.options`. */
  prepare?(context: StoreContext): Promise<Readonly<Record<string, unknown>> | undefined>
  /** Makes the methods, as a plain object. It is also called for `db.at(heads)`, with a context that cannot write. */
  create(context: StoreContext): Api
}

// Access control

/** Why an entry is not admitted. With `retry` it is staged, and judged again after `AccessContext.retry`. */
export interface Denial {
  /** A sentence for the error or the refusal. */
  readonly reason: string
  /** Set it if a permission may still arrive. */
  readonly retry?: boolean
}

/** The log, and tables of the controller's own. */
export interface AccessReader {
  /** The applied entries. */
  readonly log: LogReader
  /** A table that `AccessController.record` keeps. */
  table<Value>(name: string): TableReader<Value>
  /**
   * Only inside a commit: whether another process has committed meanwhile. This commit is then run again, and what it
   * has read may be a mix of two states, which must not be remembered.
   */
  isStale?(): Promise<boolean>
}

/** The same inside a commit, where the tables can be changed. */
export interface AccessWriter extends AccessReader {
  table<Value>(name: string): Table<Value>
}

/** Decides who may write. Replicas agree only if each answer depends on the entry and the log alone: read no clock. */
export interface AccessController<Api extends object = object> {
  /** Whether an entry may join the log, where its ancestors already are. A string is the reason why not. */
  canAppend(entry: DatabaseEntry, state: AccessReader): Verdict | Promise<Verdict>
  /** As `StoreType.hashloomOnly`: OrbitDB has no such controller. */
  readonly hashloomOnly?: boolean
  /** A quick test, made before an entry with missing ancestors is staged. */
  screen?(author: string): Verdict
  /** A further test of this node's own writes, which binds nobody else. */
  canWrite?(entry: DatabaseEntry, keys: readonly string[], state: AccessReader): Verdict | Promise<Verdict>
  /** Whether the operation is the controller's own, as a grant is. The store type never sees those. */
  owns?(operation: Operation): boolean
  /** Runs once for each admitted entry, in the commit that adds it. */
  record?(entry: DatabaseEntry, state: AccessWriter): Promise<void>
  /** Whether an admitted entry that touches `keys` counts toward the state: as of `within`, if that is given. */
  counts?(entry: DatabaseEntry, keys: readonly string[], state: AccessReader, within?: Ancestry): Promise<boolean>
  /** Those of an entry's `keys` that were erased without its writer knowing. It counts only for the others. */
  erased?(entry: DatabaseEntry, keys: readonly string[], state: AccessReader): Promise<readonly string[]>
  /** The entries for which `counts` may have changed because of one of the controller's own. */
  affected?(entry: DatabaseEntry, state: AccessReader): AsyncIterable<string>
  /** Makes what users find at `db.access`, for each handle of the database. */
  api?(handle: AccessHandle): Api
  /** A guard for readers, an opening in place of the history, and messages between peers. */
  readonly replication?: ReplicationHooks | undefined
  /** Called when the last handle of the database has closed. */
  close?(): Promise<void>
}

/** Only `true` admits an entry. A string is the reason why not. */
export type Verdict = boolean | string | Denial

/** A database that does not exist yet. */
export interface AccessDraft {
  /** The name that it will have. */
  readonly name: string
  /** The `write` option, or else the creator's id. */
  readonly write: readonly string[]
  /** Adds a DAG-CBOR block to the database, and returns its hash. */
  block(value: unknown): Promise<string>
  /** Adds the manifest of a second database, guarded by a fixed list, and returns its hash. */
  database(name: string, type: string, write: readonly string[]): Promise<string>
}

/** One caller's hold on the database. Its reads and writes fail once that caller has closed it. */
export interface AccessHandle {
  /** The committed state. */
  state(options?: AbortOptions): Promise<AccessReader>
  /**
   * Writes entries of the controller's own, signed by the handle's identity and outside payload encryption. `make`
   * runs inside the commit, and again if another process got in first.
   */
  append(make: (state: AccessReader) => Promise<readonly Operation[]>, options?: AbortOptions): Promise<string[]>
  /** A database that the controller has opened, writing with the handle's identity. */
  database(address: string): StoreContext
}

/** What an access controller is opened with. */
export interface AccessContext {
  /** The address of the guarded database. */
  readonly address: string
  /** The hash in the manifest's `/<type>/<hash>`. */
  readonly hash: string
  /** The decoded block with that hash. It may come from anybody, so check its shape. */
  readonly settings: unknown
  /** Fetches and decodes a further block. Call it while opening, and the block is kept with the database. */
  load(hash: string, options?: AbortOptions): Promise<unknown>
  /** Opens a second database, which replicates, closes and is exported with this one. Call it while opening. */
  open(address: string, options?: AbortOptions): Promise<StoreContext>
  /** Judges the entries that were denied with `retry` again. */
  retry(): void
}

/** A kind of access controller, which a manifest names. */
export interface AccessControllerType<Api extends object = object> {
  /** The first segment of the manifest's `accessController`. */
  readonly type: string
  /** Returns the hash that follows it. By default, that of the block `{ type, write }`. */
  create?(draft: AccessDraft): Promise<string>
  /**
   * Whether `signer` may sign a snapshot for the database with these settings, judged without its log. `proof` is
   * what the snapshot carries for this, and may come from anybody. Without it, a view takes only signers that it is given.
   */
  speaksFor?(
    database: Pick<AccessContext, 'address' | 'settings' | 'load'>,
    signer: Identity,
    proof: unknown,
  ): boolean | Promise<boolean>
  /**
   * Whether the blocks of a database with these settings, which may come from anybody, are for its members alone. If
   * so, `open` has to pass its controller through `hosted` of `@hashloom/database/hosting`.
   */
  isPrivate?(settings: unknown): boolean
  /** Makes the controller of one database. It is called once, however many handles that has. */
  open(context: AccessContext, options?: AbortOptions): AccessController<Api> | Promise<AccessController<Api>>
}

// Replication

/** Why a block from outside was not taken. */
export interface Refusal {
  /** The hash of the block. */
  readonly hash: string
  /** Such as ERR_DENIED for an entry without permission, or ERR_CORRUPT for a forged one. */
  readonly code: `ERR_${string}`
  /** A sentence for the user. */
  readonly reason: string
}

/** What `Replica.ingest` and `Replica.pull` take. */
export interface IngestOptions extends AbortOptions {
  /** Who sent the blocks. When staging is full, the sender with the most staged loses it. */
  readonly from?: string | undefined
}

/** What became of blocks from outside. */
export interface IngestResult {
  /** How many entries joined the log, counting staged ones that these blocks completed. */
  readonly applied: number
  /** Entries of this call that now wait on disk, for an ancestor, an identity or a permission. */
  readonly staged: readonly string[]
  /**
   * With staged entries that can now never be applied. One that waits for a permission is in both lists, and one that
   * is already applied in neither.
   */
  readonly refused: readonly Refusal[]
  /** Blocks that staged entries of this call need: parents and identities. */
  readonly missing: readonly string[]
  /** Further unknown ancestors that they name in `refs`, worth fetching in the same round. */
  readonly hints: readonly string[]
}

/** Entries have joined the log. */
export interface ReplicaChange {
  /** `write` is a local write, `merge` came through `ingest` or `merge`, and `process` is another process's commit. */
  readonly source: 'write' | 'merge' | 'process'
  /** The `from` that they were ingested with, if any. */
  readonly from: string | undefined
  /** Parents first. */
  readonly entries: readonly DatabaseEntry[]
}

/** A stored log, such as a database's, as replication sees it. It needs neither the store type nor the payload key. */
export interface Replica extends LogReader {
  /** The id that its entries are signed with: for a database, its address. */
  readonly address: string
  /** Newest first. */
  heads(options?: AbortOptions): Promise<string[]>
  /** Applied and staged entries, and the greatest Lamport time among the applied. Takes constant time. */
  stat(options?: AbortOptions): Promise<{ readonly length: number; readonly staged: number; readonly time: number }>
  /** Whether the entry is applied. */
  has(hash: string, options?: AbortOptions): Promise<boolean>
  /** What is known of a hash. Refusals are remembered for a while, in memory. */
  lookup(hash: string, options?: AbortOptions): Promise<'applied' | 'staged' | 'unknown' | Refusal>
  /** Applied entries in order, by bounds on their Lamport time, which are included. Reads no block. */
  byTime(
    range?: { readonly from?: number; readonly to?: number; readonly reverse?: boolean; readonly limit?: number },
    options?: AbortOptions,
  ): AsyncIterable<{ readonly hash: string; readonly time: number }>
  /**
   * What to send a replica that has `heads`: the blocks of `since(heads)`, each identity before the first entry that
   * names it. Decodes nothing.
   */
  blocksSince(
    heads: readonly string[],
    options?: AbortOptions,
  ): AsyncIterable<{ readonly kind: 'entry' | 'identity'; readonly hash: string; readonly bytes: Uint8Array }>
  /** The stored block of an applied entry or its identity, of the manifest, or of the access list. */
  block(hash: string, options?: AbortOptions): Promise<Uint8Array | undefined>
  /**
   * Takes entry and identity blocks from outside, in any order: hashes and checks each, applies what it can, and
   * stages the rest on disk. A bad block is a refusal, never an error. Calls may overlap, so that one batch is
   * verified while the one before is committed; they are applied in call order. Oldest first is the fastest.
   */
  ingest(blocks: readonly Uint8Array[], options?: IngestOptions): Promise<IngestResult>
  /**
   * Fetches `hashes` and all that they need from `blocks`, following `next` and `refs`, and ingests them. What cannot
   * be fetched is left in `missing`, and costs only its own branch.
   */
  pull(hashes: readonly string[], blocks: BlockReader, options?: IngestOptions): Promise<IngestResult>
  /** Blocks that staged entries wait for, also from before a restart. */
  missing(options?: { readonly limit?: number } & AbortOptions): Promise<string[]>
  /** Calls `listener` after each commit that adds entries. Returns the function that ends this. */
  onChange(listener: (change: ReplicaChange) => void): () => void
  /** Raises an event on `db.events`, or tells the observers of a bare log. */
  emit<Name extends keyof ReplicationEvents>(name: Name, ...args: ReplicationEvents[Name]): void
}

/** The events that replication raises, each with the arguments of its listeners. */
export interface ReplicationEvents {
  /** A neighbour that replicates the log has been found. */
  join: [peer: string]
  /** It is gone, or no longer replicates the log. */
  leave: [peer: string]
  /** The first entry of a transfer is about to be reported. */
  replicate: [address: string]
  /** An entry from a peer is applied. `progress` counts those of this transfer, from 1. */
  'replicate.progress': [address: string, hash: string, entry: DatabaseEntry, progress: number]
  /** A transfer that applied entries has ended. */
  replicated: [address: string]
  /** Something has failed that nobody awaits. It needs no listener. */
  error: [error: Error]
}

/** How the replication of one log stands. */
export interface ReplicationStatus {
  /** The neighbours that replicate the log. */
  readonly peers: readonly string[]
  /** Announced or staged entries that are not applied yet. */
  readonly pending: number
  /** How much of catching up is done. */
  readonly progress?: ReplicationProgress
  /** Linked content that is still to be kept. Absent unless this node or a peer keeps it. */
  readonly content?: ContentStatus
  /** Blocks that have come from peers since the database was opened. */
  readonly received?: number
  /** At least this many entries are lacking at some peer, going by the lengths that peers have announced. */
  readonly unsent?: number
  /** The latest fault of a peer or of the network. */
  readonly lastError: string | undefined
  /** Why nothing arrives, if that is so: no peer, nobody on the topic, a block is unavailable, an entry was refused. */
  readonly reason: string | undefined
}

/** What `synced` takes. */
export interface SyncedOptions extends AbortOptions {
  /** Also wait until the peer has applied all that is here now. */
  readonly mutual?: boolean | undefined
  /** With `mutual`, also wait until a peer that keeps the database has all that its entries link to. */
  readonly content?: boolean | undefined
}

/** The replication of one open log. */
export interface Replication {
  /** Waits for a peer, then until all that it announced is applied. */
  synced(options?: SyncedOptions): Promise<void>
  /** Its peers, what is pending, and why nothing arrives if that is so. */
  status(): ReplicationStatus | Promise<ReplicationStatus>
  /** The peers that messages can be sent to. */
  readonly peers?: ReplicaPeers | undefined
  /** Tells the peers how far `keeper` is, until the function that it returns is called. */
  keep?(keeper: ContentKeeper): () => void
  /** In place of `close`, when the log stays open. A server then does not start it again by itself. */
  stop?(): Promise<void>
  /** Called before the replica closes. */
  close(): Promise<void>
}

/** Starts replicating a log. A database calls it once, however many handles it has. It must not wait for the network. */
export type Replicator = (replica: Replica, hooks?: ReplicationHooks) => Replication | Promise<Replication>

// Compaction

/** An operation that counts, with all that it takes to merge it without its entry. */
export interface Stamped extends Version {
  /** The entry's digest. */
  readonly digest: string
  /** The id of the entry's writer. */
  readonly author: string
  /** The key that signed the entry: its `clock.id`. */
  readonly writer: string
  /** The entry's Lamport time. */
  readonly time: number
}

/**
 * What supersedes what in a store type. An entry may arrive after others were dropped, so an operation has to win by its
 * stamp, or name those that it replaces. `testCompaction` of `@hashloom/conformance` checks this.
 */
export interface Compaction {
  /**
   * The parts of an operation, each an operation of this type with at most one key. Each is kept, dropped and erased by
   * itself, and its position here is its `part`. Without this, an operation with several keys is always kept.
   */
  split?(operation: Operation): readonly Operation[]
  /** The key to reduce an operation under, if it touches none. Without one it is always kept. */
  keyOf?(operation: Stamped): string | undefined
  /**
   * Those of one key's operations that still matter. Both lists are oldest first. It may rewrite their `operation`. It
   * must be pure, and give the same whether or not the ancestors among them were reduced before.
   */
  reduce(operations: readonly Stamped[]): readonly Stamped[]
  /**
   * Set it if `reduce` merges several operations into one, and taking one in twice does no harm. Seals that were made
   * side by side are then joined by reducing all that each has kept.
   */
  readonly merges?: boolean
  /**
   * How many operations one stands for, if `reduce` merges some into the last of them, which descends from the others.
   * Where seals that were made side by side have kept it in two forms, the one that stands for more is taken.
   */
  standsFor?(operation: Operation): number
  /** For `erase`: deletes the record that a user calls `key`, and resolves to the keys that its operations are under. */
  remove?(key: unknown, db: StoreContext): Promise<readonly string[]>
  /** For `copy`: operations that give an empty database what these, of one key, give this one. By default, the same. */
  restate?(operations: readonly Stamped[]): readonly Operation[]
}
