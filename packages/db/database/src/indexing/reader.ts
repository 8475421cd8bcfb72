import {
  type AbortOptions,
  type Ancestry,
  type EntryRange,
  HashloomError,
  type KeyRange,
  type LogReader,
  type Operation,
  type StoreWriter,
  type Table,
  type Version,
  type VersionRange,
} from '@hashloom/interface'
import { hashOfOrder, type LogState, type LogView } from '@hashloom/log/stored'
import type { Interpreter } from './interpreter.ts'
import { prunerOf, type Survivors } from './pruner.ts'
import { type Candidate, type Current, Versions, versionOf } from './versions.ts'

/** Earlier heads. */
export interface Past {
  readonly within: Ancestry
  /** The order of the newest of them. */
  readonly last: string
}

export interface ReaderOptions {
  readonly view: LogView
  readonly interpreter: Interpreter
  /** Called before each read, so it can wait for the index, or refuse. */
  readonly state: () => Readonly<LogState> | Promise<Readonly<LogState>>
  /** Called between the items of an iteration, to end it when the database is closed, and to let other work run. */
  readonly step?: (() => Promise<void> | undefined) | undefined
  /** Values that fail it are left out. */
  readonly accepts?: ((operation: Operation) => Promise<boolean>) | undefined
  readonly past?: (() => Promise<Past>) | undefined
  /** What the store type gets as `log`, in place of the view's. */
  readonly log?: LogReader | undefined
}

/** What one read goes by. */
interface Scope {
  readonly state: Readonly<LogState>
  readonly past: Past | undefined
}

/** What a store type reads: the versions of keys, the entries that count, and its own tables. */
export class StateReader implements Omit<StoreWriter, 'keep'> {
  readonly log: LogReader
  /** Only in a database that can be cut. */
  readonly survivors: Survivors | undefined
  readonly #options: ReaderOptions
  readonly #versions: Versions

  constructor(options: ReaderOptions) {
    const { view, interpreter, log = view.log } = options
    this.survivors = prunerOf(interpreter.controller)?.survivors(view, interpreter)
    this.log = this.survivors?.inLog(log) ?? log
    this.#options = options
    this.#versions = new Versions(options.view.index, options.interpreter.key)
  }

  get settings(): Table {
    return this.#options.view.index.settings(this.#options.interpreter.key)
  }

  table<Value>(name: string): Table<Value> {
    return this.#options.view.index.table(this.#options.interpreter.key, `t${name}`)
  }

