import type {
  AbortOptions,
  ReplicationEvents,
  ReplicationStatus,
  SyncedOptions,
  WatchedChange,
} from '@hashloom/interface'
import type { Events } from './handles/emitter.ts'
import type { DatabaseLog, HandleEntry, OrbitDbMembers } from './handles/orbitdb.ts'

export interface DatabaseEvents extends ReplicationEvents {
  /** This process has written an entry. */
  write: [address: string, hash: string, entry: HandleEntry]
  /** An entry has joined the log, from anywhere. */
  update: [entry: HandleEntry]
  /** An entry has started or stopped counting toward the state. */
  change: [change: WatchedChange]
  load: [address: string]
  'load.progress': [address: string, hash: string, entry: HandleEntry, progress: number, total: number]
  ready: [address: string]
  close: [address: string]
  drop: [address: string]
}

/** What every database has, whatever its type. */
export interface DatabaseCore<Api extends object = object, Access extends object = object> extends OrbitDbMembers {
  /** `/orbitdb/zdpu…` */
  readonly address: string
  readonly name: string
  readonly type: string
  readonly meta: unknown
  readonly access: Access & { readonly type: string; readonly address: string }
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

export type Database<Api extends object = object, Access extends object = object> = Api & DatabaseCore<Api, Access>
