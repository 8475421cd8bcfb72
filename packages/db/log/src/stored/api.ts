import type { EntryVerifier } from '@hashloom/entry'
import type { IdentityResolver } from '@hashloom/identity'
import type {
  AbortOptions,
  Block,
  BlockReader,
  Change,
  Cipher,
  Encryption,
  Lease,
  Operation,
  Replica,
  ReplicaChange,
  ReplicationEvents,
  Repository,
  SessionController,
  SigningIdentity,
  Verdict,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { LogCommit, LogState, LogView, StoredEntry } from './views.ts'

/**
 * The places where a stored log asks its user. All run inside a commit, and again if another process commits
 * first, so they must change nothing but what they are given. Open one log with the same hooks everywhere.
 */
export interface LogHooks {
  /**
   * May this entry join the log? Its signature is verified and its ancestors are in `view`. Replicas agree only if the
   * answer depends on those alone. A string is the reason why not. By default any valid identity may write.
   */
  admit?(entry: StoredEntry, view: LogView): Verdict | Promise<Verdict>
  /**
   * The entry has joined the log, after all its ancestors. What this changes lands in the same commit, and an error
   * fails that commit. `operation` is undefined if the log cannot decrypt the payload.
   */
  applied?(entry: StoredEntry, commit: LogCommit, operation: Operation | undefined): void | Promise<void>
  /** Received entries with these operations are about to be tried, so rows that they need can be asked for together. */
  expect?(operations: readonly Operation[], commit: LogCommit): void
}

/** Who signs. A function is called for each write. */
export type Signer = SigningIdentity | (() => Promise<SigningIdentity>)

/** A way to store a log's rows in less space: `compactRows` of `@hashloom/log/compact`. */
export interface RowFormat {
  /** Names the format. */
  readonly format: 'compact'
}

/** What `openLog` takes. */
export interface StoredLogOptions extends LogHooks {
  /** Signed into every entry, so only logs with the same id exchange entries. It is the log's `address`. */
  readonly id: string
  /** Who signs writes that name no identity of their own. */
  readonly identity?: Signer | undefined
  /** `replication` encrypts whole entries and the tables of `LogView.table`. `data` encrypts payloads, and no table. */
  readonly encryption?: Encryption | undefined
  /** What a new log is stored with, in one commit: blocks that define it, which it keeps and serves, and other changes. */
  readonly definition?: { readonly blocks: readonly Block[]; readonly changes: readonly Change[] } | undefined
  /**
   * With `enterScope` of `@hashloom/scopes`, a database's blocks are stored in the scope of its address, so that they
   * are given to no outsider. It is handed in, so that a program with no private database does not carry it.
   */
  readonly scope?: ((repository: Repository, scope: string, own: readonly CID[]) => Promise<Repository>) | undefined
  /** Lets the log read rows of this format. Without it, a log that has them makes plain ones, which takes a rebuild. */
  readonly rowFormat?: RowFormat | undefined
  /**
   * Says that OrbitDB cannot open the log. Its entries then have no `refs` unless a write asks for them, and with a
   * database's address as its id, it takes `rowFormat` when it is created or rebuilt.
   */
  readonly hashloomOnly?: boolean | undefined
  /** Limits on received entries that have to wait for an ancestor. */
  readonly staging?: StagingOptions | undefined
  /** Finds and verifies writers. The default accepts `publickey` identities. */
  readonly identities?: IdentityResolver | undefined
  /** A verifier over those `identities` that several logs share, with its threads. The caller closes it. */
  readonly verifier?: EntryVerifier | undefined
  /** Brings what a write links to into a lease, so that a running collection spares it. By default, the linked blocks alone. */
  readonly holdLinks?: ((lease: Lease, links: readonly CID[], options: AbortOptions) => Promise<unknown>) | undefined
}

/** Limits on what peers can leave waiting on disk. */
export interface StagingOptions {
  /** In bytes. When it is used up, the sender with the most loses its share. The default is 1 GiB. */
  readonly quota?: number | undefined
  /** Refuses the entries of an author whom `admit` would never admit, so that they take no room. */
  readonly screen?: ((author: string) => Verdict) | undefined
}

/** What `transact` and `append` both take. */
export interface CommitOptions extends AbortOptions {
  /**
   * Work that has to be finished first, such as bringing an index up to date. While it answers true, what it did is
   * committed and it is called again. The call keeps its place in the queue meanwhile.
   */
  readonly prepare?: ((commit: LogCommit) => boolean | Promise<boolean>) | undefined
}

/** What `append` takes. */
export interface AppendOptions extends CommitOptions {
  /** Who signs, in place of the log's identity. */
  readonly identity?: Signer | undefined
  /** Encrypts the payloads, in place of the log's `encryption.data`. */
  readonly cipher?: Cipher | undefined
  /** How many further ancestors each entry names, up to 1,024. The default is 16, as in OrbitDB, or 0 with `hashloomOnly`. */
  readonly referencesCount?: number | undefined
  /** Throws to refuse an operation before it is signed. */
  readonly validate?: ((operation: Operation) => void | Promise<void>) | undefined
  /** A further test after the `admit` hook, for this write alone. Other replicas do not make it. */
  readonly permit?:
    | ((entry: StoredEntry, operation: Operation, view: LogView) => Verdict | Promise<Verdict>)
    | undefined
  /**
   * Runs first, inside the commit. Each operation that it yields is written in the clear before it goes on, and is left
   * out of the result. What it returns gives the cipher for each of the others.
   */
  readonly preface?:
    | ((commit: LogCommit, identity: SigningIdentity) => AsyncGenerator<Operation, (operation: Operation) => Cipher>)
    | undefined
  /** Makes the write descend from all heads, however many they are. */
  readonly joinHeads?: SessionController['joinHeads'] | undefined
  /** Says that the caller has leased all that the operations link to, so `holdLinks` need not. */
  readonly leased?: boolean | undefined
}

/** The operations of one write, or a function that makes them inside the commit, so that what it has read still holds. */
export type Operations =
  | readonly Operation[]
  | ((commit: LogCommit) => Promise<readonly Operation[]>)
  | {
      /** Each operation is applied before this goes on. */ steps(
        commit: LogCommit,
        identity: SigningIdentity,
      ): AsyncIterable<Operation>
    }

/** Hears what happens to a log, after the commit and whichever process made it. */
export interface LogObserver {
  /** Entries have joined the log. */
  changed?(change: ReplicaChange & { readonly entries: readonly StoredEntry[] }): void
  /** With false, `changed` does not need the entries of other processes just now, which saves reading them. */
  wantsEntries?(): boolean
  /** Anything at all has been committed. */
  committed?(state: Readonly<LogState>): void
  /** An event of replication, or an `error` of work that nobody awaits. */
  event?<Name extends keyof ReplicationEvents>(name: Name, ...args: ReplicationEvents[Name]): void
  /** Another process has dropped the log. Resolves when the observer has let go of it. */
  dropped?(): Promise<void>
}

/** A log in a repository. It is a `Replica`, so a replicator of `@hashloom/sync` takes it as it is. */
export interface StoredLog extends Replica {
  /**
   * Writes one entry for each operation, all in one commit, and resolves to their hashes. The operations are copied at
   * once, and calls land in the order in which they were made.
   */
  append(operations: Operations, options?: AppendOptions): Promise<string[]>
  /** Changes derived data in one commit, with no entry. `work` is run again if another process commits first. */
  transact<Result>(work: (commit: LogCommit) => Promise<Result>, options?: CommitOptions): Promise<Result>
  /** Waits until no rebuild is under way. The view then follows every later commit. */
  read(): Promise<LogView>
  /** As `read`, but later commits do not change it. Release it when done. */
  moment(options?: AbortOptions): Promise<LogView & { readonly state: Readonly<LogState>; release(): void }>
  /** The figures as they are stored now, once no rebuild is under way. */
  state(): Promise<Readonly<LogState>>
  /** As `state`, but at once, even in the middle of a rebuild. */
  stored(): Promise<Readonly<LogState>>
  /** Adds an observer, and returns the function that removes it. */
  observe(observer: LogObserver): () => void
  /** The `Replica` members alone, for one of several users. Each first calls `check`, which throws once that user is done. */
  replica(check: () => void): Replica
  /** Asks `admit` again, in the background, about the entries that it denied with `retry`. */
  retry(): void
  /** Takes note of what other processes have committed. The log does so by itself if the datastore can be watched. */
  refresh(): Promise<void>
  /** Resolves when all writes so far have landed or failed. */
  idle(): Promise<void>
  /** Rejects with ERR_DECRYPT unless the log could have been opened with this as `encryption.replication`. */
  checkCipher(cipher: Cipher | undefined): Promise<void>
  /** Makes all that is derived again from the blocks, after taking any that are missing or damaged from `blocks`. */
  rebuild(options?: { readonly blocks?: BlockReader | undefined } & AbortOptions): Promise<void>
  /** Writes that were started still land. The repository stays open. */
  close(): Promise<void>
}