  get validated(): StateReader | undefined {
    const { accepts } = this.#options.interpreter
    return accepts && new StateReader({ ...this.#options, accepts })
  }

  /** The same state without `validate`. */
  unchecked(): StateReader {
    return new StateReader({ ...this.#options, accepts: undefined })
  }

  async newest(key: string, options?: AbortOptions): Promise<Version | undefined> {
    const scope = await this.#scope(options)
    const current = await this.#versions.current(key)
    return current && this.#newest(key, current, scope)
  }

  async *versions(key: string, options?: AbortOptions): AsyncGenerator<Version> {
    const scope = await this.#scope(options)
    const current = await this.#versions.current(key)
    if (current !== undefined) yield* this.#all(key, current, scope, options)
  }

  async *keys(range: VersionRange = {}, options?: AbortOptions): AsyncGenerator<Version & { key: string }> {
    const scope = await this.#scope(options)
    let left = range.limit ?? Number.POSITIVE_INFINITY
    if (left <= 0) return
    const bounds = { ...range, limit: undefined }
    const rows =
      range.skipDeleted && scope.past === undefined
        ? this.#versions.undeletedKeys(bounds, scope.state.indexed, options)
        : this.#versions.keys(bounds, options)
    for await (const { key, value } of rows) {
      await this.#options.step?.()
      const version = await this.#newest(key, value, scope)
      if (version === undefined || (range.skipDeleted && version.operation.op === 'DEL')) continue
      yield { key, ...version }
      if (--left <= 0) return
    }
  }

  async entry(hash: string, options?: AbortOptions): Promise<Version | undefined> {
    const scope = await this.#scope(options)
    const entry = await this.#options.view.log.get(hash)
    const counts = entry !== undefined && (await this.#counts(hash, scope))
    const version = entry && (await this.#visible({ order: entry.order, counts, operation: entry.operation }, scope))
    return version ?? this.#sealed(await this.survivors?.find(hash), scope)
  }

  async *entries(range: EntryRange = {}, options?: AbortOptions): AsyncGenerator<Version> {
    const scope = await this.#scope(options)
    const [gt, gte, lt, lte] = await Promise.all([range.gt, range.gte, range.lt, range.lte].map((h) => this.#order(h)))
    const last = [lte, scope.past?.last].filter((order) => order !== undefined).sort()[0]
    let left = range.limit ?? Number.POSITIVE_INFINITY
    if (left <= 0) return
    const bounds = { gt, gte, lt, lte: last, reverse: range.reverse }
    const held = (within: KeyRange): AsyncIterable<Version> => this.#held(within, options)
    for await (const version of this.survivors?.among(held, bounds, options) ?? this.#held(bounds, options, scope)) {
      if (version.sealed && !(await this.#sealed(version, scope))) continue
      yield version
      if (--left <= 0) return
    }
  }

  /** Those that count of the entries that the log holds. */
  async *#held(bounds: KeyRange, options?: AbortOptions, given?: Scope): AsyncGenerator<Version> {
    const scope = given ?? (await this.#scope(options))
    for await (const { key: order } of this.#options.view.log.inOrder(bounds, options)) {
      await this.#options.step?.()
      const version = await this.#visible({ order, counts: await this.#counts(hashOfOrder(order), scope) }, scope)
      if (version !== undefined && !version.sealed) yield version
    }
  }

  /** An operation without an entry counts for good. Only one of an entry that the log holds can lie outside the past. */
  async #sealed(version: Version | undefined, { past }: Scope): Promise<Version | undefined> {
    if (version === undefined) return undefined
    const { view, accepts, step } = this.#options
    await step?.()
    // It fails if a cut has taken the past away since the read began.
    await this.#options.past?.()
    if (past && (await view.log.seqOf(version.hash)) && !(await past.within.has(version.hash))) return undefined
    return accepts === undefined || (await accepts(version.operation)) ? version : undefined
  }

  async #scope(options?: AbortOptions): Promise<Scope> {
    options?.signal?.throwIfAborted()
    const { state, past } = this.#options
    return { state: await state(), past: past && (await past()) }
  }

  async #order(hash: string | undefined): Promise<string | undefined> {
    if (hash === undefined) return undefined
    const order = (await this.#options.view.log.get(hash))?.order ?? (await this.survivors?.orderOf(hash))
    if (order !== undefined) return order
    throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not an entry of ${this.#options.view.id}`)
  }

  /** By the index: so not for an entry that was applied after the read began. */
  async #counts(hash: string, { state }: Scope): Promise<boolean> {
    const { log, index } = this.#options.view
    const seq = await log.seqOf(hash)
    if (seq === undefined || seq > state.indexed) return false
    return state.uncounted === 0 || !(await index.isLeftOut(seq))
  }

  async #newest(key: string, current: Current, scope: Scope): Promise<Version | undefined> {
    if (scope.past === undefined) {
      const [order, operation, part] = current
      if (order === undefined) return undefined
      if (operation !== undefined && this.#options.accepts === undefined) return versionOf(order, operation, part)
      const version = await this.#visible({ order, operation, part, counts: true }, scope, key)
      if (version !== undefined) return version
    }
    // A cut may have dropped the entry that the row named, and put a newer version in its place.
    const latest = (this.survivors && (await this.#versions.current(key))) ?? current
    for await (const version of this.#all(key, latest, scope)) return version
    return undefined
  }

  async *#all(key: string, current: Current, scope: Scope, options?: AbortOptions): AsyncGenerator<Version> {
    for await (const candidate of this.#versions.candidates(key, current, scope.past?.last, options)) {
      await this.#options.step?.()
      const version = await this.#visible(candidate, scope, key)
      if (version !== undefined) yield version
    }
  }

  async #visible(
    { order, counts, operation, part }: Candidate,
    scope: Scope,
    key?: string,
  ): Promise<Version | undefined> {
    const { interpreter, view, accepts } = this.#options
    const { state, past } = scope
    const hash = hashOfOrder(order)
    if (part !== undefined) return this.#sealed(versionOf(order, operation!, part), scope)
    if (this.survivors && (past || (counts && !operation)) && !(await view.log.seqOf(hash))) {
      return this.#sealed(await this.survivors.find(hash, key), scope)
    }
    if (past === undefined) {
      if (!counts) return undefined
      operation ??= await interpreter.operation(view.log, hash)
    } else {
      if (!(await past.within.has(hash))) return undefined
      const reading = await interpreter.load(view.log, hash)
      if (reading === undefined || !(await interpreter.counts(view, reading, past.within, state.ties))) return undefined
      operation = reading.operation
    }
    return accepts === undefined || (await accepts(operation)) ? { hash, order, operation } : undefined
  }
}
