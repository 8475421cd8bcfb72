import { Slots } from '@hashloom/tasks'
import type { Holding } from './holding.ts'

/** Opens the logs that are served when they are needed, and closes the least recently used when there are too many. */
export class Waker {
  readonly #limit: number
  /** A log that was used more recently than this is likely to get a reply soon. */
  readonly #idleTime: number
  readonly #slots = new Slots(16)
  readonly #opening = new Map<Holding, Promise<void>>()
  readonly #held = new Map<Holding, () => Promise<void>>()
  #sweep: ReturnType<typeof setTimeout> | undefined
  #fruitless = 0

  constructor(limit: number, retryDelay: number) {
    this.#limit = limit
    this.#idleTime = retryDelay / 4
  }

  /** Whether one more can stay open. */
  get roomy(): boolean {
    return this.#held.size + this.#opening.size < this.#limit
  }

  wake(holding: Holding): Promise<void> {
    holding.usedAt = performance.now()
    if (this.#held.has(holding) || !holding.closed) return Promise.resolve()
    let opening = this.#opening.get(holding)
    if (opening) return opening
    // One that is open already costs nothing, and must not wait behind thousands that are not.
    opening = holding.open ? this.#open(holding) : this.#slots.run(() => this.#pace().then(() => this.#open(holding)))
    opening = opening.finally(() => this.#opening.delete(holding))
    this.#opening.set(holding, opening)
    return opening
  }

  /** Closes it now, unless somebody else has it open. */
  async release(holding: Holding): Promise<void> {
    if (this.#opening.has(holding)) await this.#opening.get(holding)!.catch(() => {})
    const close = this.#held.get(holding)
    this.#held.delete(holding)
    if (this.#held.size === 0) this.#schedule()
    await close?.()
  }

  /** Opening is slowed while closing does not keep up. It is not stopped, since those that are open may wait for it. */
  async #pace(): Promise<void> {
    if (this.#held.size > this.#limit + 128) await new Promise((resolve) => setTimeout(resolve, this.#idleTime / 4))
  }

  async #open(holding: Holding): Promise<void> {
    if (!holding.closed) return
    this.#held.set(holding, await holding.closed.open())
    holding.usedAt = performance.now()
    if (this.#sweep && this.#fruitless === 0) return
    this.#fruitless = 0
    this.#schedule()
  }

  #schedule(): void {
    clearTimeout(this.#sweep)
    // Many may stay busy for good, as those on a topic do. Looking at them all the time would cost.
    const pause = this.#idleTime * 2 ** Math.min(this.#fruitless, 6)
    this.#sweep = this.#held.size > this.#limit ? setTimeout(() => void this.#closeIdle(), pause) : undefined
  }

  async #closeIdle(): Promise<void> {
    const before = this.#held.size
    for (const holding of [...this.#held.keys()].sort((a, b) => a.usedAt - b.usedAt)) {
      if (this.#held.size <= this.#limit) break
      if (holding.closed?.stayOpen) continue
      const idle = (): boolean => performance.now() - holding.usedAt >= this.#idleTime && !holding.open?.busy
      // Nobody waits for the closing, and the next opening meets whatever is wrong.
      if (idle() && !(await holding.open?.fetching()) && idle()) this.release(holding).catch(() => {})
    }
    this.#fruitless = this.#held.size < before ? 0 : this.#fruitless + 1
    this.#schedule()
  }
}
