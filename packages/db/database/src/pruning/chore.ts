import { turns } from '@hashloom/tasks'

const FIRST_RETRY_MS = 1000
const LAST_RETRY_MS = 60_000

/** Work that goes on in the background until it is done: one run at a time, and ever later after each that is not. */
export class Chore {
  readonly #work: () => Promise<boolean>
  readonly #closing: AbortSignal
  readonly #report: (error: Error) => void
  readonly #inTurn = turns()
  /** The run that has not begun, which any number of calls share. */
  #next: Promise<boolean> | undefined
  #timer: ReturnType<typeof setTimeout> | undefined
  #delay = FIRST_RETRY_MS

  /** `work` resolves to whether it is done. `report` hears the failures of runs that nobody awaits. */
  constructor(work: () => Promise<boolean>, closing: AbortSignal, report: (error: Error) => void) {
    this.#work = work
    this.#closing = closing
    this.#report = report
    closing.addEventListener('abort', () => clearTimeout(this.#timer))
  }

  /** A run that begins after this call. */
  run(): Promise<boolean> {
    this.#next ??= this.#inTurn(async () => {
      this.#next = undefined
      clearTimeout(this.#timer)
      this.#closing.throwIfAborted()
      let done = false
      try {
        done = await this.#work()
        return done
      } finally {
        if (!done) this.later(this.#delay)
        this.#delay = done ? FIRST_RETRY_MS : Math.min(2 * this.#delay, LAST_RETRY_MS)
      }
    })
    return this.#next
  }

  /** Begins a run after a delay, for which no process stays alive. */
  later(milliseconds = 0): void {
    clearTimeout(this.#timer)
    if (this.#closing.aborted) return
    this.#timer = setTimeout(() => this.start(), milliseconds)
    this.#timer.unref?.()
  }

  start(): void {
    this.run().catch((error) => this.#closing.aborted || this.#report(error))
  }

  /** Resolves when no run is under way. */
  idle(): Promise<void> {
    return this.#inTurn(async () => {})
  }
}
