import type { Access } from '@hashloom/access'
import type { CarSource } from '@hashloom/car'
import type { CollectionOptions } from '@hashloom/collection'
import type { AddressOptions, Database, DatabaseInfo, OpenOptions } from '@hashloom/database'
import type { ExportOptions, ImportOptions } from '@hashloom/database/admin'
import type { DriveApi, DriveProfile } from '@hashloom/drive'
import type { AbortOptions, BlockReader } from '@hashloom/interface'
import type { JoinRequestOptions } from '@hashloom/members/joining'
import type { View, ViewOptions } from '@hashloom/snapshot'
import type { DocumentsOptions, KeyValue } from '@hashloom/stores'
import type { SyncSummary } from '@hashloom/sync'
import type { CID } from 'multiformats/cid'

/** What `node.keyvalue` and its like take: the options of `node.open`, but for the type. */
export type StoreOptions<Value = unknown> = Omit<OpenOptions<Value>, 'type'>

/** What `node.databases.view` takes. */
export interface NodeViewOptions extends Pick<ViewOptions, 'address' | 'signers' | 'signal'> {
  /** Where to read from, such as a CAR. By default, the repository and then the network. */
  readonly blocks?: BlockReader | undefined
  /** That of the database, if it has one. A `members` database needs none. */
  readonly encryption?: OpenOptions['encryption']
}

/** A snapshot that can be read. */
export type NodeView<Api extends object = object> = View<Api> & {
  /** Lets go of the blocks that it has fetched. */
  close(): Promise<void>
}

/** What `node.databases.copy` takes: the options of the new database. */
export interface CopyOptions extends StoreOptions {
  /** What it takes to read the old one. */
  readonly source?: Pick<OpenOptions, 'encryption'> | undefined
}

/** Asks for a database with members. With an address, one that has none is refused. */
export interface MembersOption {
  /** The access controller of `@hashloom/members`. */
  readonly access: 'members'
}

/** `node.databases`: what can be done to a database without opening it. */
export interface NodeDatabases {
  /** The address that opening `name` with these options would give. It stores nothing. */
  address(name: string, options: AddressOptions): Promise<string>
  /** Those in this repository, by name. */
  list(options?: AbortOptions): Promise<DatabaseInfo[]>
  /** As `db.drop()`, with no need for the store type or a key. */
  drop(address: string): Promise<void>
  /** The whole database as a CAR, with all that its values link to. It needs no key. */
  export(address: string, options?: Omit<ExportOptions, 'session'>): AsyncIterable<Uint8Array>
  /** Verifies and merges such a CAR, and resolves to the address. */
  import(car: CarSource, options?: ImportOptions): Promise<string>
  /** Opens a snapshot for reading, after checking who signed it. A read fetches only the blocks that it needs. */
  view<Api extends object = KeyValue>(cid: CID | string, options?: NodeViewOptions): Promise<NodeView<Api>>
  /** Writes the current state of a local database, without its history, into a new one, and resolves to that. */
  copy<Api extends object = KeyValue>(
    address: string,
    name: string,
    options?: CopyOptions,
  ): Promise<Database<Api, Access>>
  /**
   * Replicates every local database, and each that is opened later, until the node closes. Resolves to those that
   * cannot be opened, for want of a key or an access controller.
   */
  serve(): Promise<{ readonly address: string; readonly error: Error }[]>
  /** How the replication of all databases stands, in sums. It opens none. */
  syncSummary?(): Promise<SyncSummary>
}

/** What `node.join` takes: how to ask, and the options of `node.open` that do not decide an address. */
export type JoinOptions = JoinRequestOptions &
  Pick<OpenOptions, 'type' | 'anyType' | 'validate' | 'history' | 'autoCompact'> &
  DocumentsOptions &
  Pick<CollectionOptions<object>, 'version' | 'migrate'>

/** What `node.keep` takes. */
export interface KeepOptions extends AbortOptions {
  /** Hears of content that could not be fetched. It is tried again when a peer joins, and every few minutes. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** A folder that many can write to, as `node.drive` opens it. */
export type Drive = Database<DriveApi, Access>

/** What `node.drive` takes. */
export interface DriveOptions extends Omit<StoreOptions, 'validate'> {
  /** What decides the CIDs of a new drive, and so part of its address. By default, what `ipfs add` does with no flags. */
  readonly profile?: DriveProfile | undefined
  /** What `history` is to call this device, for the changes made through this handle. All who read the drive see it. */
  readonly device?: string | undefined
}
