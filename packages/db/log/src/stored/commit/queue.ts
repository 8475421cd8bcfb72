import { type AbortOptions, type Cipher, HashloomError } from '@hashloom/interface'
import { createPacer, turns } from '@hashloom/tasks'
import type { CommitOptions, LogHooks } from '../api.ts'
import type { Source } from '../history/source.ts'
import { View } from '../history/view.ts'
import type { State } from '../storage/state.ts'
import type { Applier, Cutter } from './apply.ts'
import { wrongCipher } from './cipher.ts'
import { Committer } from './committer.ts'
import { type Cause, Notices } from './notices.ts'
import type { Transaction } from './transaction.ts'
import { continueUpkeep } from './upkeep.ts'

/** What work answers when it has done something else first, and wants another commit. */
const AGAIN = Symbol('again')

/** The commits of one open log, one after another. Each is announced once it has landed. */
export class CommitQueue implements Applier {
  readonly source: Source
  readonly hooks: LogHooks
  readonly payloadCipher: Cipher | undefined
  readonly committer: Committer
  readonly cutter: Cutter | undefined
  /** The log as it is committed. */
  readonly view: View
  readonly notices: Notices
  readonly pace: Applier['pace'] = createPacer()
  /** Called when it closes. They are not listeners of a signal, of which Node wants no more than ten. */
  readonly interrupts: Set<(reason: unknown) => void> = new Set()
  /** The job that was queued last. */
  lastJob: Promise<unknown> | undefined
  readonly #inTurn = turns()
  #closed: HashloomError | undefined

  constructor(
    source: Source,
    hooks: LogHooks,
    payloadCipher: Cipher | undefined,
    cutter?: (queue: CommitQueue) => Cutter,
  ) {
    this.source = source
    this.hooks = hooks
    this.payloadCipher = payloadCipher
    this.committer = new Committer(source)
    this.cutter = cutter?.(this)
    this.view = new View(source, this.cutter?.rows ?? this.committer.rows)
    this.notices = new Notices(this.view.log)
  }

  readonly checkOpen = (): void => {
    if (this.#closed) throw this.#closed
  }

  /** The state as it is stored now, even in the middle of a rebuild. */
  async state(): Promise<Readonly<State>> {
    const state = await this.committer.state()
    if (state === undefined || state.phase === 'drop') throw this.#dropped()
    if (state.cut !== '') await this.source.follow(state.cut)
    return state
  }

  /** The state, once no rebuild is under way. */
  async settled(): Promise<Readonly<State>> {
    const state = await this.committer.state()
    if (state?.phase !== '') return this.transact(async (tx) => tx.state)
    if (state.cut !== '') await this.source.follow(state.cut)
    return state
  }

  /** Runs `job` after all that were queued before it. */
  enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
    const done = this.#inTurn(job)
    this.lastJob = done
    return done
  }

  /** Runs `work` in a commit of its own, after all that is queued. `from` is the peer whose entries it applies. */
  async transact<Result>(
    work: (tx: Transaction) => Promise<Result>,
    { prepare, signal, from }: CommitOptions & Pick<Cause, 'from'> = {},
  ): Promise<Result> {
    this.checkOpen()
    const prepared = async (tx: Transaction): Promise<Result | typeof AGAIN> => {
      signal?.throwIfAborted()
      return (await prepare?.(tx)) ? AGAIN : work(tx)
    }
    return (await this.enqueue(() => this.commit(prepared, { source: 'merge', from, signal }))) as Result
  }

  /** Commits and announces `work`, from a job of the queue. A rebuild that is under way is finished first. */
  async commit<Result>(work: (tx: Transaction) => Promise<Result>, cause: Cause & AbortOptions): Promise<Result> {
    for (;;) {
      const { result, tx } = await this.committer.commit(async (tx) => {
        this.#checkUsable(tx.state)
        if (tx.state.cut !== '') tx.log.pinned = await this.source.follow(tx.state.cut)
        return tx.state.phase === '' ? work(tx) : continueUpkeep(this, tx).then(() => AGAIN)
      }, cause)
      this.notices.announce(tx, cause)
      this.cutter?.committed(tx)
      if (result !== AGAIN) return result as Result
      // Unfinished work can be left to the next open, but not by a write that was promised to land.
      if (cause.source !== 'write') this.checkOpen()
      await this.pace()
    }
  }

  /** Takes note of what other processes have committed. */
  async refresh(): Promise<void> {
    if (this.#closed) return
    const state = await this.committer.state()
    if (state === undefined || state.phase === 'drop') return this.notices.dropped()
    // Through the queue, so that this process's own commits are not taken for another's.
    if (state.phase === '' && state.length !== this.notices.announced) await this.transact(async () => {})
  }

  /** For work that nobody awaits: its failure is an `error` event. */
  background(work: Promise<unknown>): void {
    work.catch((error) => this.notices.emit('error', error))
  }

  /** Commits that are queued still land. */
  async close(): Promise<void> {
    this.#closed ??= new HashloomError('ERR_CLOSED', `${this.source.id} is closed`)
    for (const interrupt of this.interrupts) interrupt(this.#closed)
    this.notices.observers.clear()
    await this.enqueue(() => this.notices.idle)
  }

  /** Another process may have dropped the log, or given it a cipher while it was empty. */
  #checkUsable(state: Readonly<State>): void {
    const { id, tableKey, cipher } = this.source
    if (state.revision === 0 || state.phase === 'drop') throw this.#dropped()
    if (state.logKey !== tableKey.id) throw wrongCipher(id, state, cipher)
  }

  #dropped(): HashloomError {
    return new HashloomError('ERR_CLOSED', `${this.source.id} has been dropped`)
  }
}
