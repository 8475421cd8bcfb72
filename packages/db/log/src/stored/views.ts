// What the hooks of a stored log, and whoever reads it, are given.
import type {
  AbortOptions,
  Base,
  Change,
  Cipher,
  Cut,
  DatabaseEntry,
  DroppedEntry,
  Entry,
  KeyRange,
  LogReader,
  Operation,
  Table,
  TableReader,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

/** An entry of a stored log. */
export interface StoredEntry extends DatabaseEntry {
  /** Text that sorts as the entries do. `hashOfOrder` gives the hash back. */
  readonly order: string
  /** All the fields of the block. */
  readonly source: Entry
  /** The operation, decrypted if it has to be. Undefined if `cipher` does not open it. */
  open(cipher: Cipher | undefined): Promise<Operation | undefined>
}

/** The cut of a log, with the base that stands in for what it has dropped. */
export interface OpenCut {
  /** What `LogState.cut` names it by. */
  readonly id: string
  /** As it was given. */
  readonly cut: Cut
  /** What was made of `cut.base`. */
  readonly base: Base
  /** What this replica noted when it made the cut. */
  readonly note: unknown
}

/**
 * The applied entries. Each has a sequence number, `seq`: 1 for the first that this replica applied, and so on. Parents
 * come before their children, but another replica may number the same entries differently.
 */
export interface History extends LogReader {
  get(hash: string, options?: AbortOptions): Promise<StoredEntry | undefined>
  /** As `get`, but quicker, for an entry that is known to be applied. */
  load(hash: string): Promise<StoredEntry>
  /** The entry with this sequence number, which must exist. */
  loadAt(seq: number): Promise<StoredEntry>
  /** Newest first. */
  heads(): Promise<string[]>
  /** The sequence number of an entry. Undefined if it is not applied. */
  seqOf(hash: string): Promise<number | undefined>
  /** The entries after number `after`, up to and including number `last`. Reads no block. */
  inSequence(
    after: number,
    last?: number,
    options?: AbortOptions,
  ): AsyncIterable<{ readonly seq: number; readonly hash: string }>
  /** The `order` of each entry, as `key`, within bounds that are orders too. Reads no block. */
  inOrder(range?: KeyRange, options?: AbortOptions): AsyncIterable<{ readonly key: string }>
  /** The cut that is in force, if any. */
  readonly cut?: OpenCut | undefined
  /** What is remembered of an entry that a cut has dropped. Undefined for any other hash. */
  dropped?(hash: string): Promise<DroppedEntry | undefined>
  /** The hashes of all entries with the same signed bytes, in the order of their right to count. Empty if it has no twin. */
  twins(entry: StoredEntry): Promise<string[]>
}

/** Says whether tables are encrypted, and with what. `{ id: '' }` leaves them in the clear. */
export interface TableKey {
  /** Names the key, and reveals nothing of it. */
  readonly id: string
  /** What encrypts a row, and what hashes the row's key. */
  readonly secret?: { readonly cipher: Cipher; hide(text: string): string }
}

/**
 * Room for an index that may lag behind the log, as one of encrypted payloads does in a process without their key.
 * `LogState.indexed` says how far it has come. Everything here can be changed only inside a commit.
 */
export interface IndexStorage {
  /** A table of the index. A rebuild empties it. In a database, one whose name starts with `h` has orders as its keys. */
  table<Value>(key: TableKey, name: string): Table<Value>
  /** Local choices about the index, which a rebuild leaves as they are. */
  settings(key: TableKey): Table
  /** Whether the index has left out the entry with this sequence number. */
  isLeftOut(seq: number): Promise<boolean>
  /** The sequence numbers above `after` that it has left out. */
  leftOut(after: number, options?: AbortOptions): AsyncIterable<number>
  /** Sets what `isLeftOut` answers. */
  setLeftOut(seq: number, leftOut: boolean): void
  /** What the index has noted about the entry with this sequence number. It is not encrypted. */
  note<Value>(seq: number): Promise<Value | undefined>
  /** Sets what `note` answers. */
  setNote(seq: number, value: unknown): void
  /** Makes a key for tables, and stores it under `cipher`. */
  createKey(cipher: Cipher): Promise<TableKey>
  /** A key that `createKey` made. Undefined if `cipher` is not the one that it was made with. */
  openKey(id: string, cipher: Cipher | undefined): Promise<TableKey | undefined>
  /** A copy in memory with the same settings and empty tables. It can be changed at any time, and is never stored. */
  blank(): IndexStorage
}

/** The figures of a log as of one commit. Those that are not read-only belong to its index, which sets them in a commit. */
export interface LogState {
  /** Random text that changes with each rebuild, after which nothing remembered from before should be used. */
  readonly epoch: string
  /** How many entries have been applied here, which is the last sequence number. */
  readonly length: number
  /** The greatest Lamport time among them. */
  readonly time: number
  /** How many entries wait for an ancestor, an identity or a permission. */
  readonly staged: number
  /** Whether any two entries share a clock. Until then no entry has a twin. */
  readonly ties: boolean
  /** The hash of the last entry with an encrypted payload, to try a key on, or '' if there is none. */
  readonly sample: string
  /** The id of the `TableKey` that the index is stored under. `resetIndex` changes it. */
  readonly indexKey: string
  /** Names the cut that is in force, or is '' in a log that has all its history. */
  readonly cut?: string
  /** How many of the sequence numbers up to `length` are those of dropped entries. */
  readonly holes?: number
  /** While the index has yet to take in the base of the cut: the cursor that it has reached. Otherwise null. */
  baseCursor?: string | null
  /** The index covers the entries up to this sequence number. */
  indexed: number
  /** How many of those it has left out. */
  uncounted: number
  /** How many of those had a payload that it could read. */
  readable: number
  /** How many of those had a payload that it decrypted. */
  decrypted: number
}

/** A log, and the data that is derived from it. */
export interface LogView {
  /** The id that the log was opened with. */
  readonly id: string
  /** The applied entries. */
  readonly log: History
  /** A table that the `applied` hook keeps in step with the log. It is encrypted if whole entries are. */
  table<Value>(name: string): TableReader<Value>
  /** For derived data that cannot always be kept in step. */
  readonly index: IndexStorage
}

/** A log inside a commit. Reads see the commit's own changes, and all of those land together or not at all. */
export interface LogCommit extends LogView {
  table<Value>(name: string): Table<Value>
  /** The figures so far. */
  readonly state: LogState
  /** Keeps blocks of derived data, and all that they link to, in place of what was last kept under `name`. */
  keep(name: string, cids: readonly CID[]): void
  /** Keeps what an entry's operation links to. The log does so itself unless it cannot decrypt the payload. */
  keepLinks(seq: number, operation: Operation): void
  /** Adds a change to any other key of the repository's datastore. */
  change(change: Change): void
  /** Raises an `error` event once the commit has landed. */
  report(error: Error): void
  /** Empties the index and its settings, so that it can be made again under the key with this id. */
  resetIndex(keyId: string): void
  /** Whether the index is under the key for payloads, and not merely that for whole entries. */
  readonly hasPayloadKey: boolean
  /** Records that it is. That changes `state.indexKey`, and leaves the index as it is. */
  markPayloadKey(): Promise<void>
  /** Has everything that is derived made again from the blocks, starting with the next commit. */
  rebuild(): void
}
