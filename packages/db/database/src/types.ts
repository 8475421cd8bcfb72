import type {
  AbortOptions,
  ReplicationEvents,
  ReplicationStatus,
  SyncedOptions,
  WatchedChange,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Events } from './handles/emitter.ts'
import type { DatabaseLog, HandleEntry, OrbitDbMembers } from './handles/orbitdb.ts'

/** The events of `db.events`, each with the arguments of its listeners. */
export interface DatabaseEvents extends ReplicationEvents {
  /** This process has written an entry. */
  write: [address: string, hash: string, entry: HandleEntry]
  /** An entry has joined the log, from anywhere. */
  update: [entry: HandleEntry]
  /** An entry has started or stopped counting toward the state. */
  change: [change: WatchedChange]
  /** `load()` has begun. */
  load: [address: string]
  /** `load()` has read an entry. `progress` counts from 0. */
  'load.progress': [address: string, hash: string, entry: HandleEntry, progress: number, total: number]
  /** Just after opening, and again when `load()` has ended. */
  ready: [address: string]
  /** This handle has closed. */
  close: [address: string]
  /** The database is being dropped, by any handle or process. `close` follows. */
  drop: [address: string]
}

/** The state of a database at one moment. */
export interface Snapshot {
  /** A signed statement of the state, by which a view opens it, and a pin or a CAR takes all of it. */
  readonly cid: CID
  /** Names the state: replicas with the same entries get the same one. */
  readonly root: CID
}

/** What a database takes in this repository. */
export interface Usage {
  /** Its entries, snapshots and indexes, and the content that it links to as far as that is here. */
  readonly bytes: number
  /** The entries that are stored, so not those that a seal has dropped. */
  readonly entries: number
}

/** What `db.snapshot` and `db.usage` are done by: the module `@hashloom/snapshot`. */
export interface Snapshots {
  /** Does `db.snapshot`. */
  takeSnapshot(db: object, options?: AbortOptions): Promise<Snapshot>
  /** Does `db.usage`. */
  measureUsage(db: object, options?: AbortOptions): Promise<Usage>
}

/** How much history `compact` leaves. */
export interface CompactOptions extends AbortOptions {
  /** This many of the newest entries stay as they are. The default is none. */
  readonly keep?: number | undefined
  /** For how many milliseconds attachments outlive the records that linked to them. The default is 30 days. */
  readonly grace?: number | undefined
}

/** How far an erasure has come on this replica. */
export interface Erasure {
  /** Whether no byte of any erased record is left here. If not, the work goes on by itself. */
  readonly complete: boolean
  /** What it waits for, as a sentence for the user. */
  readonly reason: string | undefined
}

/** What every database has, whatever its type. */
export interface DatabaseCore<Api extends object = object, Access extends object = object> extends OrbitDbMembers {
  /** `/orbitdb/zdpu…` */
  readonly address: string
  /** As it was created. Several databases may have the same one. */
  readonly name: string
  /** Its store type, such as `keyvalue`. */
  readonly type: string
  /** The `meta` that it was created with, if any. */
  readonly meta: unknown
  /** The access controller's methods, its type, and its address in the manifest. */
  readonly access: Access & { readonly type: string; readonly address: string }
  /** What happens to the database, as far as this handle sees it. */
  readonly events: Events<DatabaseEvents>
  /** The entries themselves. */
  readonly log: DatabaseLog
  /** Newest first. */
  heads(options?: AbortOptions): Promise<string[]>
  /** Any entry of the log, whether or not it counts, with its payload decrypted if this handle has the key. */
  entry(hash: string, options?: AbortOptions): Promise<HandleEntry | undefined>
  /** The state of a replica that has only these heads and their ancestors. It cannot write. */
  at(heads: readonly string[]): Api
  /** Fetches these entries and their ancestors, verifies them and applies them. What is sound is kept even if it rejects. */
  merge(hashes: readonly string[], options?: AbortOptions): Promise<void>
  /** Waits for a peer, then until all that it announced is applied. */
  synced(options?: SyncedOptions): Promise<void>
  /** How replication stands, and why nothing arrives if that is so. */
  status(): Promise<ReplicationStatus>
  /** Never needed before a read. It reads every entry, which proves each whole, and raises the `load` events. */
  load(options?: AbortOptions): Promise<void>
  /** Signs the state as it is now. The next one replaces it in this repository, so pin one that has to last. */
  snapshot(options?: AbortOptions): Promise<Snapshot>
  /** It reads all that the database keeps. */
  usage(options?: AbortOptions): Promise<Usage>
  /** Seals the state, after which every replica drops what no longer matters. For the owners of a `members` database. */
  compact(options?: CompactOptions): Promise<Snapshot>
  /** Deletes a record, compacts, and has every replica wipe the bytes of all its versions. For the same owners. */
  erase(key: string | number, options?: AbortOptions): Promise<Erasure>
  /** Makes all indexes again from the blocks, after fetching any that are missing or damaged. */
  rebuild(options?: AbortOptions): Promise<void>
  /** Writes that were started still land. Other handles of the same database stay open. */
  close(): Promise<void>
  /** Removes the database from this repository, and closes all its handles. Collection then frees its blocks. */
  drop(): Promise<void>
}

/** A handle: the methods of the store type, and those that every database has. */
export type Database<Api extends object = object, Access extends object = object> = Api & DatabaseCore<Api, Access>
