// What an access controller may add to a database beyond deciding who writes: keys, methods, and entries of its own accord.
import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'
import type { BlockSession } from './blocks.ts'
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
} from './database.ts'
import type { Cipher, SigningIdentity } from './identity.ts'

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
  /** The keys that an operation of the store type touches. */
  keysOf(operation: Operation): readonly string[]
  /** The writes that this handle can read and the index has left out, in the order of their arrival. */
  leftOut(options?: AbortOptions): AsyncIterable<VoidWrite & { readonly entry: DatabaseEntry }>
}

/** An access controller that takes part in each handle. */
export interface SessionController<Api extends object = object> extends AccessController<Api> {
  /** With it, the controller encrypts the payloads, and the option `encryption` is refused. */
  readonly secrecy?: Secrecy | undefined
  /** A handle is about to open. Resolves to what is called when it has closed. */
  enter?(identity: () => Promise<SigningIdentity>, committed: AccessReader): Promise<() => void>
  /** Makes the `members` that are put on a handle. `close` is awaited when the handle closes. */
  attach?(session: AccessSession): { readonly members: object; close?(): Promise<void> }
  /** What to raise as an `error` event, if anything, about entries that one of its own has stopped counting. */
  voidReport?(entries: readonly DatabaseEntry[]): Error | undefined
}

/** A database with a random address that does not exist yet. */
export interface UniqueDraft {
  /** Who makes it. */
  readonly identity: SigningIdentity
  /** 32 random bytes. */
  readonly nonce: Uint8Array
  /** What the user passed to `open`. */
  readonly options: Readonly<Record<string, unknown>>
}

/** A kind of controller whose databases have addresses that nobody can work out. A name finds one in the repository. */
export interface UniqueControllerType<Api extends object = object> extends AccessControllerType<Api> {
  /** Takes the place of `create`. */
  readonly unique?: {
    /** The value of the block that the manifest names. */
    settings(draft: UniqueDraft): Promise<unknown>
    /** Whether this person made a database with these settings, and with these options. */
    isOwn(settings: unknown, draft: Omit<UniqueDraft, 'nonce'>): Promise<boolean>
  }
}
