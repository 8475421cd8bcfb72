import type { AbortOptions, AccessControllerType, Encryption, SigningIdentity, StoreType } from '@hashloom/interface'
import type { Schema } from './indexing/validation.ts'

/** What decides the address of a database that is opened by name. */
export interface AddressOptions {
  /** A registered name, or the type itself. With an address, the database must have this type. */
  readonly type?: string | StoreType | undefined
  /** Who may write: identity ids, or `'*'` for anyone. The default is the creator. For `capabilities`, the owners. */
  readonly write?: readonly string[] | undefined
  /** A registered name, or the controller itself. The default is `ipfs`, a fixed list. */
  readonly access?: string | AccessControllerType | undefined
  /** With `access: 'members'`, lets anyone read. Otherwise only its members can. */
  readonly public?: boolean | undefined
  /** With `access: 'members'`, what `members.list()` calls the maker of a new database. It is not encrypted. */
  readonly ownerName?: string | undefined
  /** Any value, stored in the manifest. */
  readonly meta?: unknown
  /** Who signs the writes of this handle, in place of the node's identity. */
  readonly identity?: SigningIdentity | undefined
}

/** What opening a database takes. All but the `AddressOptions` apply to this handle alone. */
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
  /**
   * In a `members` database, `'all'` has this repository keep the entries that seals would drop, and `'sealed'` ends
   * that. The choice is stored. An erasure overrides it.
   */
  readonly history?: 'all' | 'sealed' | undefined
  /** On an owner's handle of a `members` database: compacts when a seal would free the share `waste`, by default half. */
  readonly autoCompact?:
    | boolean
    | { readonly waste?: number; readonly keep?: number; readonly grace?: number }
    | undefined
  /** With `false`, this handle does not start replication. */
  readonly sync?: boolean | undefined
}
