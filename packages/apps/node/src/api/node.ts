import type { Access } from '@hashloom/access'
import type { Collection, CollectionOptions } from '@hashloom/collection'
import type { PathLike } from '@hashloom/dag'
import type { Database, OpenOptions } from '@hashloom/database'
import type { Announcer } from '@hashloom/exchange'
import type {
  FileEntry,
  FileReader,
  LsOptions,
  PathOptions,
  TreeOptions,
  WalkEntry,
  WalkOptions,
} from '@hashloom/exporter'
import type { IdentityStore } from '@hashloom/identity/store'
import type { Content, ImportEntries, Imported } from '@hashloom/importer'
import type { AbortOptions, Denylist, Names, Repository, StoreType } from '@hashloom/interface'
import type { Keystore } from '@hashloom/keys'
import type { Devices, Joins } from '@hashloom/members/joining'
import type { Mfs } from '@hashloom/mfs'
import type { Counter, Documents, DocumentsOptions, EventLog, Feed, KeyValue, NamedIndexes } from '@hashloom/stores'
import type { WithMembers } from './attachments.ts'
import type { NodeBlocks, NodeDag } from './dag.ts'
import type {
  Drive,
  DriveOptions,
  JoinOptions,
  KeepOptions,
  MembersOption,
  NodeDatabases,
  StoreOptions,
} from './databases.ts'
import type { AddAllOptions, AddOptions, NodeCatOptions } from './files.ts'
import type { NodeKeeper } from './keeper.ts'
import type { AnyNetwork } from './options.ts'
import type { GcOptions, NodePins, VerifyOptions, VerifyReport } from './pins.ts'

/** `node.identity`. */
export interface NodeIdentity extends IdentityStore {
  /** The text by which an admin adds this device with `db.members.add`. It holds no secret. */
  card(options?: { readonly name?: string | undefined }): Promise<string>
}

/**
 * Files and databases over one repository and one network, as `createNode` opens them.
 *
 * A path is a CID, `<cid>/a/b`, `/ipfs/…`, `/ipns/…` or an address. With a network, a read fetches the blocks that are
 * missing. A call that opens a database takes a name, and creates the database if it is new, or takes an address.
 */
export interface HashloomNode<N extends AnyNetwork = AnyNetwork> {
  /** Imports one file. */
  add(content: Content, options?: AddOptions): Promise<Imported>
  /** Imports files, directories and symlinks in any order. A root comes after all that it holds, and once it is pinned. */
  addAll(entries: ImportEntries, options?: AddAllOptions): AsyncGenerator<Imported, void>
  /**
   * The bytes of a file, or of a range of it. They may be shared with a cache: never change them. A piece that is done
   * with may go to `blocks.recycle`.
   */
  cat(path: PathLike, options?: NodeCatOptions): AsyncGenerator<Uint8Array, void>
  /** The entries of a directory: by name if it is basic, in the order of their hashes if it is sharded. */
  ls(path: PathLike, options?: LsOptions): AsyncGenerator<FileEntry, void>
  /** The type, size and CID of what is at a path. */
  stat(path: PathLike, options?: PathOptions): Promise<FileEntry>
  /** Everything at and under a path, each directory before its entries. */
  walk(path: PathLike, options?: WalkOptions): AsyncGenerator<WalkEntry, void>
  /** A file to read at any position. Close it afterwards. */
  openFile(path: PathLike, options?: PathOptions): Promise<FileReader>
  /** A file or a tree as a tar archive. */
  tar(path: PathLike, options?: TreeOptions): AsyncGenerator<Uint8Array, void>
  /** The mutable file system. It closes with the node. */
  readonly files: Omit<Mfs, 'close'>

