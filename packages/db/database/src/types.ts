import type {
  AbortOptions,
  ReplicationEvents,
  ReplicationStatus,
  SyncedOptions,
  WatchedChange,
} from '@hashloom/interface'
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
  /** Makes all indexes again from the blocks, after fetching any that are missing or damaged. */
  rebuild(options?: AbortOptions): Promise<void>
  /** Writes that were started still land. Other handles of the same database stay open. */
  close(): Promise<void>
  /** Removes the database from this repository, and closes all its handles. Collection then frees its blocks. */
  drop(): Promise<void>
}

/** A handle: the methods of the store type, and those that every database has. */
export type Database<Api extends object = object, Access extends object = object> = Api & DatabaseCore<Api, Access>
