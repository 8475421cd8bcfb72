// What an access controller may add to a database beyond deciding who writes: keys, methods, and entries of its own accord.
import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'
import type { Block, BlockSession } from './blocks.ts'
import type {
  AccessController,
  AccessControllerType,
  AccessHandle,
  AccessReader,
  DatabaseEntry,
  Operation,
  Replica,
  StoreContext,
  Table,
  TableReader,
} from './database.ts'
import type { Cipher, SigningIdentity } from './identity.ts'
import type { Repository } from './repository.ts'

/** The encryption of payloads under keys that the controller keeps. The index is not encrypted. */
export interface Secrecy {
  /** Reads payloads. Writing takes what `prepare` gives. */
  readonly cipher: Cipher
  /** Whether this process has any key. Until it has, the index waits. */
  keyed(): boolean
  /** Takes the keys that `state` has for this process. */
  refresh(state: AccessReader): Promise<unknown>
  /** Why no key is to be expected, if that is so. Reads then fail with it. */
  obstacle(state: AccessReader, identity: SigningIdentity): Promise<Error | undefined>
  /** Runs inside the commit of a write. What it yields is written first, in the clear. It returns each payload's cipher. */
  prepare(state: AccessReader, identity: SigningIdentity): AsyncGenerator<Operation, (operation: Operation) => Cipher>
  /** What an entry lists in the clear, which a replica keeps even if it cannot read the entry. */
  links(entry: DatabaseEntry): readonly CID[]
  /** The index has left an entry out. If a key is lacking to judge it, this notes that in `waiting`, a table of the index. */
  defer(entry: DatabaseEntry, state: AccessReader, waiting: Table): Promise<void>
  /** The rows of `waiting` whose key has come, each with the hash of its entry. */
  due(waiting: Table): AsyncIterable<{ readonly key: string; readonly hash: string }>
}

/** A write that is in the log and does not count. */
export interface VoidWrite {
  /** The hash of its entry. */
  readonly hash: string
  /** What was written, decrypted. */
  readonly operation: Operation
  /** The keys that it touches. */
  readonly keys: readonly string[]
}

/** One handle of a database, as its controller sees it. */
export interface AccessSession extends AccessHandle {
  /** Who signs for this handle now. */
  identity(): Promise<SigningIdentity>
  /** The log, for as long as the handle is open. */
  readonly log: Replica
  /** What the store type builds its methods on. */
  readonly store: StoreContext
  /** Finds the blocks under `root`, in the repository or else at the peers that may have this database's. */
  blocks(root: CID): BlockSession
  /** Whether it was opened only to be checked or filled from a file. Nothing should then be written unasked. */
  readonly passive: boolean
  /** As `append`, but each operation is applied before `steps` goes on, so a later step sees it in `state`. */
  write(
    steps: (state: AccessReader, identity: SigningIdentity) => AsyncIterable<Operation>,
    options?: AbortOptions,
  ): Promise<string[]>
  /** Local rows that outlast a rebuild and a cut, and go with a drop. The store type has rows among them too. */
  readonly settings: TableReader
  /** Changes those in one commit. `work` may be run more than once. */
  changeSettings(work: (settings: Table) => Promise<void>): Promise<void>
  /** The keys that an operation of the store type touches. */
  keysOf(operation: Operation): readonly string[]
  /** The writes that this handle can read and the index has left out, in the order of their arrival. */
  leftOut(options?: AbortOptions): AsyncIterable<VoidWrite & { readonly entry: DatabaseEntry }>
}

/** An access controller that takes part in each handle. It is handed to `hosted` of `@hashloom/database/hosting`. */
export interface SessionController<Api extends object = object> extends AccessController<Api> {
  /** With it, the controller encrypts the payloads, and the option `encryption` is refused. */
  readonly secrecy?: Secrecy | undefined
  /** Asked before a write while the log has more heads than one entry names: an entry to write first, and further parents for it. */
  joinHeads?(
    state: AccessReader,
    identity: SigningIdentity,
  ): Promise<{ readonly operation: Operation; readonly parents: readonly string[] } | undefined>
  /** A handle is about to open. Resolves to what is called when it has closed. */
  enter?(identity: () => Promise<SigningIdentity>, committed: AccessReader): Promise<() => void>
  /** Makes the `members` that are put on a handle. `close` is awaited when the handle closes. */
  attach?(session: AccessSession): { readonly members: object; close?(): Promise<void> }
  /** What to raise as an `error` event, if anything, when one of its own entries has voided others: an author for each. */
  voidReport?(authors: readonly string[]): Error | undefined
}

/** A database that is opened by name. */
export interface Wanted {
  /** Where it is, or will be. */
  readonly repository: Repository
  /** Its name. */
  readonly name: string
  /** Its store type. */
  readonly type: string
  /** The type of its access controller. */
  readonly access: string
  /** Who opens it. */
  readonly identity: SigningIdentity
  /** What the user passed to `open`. */
  readonly options: Readonly<Record<string, unknown>>
  /** Whether to draft one if there is none. */
  readonly create: boolean
}

/** Where a name has led. */
export interface Located {
  /** `/orbitdb/zdpu…` */
  readonly address: string
  /** Those that define the database, if it may be new. */
  readonly blocks: readonly Block[]
  /** Called once the database is stored. */
  done?(): Promise<unknown>
}

/** Undefined if there is no such database, and none is to be drafted. */
export type Locator = (wanted: Wanted) => Promise<Located | undefined>

/** A kind of controller whose databases have addresses that nobody can work out from their names. */
export interface UniqueControllerType<Api extends object = object> extends AccessControllerType<Api> {
  /** Takes the place of `create`. With it, the options `write` and `encryption` are refused. */
  readonly locate?: Locator
}
