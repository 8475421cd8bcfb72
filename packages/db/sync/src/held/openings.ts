import type { Timing } from '../context.ts'
import { Slots } from '../flow/slots.ts'
import type { Holding } from './holding.ts'

/** Beyond this many, logs are closed as soon as they are idle. */
const COMFORTABLE = 64
/** Beyond this many, opening is slowed, so that closing can keep up. */
const CROWDED = 256

/** Opens the logs that are served when they are needed, and closes them when they are idle. */
export class Openings {
  readonly #timing: Timing
  readonly #slots = new Slots(16)
  readonly #opening = new Map<Holding, Promise<void>>()
  readonly #held = new Map<Holding, () => Promise<void>>()
  #sweep: { readonly timer: ReturnType<typeof setTimeout>; readonly pause: number } | undefined

  constructor(timing: Timing) {
    this.#timing = timing
  }

  wake(holding: Holding): Promise<void> {
    holding.usedAt = performance.now()
    if (this.#held.has(holding) || !holding.closed) return Promise.resolve()
    let opening = this.#opening.get(holding)
    opening ??= this.#slots.run(() => this.#open(holding)).finally(() => this.#opening.delete(holding))
    this.#opening.set(holding, opening)
    return opening
  }

  /** Closes it now, unless somebody else has it open. */
  async release(holding: Holding): Promise<void> {
    if (this.#opening.has(holding)) await this.#opening.get(holding)!.catch(() => {})
    const close = this.#held.get(holding)
    this.#held.delete(holding)
    this.#schedule()
    await close?.()
  }

  async #open(holding: Holding): Promise<void> {
    if (this.#held.size >= CROWDED && !holding.open) {
      await new Promise((resolve) => setTimeout(resolve, this.#timing.retryDelay / 10))
    }
    if (!holding.closed) return
    this.#held.set(holding, await holding.closed.open())
    holding.usedAt = performance.now()
    this.#schedule()
  }

  get #idleTime(): number {
    return this.#held.size > COMFORTABLE ? this.#timing.retryDelay / 2 : this.#timing.timeout
  }

  #schedule(pause: number = this.#idleTime / 2): void {
    if (this.#sweep && this.#held.size > 0 && this.#sweep.pause <= pause) return
    clearTimeout(this.#sweep?.timer)
    this.#sweep = this.#held.size > 0 ? { pause, timer: setTimeout(() => void this.#closeIdle(), pause) } : undefined
  }

  async #closeIdle(): Promise<void> {
    let closed = 0
    for (const holding of [...this.#held.keys()]) {
      const idle = (): boolean => performance.now() - holding.usedAt >= this.#idleTime && !holding.open?.busy
      if (!idle() || (await holding.open?.fetching()) || !idle()) continue
      closed++
      // Nobody waits for this, and the next opening meets whatever is wrong.
      this.release(holding).catch(() => {})
    }
    clearTimeout(this.#sweep?.timer)
    this.#sweep = undefined
    // Many may stay busy for good, as those on a topic do. Looking at them all the time would cost.
    this.#schedule(closed > 0 ? undefined : Math.max(this.#idleTime / 2, 4 * this.#timing.retryDelay))
  }
}
