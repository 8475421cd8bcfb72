import { Bell, type Scope } from './scope.ts'

/**
 * Peers mostly announce the same entries, so downloads go one at a time. The one that has precedence holds others back
 * only while it makes progress, and only for so long, so a peer that stalls or floods cannot keep the rest out.
 */
export class Precedence {
  /** Each running download, and when it started or last made progress. */
  readonly #running = new Map<Scope, number>()
  readonly #ended = new Bell()
  readonly #patience: number
  #progressed = -Infinity

  constructor(patience: number) {
    this.#patience = patience
  }

  /** Waits for precedence, and keeps it as long as `scope` lasts. Resolves to the function that reports progress. */
  async take(scope: Scope): Promise<() => void> {
    await this.#whenFree(scope, () => {
      this.#running.set(scope, performance.now())
      scope.onEnd(() => {
        this.#running.delete(scope)
        this.#ended.ring()
      })
    })
    return () => {
      this.#progressed = performance.now()
      if (!scope.ended) this.#running.set(scope, this.#progressed)
    }
  }

  /** Waits as `take` does, without taking precedence. */
  async quiet(scope: Scope): Promise<void> {
    if (this.#running.size > 0) await this.#whenFree(scope, () => {})
  }

  #whenFree(scope: Scope, then: () => void): Promise<void> {
    const began = performance.now()
    return scope.within(async (waiting) => {
      for (const ended = this.#ended.listen(waiting); ; ) {
        // A start counts as progress only if it came before this wait, or useless downloads could hand precedence round.
        const latest = Math.min(Math.max(...this.#running.values()), Math.max(began, this.#progressed))
        const left = Math.min(latest + this.#patience, began + 60 * this.#patience) - performance.now()
        if (left <= 0) return then()
        await ended.wait(waiting, left)
      }
    })
  }
}
