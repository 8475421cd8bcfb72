import {
  type AbortOptions,
  HashloomError,
  type Operation,
  type Replica,
  type SigningIdentity,
  type StoreContext,
  type StoreWriter,
  type Verdict,
} from '@hashloom/interface'
import type { LogCommit, LogState, LogView, Operations, Signer, StoredEntry } from '@hashloom/log/stored'
import { checkProtection } from '@hashloom/protection'
import type { IndexedLog } from '../indexing/indexed-log.ts'
import { Indexer } from '../indexing/indexer.ts'
import type { Interpreter } from '../indexing/interpreter.ts'
import { StateReader } from '../indexing/reader.ts'
import { checkReadable } from '../indexing/unlock.ts'
import type { OpenOptions } from '../open-options.ts'
import { Watchers } from './watchers.ts'

/** Where a handle has its caller, for the checks in `admin`. */
export const CALLER: unique symbol = Symbol('caller')

/** One of those who have a database open: what it reads and writes with its own keys, identity and `validate`. */
export class Caller {
  readonly database: IndexedLog
  readonly interpreter: Interpreter
  readonly identity: Signer
  /** The log, for as long as this caller has it open. */
  readonly log: Replica
  readonly reader: StateReader
  readonly watchers: Watchers = new Watchers()
  /** Called while it can still write. */
  readonly beforeClose: Set<() => void> = new Set()
  options: OpenOptions
  /** New calls are refused. */
  closed = false

  constructor(database: IndexedLog, interpreter: Interpreter, identity: Signer, options: OpenOptions = {}) {
    this.database = database
    this.interpreter = interpreter
    this.identity = identity
    this.options = options
    this.log = database.log.replica(this.check)
    const { state, step, log } = this
    this.reader = new StateReader({ view: database.view, interpreter, state, step, accepts: interpreter.accepts, log })
  }

  readonly check = (): void => {
    if (this.closed) throw new HashloomError('ERR_CLOSED', `${this.log.address} is closed`)
  }

  readonly signer = async (): Promise<SigningIdentity> =>
    typeof this.identity === 'function' ? this.identity() : this.identity

  /** For each step of a long read. */
  readonly step = (): Promise<void> | undefined => {
    this.check()
    return this.database.pace()
  }

  /** The state, if this caller may read it. */
  readonly state = (): Promise<Readonly<LogState>> => {
    return this.closed ? Promise.resolve().then(this.check as () => never) : this.current()
  }

  /** As `state`, also while it is closing. */
  async current(): Promise<Readonly<LogState>> {
    const state = await this.database.settled()
    this.#checkKey(state)
    const { secrecy } = this.database.controller
    const obstacle = secrecy?.keyed() === false && (await secrecy.obstacle(this.database.view, await this.signer()))
    if (obstacle) throw obstacle
    return state
  }

  /** Hands a store type's operations to the log, with the checks that are this caller's own. */
  async append(operations: Parameters<StoreContext['append']>[0], options: AbortOptions = {}): Promise<string[]> {
    this.check()
    checkProtection('a write to a database', options)
    const { database, interpreter } = this
    const { secrecy } = database.controller
    const made: Operations =
      typeof operations === 'function' ? (commit) => operations(this.#readerIn(commit)) : operations
    return database.log.append(made, {
      prepare: this.#prepare,
      validate: this.#validate,
      identity: this.identity,
      cipher: secrecy ? undefined : interpreter.cipher,
      preface: secrecy?.prepare,
      joinHeads: database.controller.joinHeads,
      referencesCount: this.options.referencesCount,
      permit: database.controller.canWrite && this.#permit,
      leased: interpreter.type.leasesLinks,
      signal: options.signal,
    })
  }

  /** Writes entries of the access controller's own, which are not encrypted. */
  async appendOwn(operations: Operations, { signal }: AbortOptions = {}): Promise<string[]> {
    this.check()
    const { log, controller, catchUp } = this.database
    return log.append(operations, {
      prepare: catchUp,
      identity: this.identity,
      joinHeads: controller.joinHeads,
      permit: (entry, _, view) => controller.canWrite?.(entry, [], view) ?? true,
      signal,
    })
  }

  async update<Result>(work: (state: StoreWriter) => Promise<Result>, options?: AbortOptions): Promise<Result> {
    this.check()
    return this.database.transact((commit) => {
      this.#checkKey(commit.state)
      return work(new Indexer(commit, this.interpreter).writer)
    }, options)
  }

  readonly #prepare = (commit: LogCommit): boolean | Promise<boolean> => {
    const catchingUp = this.database.catchUp(commit)
    const checked = (more: boolean): boolean => {
      if (!more) this.#checkKey(commit.state)
      return more
    }
    return catchingUp ? catchingUp.then(checked) : checked(false)
  }

  readonly #validate = (operation: Operation): void | Promise<void> => {
    const { interpreter } = this
    if (interpreter.keysOf(operation, interpreter.cipher === undefined) === undefined) {
      throw new HashloomError('ERR_INVALID', `a ${interpreter.type.type} database does not take this ${operation.op}`)
    }
    return interpreter.validator?.(operation).then((fault) => {
      if (fault !== undefined) throw new HashloomError('ERR_INVALID', `the value fails validation: ${fault}`)
    })
  }

  readonly #permit = (entry: StoredEntry, operation: Operation, view: LogView): Verdict | Promise<Verdict> =>
    this.database.controller.canWrite!(entry, this.interpreter.read(entry, operation)!.keys, view)

  #readerIn(commit: LogCommit): StateReader {
    const { interpreter } = this
    return new StateReader({ view: commit, interpreter, state: () => commit.state, accepts: interpreter.accepts })
  }

  #checkKey(state: Readonly<LogState>): void {
    const keyless = this.options.encryption === false || this.database.controller.secrecy !== undefined
    checkReadable(this.log.address, state, this.interpreter, keyless)
  }
}
