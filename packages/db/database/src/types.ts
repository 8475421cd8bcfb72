import type {
  AbortOptions,
  AccessControllerType,
  Encryption,
  ReplicationEvents,
  ReplicationStatus,
  SigningIdentity,
  StoreType,
  SyncedOptions,
  WatchedChange,
} from '@hashloom/interface'
import type { Events } from './handles/emitter.ts'
import type { DatabaseLog, HandleEntry, OrbitDbMembers } from './handles/orbitdb.ts'
import type { Schema } from './indexing/validation.ts'

/** What decides the address of a database that is opened by name. */
export interface AddressOptions {
  /** A registered name, or the type itself. With an address, the database must have this type. */
  readonly type?: string | StoreType | undefined
  /** Who may write: identity ids, or `'*'` for anyone. The default is the creator. For `capabilities`, the owners. */
  readonly write?: readonly string[] | undefined
  /** A registered name, or the controller itself. The default is `ipfs`, a fixed list. */
  readonly access?: string | AccessControllerType | undefined
  /** Any value, stored in the manifest. */
  readonly meta?: unknown
  /** Who signs the writes of this handle, in place of the node's identity. */
  readonly identity?: SigningIdentity | undefined
}

export interface OpenOptions<Value = unknown> extends AddressOptions, AbortOptions {
  /** `false` says that the database is not encrypted, even if all its entries so far look so. */
  readonly encryption?: Encryption | false | undefined
  /** Refuses local writes that fail it. Values of others that fail it are reported, and left out of reads. */
  readonly validate?: Schema<Value> | undefined
  /** How many further ancestors each entry names, so that OrbitDB fetches in fewer rounds. The default is 16, as there. */
  readonly referencesCount?: number | undefined
  /** With `false`, a database that is not here yet is ERR_NOT_FOUND. */
  readonly create?: boolean | undefined
  /** Opens a database whose type is not registered, with no methods of that type: enough to verify and serve it. */
  readonly anyType?: boolean | undefined
  /** Leaves a new database off `list()`, as one that an access controller keeps is. Opening it without this lists it. */
  readonly unlisted?: boolean | undefined
  /** With `false`, this handle does not start replication. */
  readonly sync?: boolean | undefined
}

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