  /** With `access: 'members'`, the handle also has `members`. */
  keyvalue<Value = unknown>(
    name: string,
    options: StoreOptions<Value> & MembersOption,
  ): Promise<Database<KeyValue<Value>, Access> & WithMembers>
  /** A map from keys to values, in which the last write to a key wins. */
  keyvalue<Value = unknown>(name: string, options?: StoreOptions<Value>): Promise<Database<KeyValue<Value>, Access>>
  /** With `access: 'members'`, the handle also has `members`. */
  eventlog<Value = unknown>(
    name: string,
    options: StoreOptions<Value> & MembersOption,
  ): Promise<Database<EventLog<Value>, Access> & WithMembers>
  /** A list of values that only grows. */
  eventlog<Value = unknown>(name: string, options?: StoreOptions<Value>): Promise<Database<EventLog<Value>, Access>>
  /** With `access: 'members'`, the handle also has `members`. */
  feed<Value = unknown>(
    name: string,
    options: StoreOptions<Value> & MembersOption,
  ): Promise<Database<Feed<Value>, Access> & WithMembers>
  /** A list of values from which one can also be removed. */
  feed<Value = unknown>(name: string, options?: StoreOptions<Value>): Promise<Database<Feed<Value>, Access>>
  /** With `access: 'members'`, the handle also has `members`. */
  documents<Document = Record<string, unknown>, Name extends string = string>(
    name: string,
    options: StoreOptions<Document> & DocumentsOptions & NoInfer<NamedIndexes<Document, Name>> & MembersOption,
  ): Promise<Database<Documents<Document, NoInfer<Name>>, Access> & WithMembers>
  /** Objects kept by their id, with indexes and search. */
  documents<Document = Record<string, unknown>, Name extends string = string>(
    name: string,
    options?: StoreOptions<Document> & DocumentsOptions & NoInfer<NamedIndexes<Document, Name>>,
  ): Promise<Database<Documents<Document, NoInfer<Name>>, Access>>
  /** With `access: 'members'`, the handle also has `members`. */
  collection<Value = Record<string, unknown>, Name extends string = string>(
    name: string,
    options: StoreOptions<Value> & CollectionOptions<Value, Name> & MembersOption,
  ): Promise<Database<Collection<Value, Name>, Access> & WithMembers>
  /** Records whose concurrent edits merge by field. A second type argument names its indexes, so that they are checked. */
  collection<Value = Record<string, unknown>, Name extends string = string>(
    name: string,
    options?: StoreOptions<Value> & CollectionOptions<Value, Name>,
  ): Promise<Database<Collection<Value, Name>, Access>>
  /** With `access: 'members'`, the handle also has `members`. */
  counter(name: string, options: StoreOptions<number> & MembersOption): Promise<Database<Counter, Access> & WithMembers>
  /** A number that every writer can add to. */
  counter(name: string, options?: StoreOptions<number>): Promise<Database<Counter, Access>>
  /** The same as `eventlog`. */
  readonly log: HashloomNode['eventlog']
  /** The same as `documents`. */
  readonly docs: HashloomNode['documents']
  /** With `access: 'members'`, the handle also has `members`. */
  open<Api extends object = object>(
    name: string,
    options: OpenOptions & DocumentsOptions & { readonly type?: string | StoreType<Api> | undefined } & MembersOption,
  ): Promise<Database<Api, Access> & WithMembers>
  /** A database of any type. A name with no other option is that of a local database, or of a new event log. */
  open<Api extends object = object>(
    nameOrAddress: string,
    options?: OpenOptions & DocumentsOptions & { readonly type?: string | StoreType<Api> | undefined },
  ): Promise<Database<Api, Access>>
  /** With `access: 'members'`, the handle also has `members`. */
  drive(name: string, options: DriveOptions & MembersOption): Promise<Drive & WithMembers>
  /** A folder that many can write to. */
  drive(name: string, options?: DriveOptions): Promise<Drive>
  /**
   * Opens a database or drive of any type and, until it is closed, also fetches all that its entries link to: so that
   * this node can serve the whole of it while its writers are away.
   */
  keep(address: string, options?: KeepOptions): Promise<Database>
  /**
   * Comes into the database of an invitation from `db.members.invite`, and opens it once it has caught up. As a keeper,
   * it keeps it. If only a keeper is reached, it waits until an admin is online, or until the signal ends it.
   */
  join<Api extends object = KeyValue>(
    invitation: string,
    options?: JoinOptions,
  ): Promise<Database<Api & WithMembers, Access>>
  /** The requests to join that wait at a keeper. The node carries on with them, also after a restart. */
  readonly joins: Joins
  /** The person's other devices: linking and removing one, and recovering from the loss of all. */
  readonly devices: Devices
  /** The bytes that databases take here, and their quotas. */
  readonly keeper: NodeKeeper
  /** Lists, drops, exports, imports and serves the local databases. */
  readonly databases: NodeDatabases

  /** `get` fetches a block that is missing, if there is a network. All else is local. */
  readonly blocks: NodeBlocks
  /** Linked values of any codec, and CAR files. */
  readonly dag: NodeDag
  /** What is kept from collection, beside `files` and the databases. */
  readonly pins: NodePins
  /** Deletes the blocks that nothing keeps. It holds up no other work, in this process or another. */
  gc(options?: GcOptions): Promise<{ removed: number }>
  /** Hashes every block and checks every database's index. It reports damage rather than rejecting. */
  verify(options?: VerifyOptions): Promise<VerifyReport>
  /** Counts the stored blocks, and the direct and recursive pins. */
  usage(options?: AbortOptions): Promise<{ blocks: number; pins: number }>

  /** Who writes to databases. `identity.id` is what goes in a write list. */
  readonly identity: NodeIdentity
  /** The named private keys, for IPNS and for signing. The one named `self` gives the peer id. */
  readonly keys: Keystore
  /** IPNS and DNSLink. It needs the package `@hashloom/ipns`, which is installed apart since it brings in libp2p's. */
  readonly names: Names
  /** The option of this name, which a gateway on this node obeys too. */
  readonly denylist?: Denylist | undefined
  /** The network that was started from the option of this name. */
  readonly network: N
  /** Tells routers what this node has. Undefined unless the network has a router that takes announcements. */
  readonly announcer: Omit<Announcer, 'close'> | undefined

  /** The local stores, for use with the single packages. */
  readonly repository: Repository
  /** Stops the network, closes what is open and releases the directory. Calling it again does no harm. */
  close(): Promise<void>
}
