import { hasCode } from '@hashloom/interface'
import type { Live } from '../indexes/api.ts'
import type { Catalog, Moment } from '../indexes/catalog.ts'
import type { Found } from '../indexes/records.ts'

/** A record that may have changed. */
export interface Touched {
  readonly key: string
  readonly item: Found | undefined
  /** What each index holds of it, by the index's id, as far as a query has worked that out. */
  readonly terms: Map<number | undefined, readonly string[]>
}

/** What one live result holds between commits. */
export interface Tracker<Result> {
  /**
   * Reads the result afresh or, given `touched`, takes in those changes since its last call. Answers whether the result
   * changed, or else with work that has to be done before it can be read afresh.
   */
  update(state: Moment, touched: readonly Touched[] | undefined): Progress | Promise<Progress>
  /** The result after the last update. */
  result(): Result
}

export type Progress = boolean | (() => Promise<void>)

interface Watch {
  readonly tracker: Tracker<unknown>
  readonly listeners: Set<() => void>
  /** Whether the tracker is as of the hub's position. */
  current: boolean
  /** Whether the tracker has changed since `shown` was set. */
  changed: boolean
  /** Whether its index is being made. */
  waiting?: boolean
  shown: { readonly result: unknown } | { readonly error: unknown } | undefined
}

/** With more changes than this at once, reading each result afresh is likely to be quicker. */
const MOST_TOUCHED = 2000

/** Keeps the live results of one handle up to date. Each record that changes is read once, however many there are. */
export class Hub {
  readonly #catalog: Catalog
  readonly #watches = new Set<Watch>()
  #position: string | undefined
  #stop: (() => void) | undefined
  #running = false
  #again = false

  constructor(catalog: Catalog) {
    this.#catalog = catalog
  }

  /** Nothing is read until the result is first asked for. */
  live<Result>(tracker: Tracker<Result>): Live<Result> {
    const watch: Watch = { tracker, listeners: new Set(), current: false, changed: false, shown: undefined }
    return {
      subscribe: (listener) => {
        // One function may be subscribed twice.
        const own = (): void => listener()
        watch.listeners.add(own)
        this.#add(watch)
        return () => {
          if (watch.listeners.delete(own) && watch.listeners.size === 0) this.#remove(watch)
        }
      },
      getSnapshot: () => {
        // With no subscriber it is read once more in the background, so that a caller who polls sees it move.
        this.#add(watch)
        if (watch.shown !== undefined && 'error' in watch.shown) throw watch.shown.error
        return watch.shown?.result as Result | undefined
      },
    }
  }

  #add(watch: Watch): void {
    if (this.#watches.has(watch)) return
    watch.current = false
    this.#watches.add(watch)
    this.#stop ??= this.#catalog.db.onCommit?.(this.#wake)
    this.#wake()
  }

  #remove(watch: Watch): void {
    this.#watches.delete(watch)
    if (this.#watches.size > 0) return
    this.#stop?.()
    this.#stop = undefined
  }

  readonly #wake = (): void => {
    this.#again = true
    if (this.#running) return
    this.#running = true
    queueMicrotask(async () => {
      while (this.#again && this.#watches.size > 0) {
        this.#again = false
        await this.#round()
      }
      this.#running = false
    })
  }

  async #round(): Promise<void> {
    const watches = [...this.#watches].filter(({ waiting }) => !waiting)
    const failures = new Map<Watch, unknown>()
    const chores = new Map<Watch, () => Promise<void>>()
    try {
      await this.#update(watches, failures, chores)
    } catch (error) {
      for (const watch of watches) failures.set(watch, error)
    }

    // All results move before any listener runs, so that none sees two of them disagree.
    const settled = watches.filter((watch) => !chores.has(watch))
    const moved = settled.filter((watch) => (failures.has(watch) ? fail(watch, failures.get(watch)) : show(watch)))
    for (const watch of settled) if (watch.listeners.size === 0) this.#remove(watch)
    for (const watch of moved) this.#tell(watch)
    // Making an index may take long, and the other results do not wait for it.
    for (const [watch, chore] of chores) {
      watch.waiting = true
      chore()
        .finally(() => (watch.waiting = false))
        .then(this.#wake, (error) => {
          if (fail(watch, error)) this.#tell(watch)
          if (watch.listeners.size === 0) this.#remove(watch)
        })
    }
  }

  async #update(
    watches: Watch[],
    failures: Map<Watch, unknown>,
    chores: Map<Watch, () => Promise<void>>,
  ): Promise<void> {
    const state = await this.#catalog.moment()
    try {
      const touched = watches.some(({ current }) => current) ? await this.#touched(state) : undefined
      this.#position = state.position
      for (const watch of watches) {
        const known = watch.current ? touched : undefined
        watch.current = true
        try {
          let progress = watch.tracker.update(state, known)
          if (progress instanceof Promise) progress = await progress
          if (typeof progress !== 'function') watch.changed ||= progress
          else {
            watch.current = false
            watch.changed = true
            chores.set(watch, progress)
          }
        } catch (error) {
          failures.set(watch, error)
        }
      }
    } finally {
      state.release()
    }
  }

  async #touched(state: Moment): Promise<Touched[] | undefined> {
    if (state.position === this.#position) return []
    const changes = await state.since(this.#position!, MOST_TOUCHED)
    if (changes === undefined) return undefined
    const touched: Touched[] = []
    for (const key of new Set(changes.flatMap(({ keys }) => keys))) {
      touched.push({ key, item: await this.#catalog.records.get(state, key), terms: new Map() })
    }
    return touched
  }

  #tell({ listeners }: Watch): void {
    for (const listener of [...listeners]) {
      try {
        if (listeners.has(listener)) listener()
      } catch (error) {
        this.#catalog.db.report?.(error as Error)
      }
    }
  }
}

/** Answers whether what the watch shows has changed. */
function show(watch: Watch): boolean {
  if (!watch.changed && watch.shown !== undefined && 'result' in watch.shown) return false
  watch.changed = false
  watch.shown = { result: watch.tracker.result() }
  return true
}

/** The same for a failure. The query is tried again after the next commit. */
function fail(watch: Watch, error: unknown): boolean {
  watch.current = false
  watch.changed = true
  // A result outlives its database, so that a page which is being taken down can still be drawn.
  if (watch.shown !== undefined && ('error' in watch.shown || hasCode(error, 'ERR_CLOSED'))) return false
  watch.shown = { error }
  return true
}
