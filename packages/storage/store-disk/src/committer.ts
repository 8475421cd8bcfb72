import { type AbortOptions, type Durability, HashloomError } from '@hashloom/interface'
import { turns, untilAborted, withSignal } from '@hashloom/tasks'
import { isDiskFull, storageError } from './errors.ts'
import { Flusher } from './flusher.ts'
import { type CheckpointOptions, checkpoint, type Due, isLarge, isSlowToReplay } from './journal/checkpoints.ts'
import type { Reserve } from './space/reserve.ts'
import type { State } from './state.ts'
import type { Tables } from './tables/tables.ts'

/** How long anybody waits for the lock to do what could as well be left undone. */
const TIDY_MS = 500

type Prepare = () => Promise<void>

interface CommitterParts {
  readonly directory: string
  readonly state: State
  readonly tables: Tables
  readonly reserve: Reserve
  readonly durability: Durability
}

/** What every call goes through. It decides when to flush and fold, and lets closing wait for the writes under way. */
export class Committer {
  readonly #parts: CommitterParts & { readonly flusher: Flusher }
  readonly #closing = new AbortController()
  /** A fold, or other work on the tables, that writes queue up behind. */
  #pause: Promise<unknown> | undefined
  /** The writes that wait for it go on in the order of their calls. */
  readonly #inTurn = turns()
  #queued = 0
  /** After a fold has found no room, work that frees space goes on without one until the journal has this size. */
  #noRoom = { base: -1, until: 0 }
  #running = 0
  #idle: (() => void) | undefined
  #wrote = false

  constructor(parts: CommitterParts) {
    this.#parts = { ...parts, flusher: new Flusher(parts.state, parts.directory) }
  }

  get closed(): boolean {
    return this.#closing.signal.aborted
  }

  /** Runs a step that reads, with the checks and the errors that every public call has. */
  read<T>(options: AbortOptions | undefined, step: () => T): T {
    if (this.closed) throw this.#closing.signal.reason
    options?.signal?.throwIfAborted()
    try {
      return step()
    } catch (error) {
      throw this.explain(error)
    }
  }

  /**
   * Likewise for work that writes. Its signal ends only a wait, so a rejection by the signal wrote nothing. Writes that
   * are called later wait for `prepare`.
   */
  write<T>(options: AbortOptions | undefined, work: () => T | Promise<T>, prepare?: Prepare): Promise<T> {
    return this.#run(options, false, work, prepare)
  }

  /** As `write`, for work that frees space or leads to that. On a full disk it runs again, with some of the reserve. */
  free<T>(options: AbortOptions | undefined, work: () => T | Promise<T>, prepare?: Prepare): Promise<T> {
    const { reserve, flusher } = this.#parts
    // Work whose flush has failed is in the journal, and must not run again.
    return this.#run(options, true, () => reserve.lend(work, 0, () => flusher.failure === undefined), prepare)
  }

