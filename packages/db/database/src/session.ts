import { encodePayload } from '@hashloom/entry/internal'
import {
  type AbortOptions,
  HashloomError,
  type LogReader,
  type SigningIdentity,
  type StoreContext,
  type StoreWriter,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { Engine } from './engine.ts'
import { Indexer } from './indexing/indexer.ts'
import type { Lens } from './indexing/lens.ts'
import { StateReader } from './indexing/reader.ts'
import type { State } from './storage/state.ts'
import type { Transaction } from './transaction.ts'
import type { OpenOptions } from './types.ts'
import { checkReadable } from './unlock.ts'

/** Where a handle has its session, for the checks in `admin`. */
export const SESSION: unique symbol = Symbol('session')

/** One caller's hold on an open database: its keys, its identity and its `validate`. */
export class Session {
  readonly engine: Engine
  readonly lens: Lens
  options: OpenOptions
  readonly identity: () => Promise<SigningIdentity>
  readonly reader: StateReader
  /** Called whenever the state moves, and at the end. */
  readonly watchers: Set<() => void> = new Set()
  /** How many of them are reading, and neither waiting for a change nor for their consumer. */
  busyWatchers = 0
  /** New calls are refused. */
  closed = false
  /** The last write has landed. */
  draining = false
  /** Watchers have ended too. */
  ended = false

  constructor(
    engine: Engine,
    lens: Lens,
    options: OpenOptions,
    identity: () => Promise<SigningIdentity>,
    log: LogReader,
  ) {
    this.engine = engine
    this.lens = lens
    this.options = options
    this.identity = identity
    this.reader = new StateReader({
      view: engine,
      lens,
      state: this.state,
      step: this.step,
      accepts: lens.accepts,
      log,
    })
  }

  readonly check = (): void => {
    if (this.closed) throw new HashloomError('ERR_CLOSED', `${this.engine.address} is closed`)
  }

  readonly step = (): Promise<void> | undefined => {
    this.check()
    return this.engine.pace()
  }

  /** The state, if this session may read it. */
  readonly state = (): Promise<Readonly<State>> => {
    return this.closed ? Promise.resolve().then(this.check as () => never) : this.current()
  }

  async current(): Promise<Readonly<State>> {
    const state = await this.engine.settled()
    this.#checkKey(state)
    return state
  }

  async append(operations: Parameters<StoreContext['append']>[0], options: AbortOptions = {}): Promise<string[]> {
    this.check()
    checkProtection('a write to a database', options)
    const { signal } = options
    const { lens, identity } = this
    const { validator, accepts } = lens
    const copied = typeof operations === 'function' ? undefined : operations.map(encodePayload)
    return this.engine.writes.submit({
      identity,
      lens,
      refs: this.options.referencesCount,
      signal,
      payloads: (tx) => {
        this.#checkKey(tx.state)
        if (typeof operations !== 'function') return copied!
        const state = new StateReader({ view: tx, lens, state: () => tx.state, accepts })
        return operations(state).then((made) => made.map(encodePayload))
      },
      validate:
        validator &&
        (async (operation) => {
          const fault = await validator(operation)
          if (fault !== undefined) throw new HashloomError('ERR_INVALID', `the value fails validation: ${fault}`)
        }),
    })
  }

  async update<Result>(work: (state: StoreWriter) => Promise<Result>, { signal }: AbortOptions = {}): Promise<Result> {
    this.check()
    return this.engine.transact((tx: Transaction) => {
      signal?.throwIfAborted()
      this.#checkKey(tx.state)
      return work(new Indexer(tx, this.lens).writer)
    })
  }

  /** For a session with no handle: wakes its watchers, until the function that is returned ends it. */
  follow(release: () => Promise<void>): () => Promise<void> {
    const subscriber = { wants: () => false, changed() {}, moved: () => this.wake() }
    this.engine.notices.subscribers.add(subscriber)
    return () => {
      this.closed = true
      this.ended = true
      this.wake()
      this.engine.notices.subscribers.delete(subscriber)
      return release()
    }
  }

  wake(): void {
    for (const wake of this.watchers) wake()
  }

  #checkKey(state: Readonly<State>): void {
    checkReadable(this.engine.address, state, this.lens, this.options.encryption === false)
  }
}
