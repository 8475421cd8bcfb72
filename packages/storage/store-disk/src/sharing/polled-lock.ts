import { channel } from 'node:diagnostics_channel'
import { dirname } from 'node:path'
import { FileLock } from '@hashloom/file-lock'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { onAbort } from '@hashloom/tasks'
import { describeVisitor, type Presence } from './presence.ts'

/** Far longer than any step under a lock takes, but for the rebuilding of a large block index. */
const PATIENCE_MS = 20_000
/** Most holders are gone before a timer could fire. */
const SPIN_MS = 2
const LONGEST_PAUSE_MS = 50
/** From here on a wait is worth telling of. */
const LONG_MS = 250

/** Gets `{ message, waited }` each time that a long wait has looked at the lock again. */
const waiting = channel('hashloom:lock-wait')

interface Waiter {
  readonly since: number
  run(): void
  fail(error: unknown): void
}

/**
 * A lock between processes, which is waited for off the event loop. LMDB's own locks can only be waited for by
 * blocking, without end if their holder is suspended, so one of these stands in front of each.
 */
export class PolledLock {
  readonly #file: FileLock
  readonly #directory: string
  readonly #presence: Presence
  readonly #waiters = new Set<Waiter>()
  #polling = false

  constructor(path: string, presence: Presence) {
    this.#file = new FileLock(path)
    this.#directory = dirname(path)
    this.#presence = presence
  }

  /** Runs `work` under the lock: at once if it is free, and else after the calls that wait already. */
  run<T>(work: () => T, options?: AbortOptions): T | Promise<T> {
    const done = this.tryRun(work)
    return done === undefined ? this.#wait(work, options?.signal) : done.value
  }

  /** Undefined if it would have to wait. */
  tryRun<T>(work: () => T): { readonly value: T } | undefined {
    return this.#waiters.size === 0 ? this.#attempt(work) : undefined
  }

  /** As `run`, for a caller that cannot let the event loop go on. Only for a lock that is held for a moment. */
  runNow<T>(work: () => T): T {
    for (const since = performance.now(); performance.now() - since < PATIENCE_MS; ) {
      const done = this.#attempt(work)
      if (done !== undefined) return done.value
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
    }
    throw new HashloomError('ERR_BUSY', `${this.#holder()}; if it is suspended, continue or end it`)
  }

  close(): void {
    for (const waiter of this.#waiters) waiter.fail(new HashloomError('ERR_CLOSED', `${this.#directory} is closed`))
    this.#file.close()
  }

  #attempt<T>(work: () => T): { readonly value: T } | undefined {
    // First, so that there is no moment at which the holder could be suspended unnamed.
    this.#presence.markBusy()
    if (!this.#file.tryLock()) return void this.#presence.markIdle()
    try {
      return { value: work() }
    } finally {
      this.#file.unlock()
    }
  }

  #wait<T>(work: () => T, signal: AbortSignal | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted()
      const leave = (): void => {
        this.#waiters.delete(waiter)
        unlisten()
      }
      const waiter: Waiter = {
        since: performance.now(),
        run() {
          leave()
          try {
            resolve(work())
          } catch (error) {
            reject(error)
          }
        },
        fail(error) {
          leave()
          reject(error)
        },
      }
      const unlisten = onAbort(signal, () => waiter.fail(signal?.reason))
      this.#waiters.add(waiter)
      if (!this.#polling) this.#pollLater(0)
    })
  }

  #pollLater(waited: number): void {
    this.#polling = true
    if (waited < SPIN_MS) setImmediate(() => this.#poll())
    else setTimeout(() => this.#poll(), Math.min(waited / 10, LONGEST_PAUSE_MS))
  }

  #poll(): void {
    this.#polling = false
    const waiters = [...this.#waiters]
    if (waiters.length === 0) return
    try {
      if (this.#attempt(() => waiters.map((waiter) => waiter.run())) !== undefined) return
      const waited = performance.now() - waiters[0]!.since
      if (waited > LONG_MS) this.#tell(waiters, waited)
      this.#pollLater(waited)
    } catch (error) {
      for (const waiter of waiters) waiter.fail(error)
    }
  }

  #holder(): string {
    const holder = this.#presence.busyOnes().map(describeVisitor).join(' or ') || 'another process'
    return `${holder} holds the lock of ${this.#directory}`
  }

  #tell(waiters: readonly Waiter[], waited: number): void {
    const message = this.#holder()
    waiting.publish({ message, waited })
    const overdue = waiters.filter(({ since }) => performance.now() - since > PATIENCE_MS)
    for (const waiter of overdue) {
      waiter.fail(new HashloomError('ERR_BUSY', `${message}; if it is suspended, continue or end it`))
    }
  }
}
