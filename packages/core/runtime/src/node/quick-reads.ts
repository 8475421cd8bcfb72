/** What a read from the page cache stays well under. */
const QUICK = { ms: 0.25, bytesPerMs: 1024 * 1024 }
/** After a slow read, this many go to the pool: more each time, for as long as no read is quick. */
const DETOUR = { least: 8, most: 1024 }

/**
 * Decides where reads run. One from the page cache takes less time than the trip to the thread pool, but one from
 * a disk would hold up the event loop. Nothing tells them apart beforehand, so reads run in place while they are quick.
 */
export class QuickReads {
  #detour = DETOUR.least
  #onPool = 0

  /** Calls one of the two. Both give the number of bytes read. */
  run(inPlace: () => number, onPool: () => Promise<number>): number | Promise<number> {
    if (this.#onPool > 0) {
      this.#onPool--
      return onPool()
    }
    const start = performance.now()
    const count = inPlace()
    if (performance.now() - start <= QUICK.ms + count / QUICK.bytesPerMs) {
      this.#detour = DETOUR.least
    } else {
      this.#onPool = this.#detour
      this.#detour = Math.min(4 * this.#detour, DETOUR.most)
    }
    return count
  }
}
