import { Bell, type Scope } from './scope.ts'

/** Of received bytes. Decoded, they take up to about three times that, which keeps a peer under 64 MiB in all. */
const LIMIT = 16 * 1024 * 1024

/** How much unverified data each peer has in memory, over all databases. */
export class Budget {
  readonly #held = new Map<string, number>()
  readonly #freed = new Bell()

  /** The function that gives the bytes back, or undefined if they do not fit. */
  tryTake(peer: string, bytes: number): (() => void) | undefined {
    const total = (this.#held.get(peer) ?? 0) + bytes
    if (total > LIMIT) return undefined
    if (total > 0) this.#held.set(peer, total)
    let given = false
    return () => {
      if (given) return
      given = true
      const left = (this.#held.get(peer) ?? 0) - bytes
      if (left > 0) this.#held.set(peer, left)
      else this.#held.delete(peer)
      this.#freed.ring()
    }
  }

  async take(peer: string, bytes: number, scope: Scope): Promise<() => void> {
    return (
      this.tryTake(peer, bytes) ??
      scope.within(async (waiting) => {
        for (const freed = this.#freed.listen(waiting); ; await freed.wait(waiting)) {
          const giveBack = this.tryTake(peer, bytes)
          if (giveBack) return giveBack
        }
      })
    )
  }
}