  /** As `free`, while other writes wait. */
  alone<T>(options: AbortOptions | undefined, work: () => Promise<T>): Promise<T> {
    return this.#run(options, true, async () => {
      while (this.#pause !== undefined) await untilAborted(Promise.allSettled([this.#pause]), options?.signal)
      const done = work()
      void this.#pauseFor(Promise.allSettled([done]))
      return done
    })
  }

  /**
   * Runs a step under the lock that only lets go of something, as the death of the process would too. So a failure is
   * no error, and if the lock stays taken the caller goes on, while the step waits.
   */
  async tidy(step: () => void): Promise<void> {
    const done = this.free(undefined, () => this.#parts.state.locked(step, { signal: this.#closing.signal }))
    await Promise.allSettled([withSignal({ timeout: TIDY_MS }, (signal) => untilAborted(done, signal))])
  }

  explain(error: unknown): unknown {
    return storageError(error, this.#parts.directory)
  }

  /** What a write waits for before it resolves. */
  settle(number: number): Promise<void> | undefined {
    const { durability, state, flusher } = this.#parts
    return durability === 'disk' && number > state.flushed ? flusher.upTo(number) : undefined
  }

  /** Inside `free`: flushes, whatever the durability. */
  flush(): Promise<void> {
    return this.#parts.flusher.upTo(this.#parts.state.last)
  }

  /** For work in the background: folding a little at a time keeps other writers from waiting long. */
  async foldEarly(options?: AbortOptions): Promise<void> {
    const due: Due = ({ blocks }) => blocks > 4096
    if (due(this.#parts.state.backlog) && !this.#lackedRoom()) await this.fold(options, due)
  }

  /** Folds a little at a time, if there is room. */
  async fold(options?: AbortOptions, due: Due = ({ records }) => records > 0): Promise<void> {
    const gently: CheckpointOptions = { signal: options?.signal, frees: true, gently: true }
    await this.#run(options, true, () => this.#ifThereIsRoom(() => checkpoint(this.#parts, due, gently)))
  }

  /** Refuses new calls, waits for those under way, runs `last` under the lock, and tidies the journal. */
  async close(last: () => void): Promise<void> {
    const { directory, state, flusher, durability } = this.#parts
    this.#closing.abort(new HashloomError('ERR_CLOSED', `the repository ${directory} is closed`))
    if (this.#running > 0) {
      await new Promise<void>((resolve) => {
        this.#idle = resolve
      })
    }
    if (!this.#wrote || flusher.failure !== undefined) return
    const due: Due = durability === 'disk' ? ({ records }) => records > 0 : isSlowToReplay
    const briefly = (work: (options: AbortOptions) => unknown): Promise<unknown> =>
      withSignal({ timeout: TIDY_MS }, async (signal) => work({ signal }))
    try {
      await briefly((options) => state.locked(last, options))
      if (!due(state.backlog)) return
      await flusher.upTo(state.last)
      await briefly((options) => checkpoint(this.#parts, due, options))
    } catch (error) {
      // Tidying can wait for space, or for the lock: the journal already holds every write.
      if (!isDiskFull(error, directory) && !(error instanceof DOMException)) throw this.explain(error)
      await this.settle(state.last)
    }
  }

  async #run<T>(
    options: AbortOptions | undefined,
    frees: boolean,
    work: () => T | Promise<T>,
    prepare?: Prepare,
  ): Promise<T> {
    const { state, flusher, reserve } = this.#parts
    this.read(options, () => {})
    if (flusher.failure !== undefined) throw flusher.failure
    this.#running++
    this.#wrote = true
    try {
      if (!frees) reserve.keep(state.journal.size)
      // Before the write, so that one which has succeeded is never reported as failed.
      if (prepare !== undefined || this.#queued > 0 || this.#pause !== undefined || isLarge(state.backlog)) {
        this.#queued++
        const way = Promise.allSettled([this.#makeWay(frees).then(prepare)])
        const turn = this.#inTurn(() => way)
        const [outcome] = await untilAborted(turn, options?.signal).finally(() => this.#queued--)
        if (outcome.status === 'rejected') throw outcome.reason
      }
      return await work()
    } catch (error) {
      throw this.explain(error)
    } finally {
      this.#leave()
    }
  }

  async #makeWay(frees: boolean): Promise<void> {
    const fold = (): Promise<unknown> => this.#pause ?? this.#pauseFor(checkpoint(this.#parts, isLarge, { frees }))
    if (!frees && (this.#pause !== undefined || isLarge(this.#parts.state.backlog))) await fold()
    if (!frees) return
    // The fold under way may be that of another write, which gets none of the reserve.
    if (this.#pause !== undefined) await Promise.allSettled([this.#pause])
    if (!this.closed && isLarge(this.#parts.state.backlog) && !this.#lackedRoom()) await this.#ifThereIsRoom(fold)
  }

  /** Closing waits for `work` too, also if every write that waited for it has been aborted. */
  #pauseFor(work: Promise<unknown>): Promise<unknown> {
    this.#running++
    this.#pause = work.finally(() => {
      this.#pause = undefined
      this.#leave()
    })
    return this.#pause
  }

  async #ifThereIsRoom(fold: () => Promise<unknown>): Promise<void> {
    const { directory, state } = this.#parts
    try {
      await fold()
    } catch (error) {
      if (!isDiskFull(error, directory)) throw error
      this.#noRoom = { base: state.base, until: state.journal.size * 1.05 }
    }
  }

  #lackedRoom(): boolean {
    const { base, journal } = this.#parts.state
    return base === this.#noRoom.base && journal.size < this.#noRoom.until
  }

  #leave(): void {
    if (--this.#running === 0) this.#idle?.()
  }
}
