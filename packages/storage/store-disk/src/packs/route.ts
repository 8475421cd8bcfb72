export type Way = 'cached' | 'direct'

const OTHER = { cached: 'direct', direct: 'cached' } as const
/** The bytes over which a way is timed. */
const LAP = 16 << 20
/** The laps between two trials: more each time that the other way loses. */
const REST = { least: 4, most: 64 }
/** A direct write leaves the processor and the cache to others, so it may take a little longer. */
const WEIGHT = { cached: 1, direct: 0.8 }
/** A pause of this many milliseconds ends a run. */
const PAUSE = 1000

/**
 * Decides whether a run of large writes goes through the page cache or straight to the disk. A fast disk takes bytes
 * sooner than the kernel finds pages for them, and a slow one much later, so the way not in use gets a trial now and
 * then. A run begins in the cache, which keeps short ones ready to be read.
 */
export class Route {
  #leader: Way = 'cached'
  /** The weighted time of the leader's last lap. */
  #toBeat = 0
  /** Zero during a trial. */
  #lapsLeft = 1
  #rest = REST.least
  #bytes = 0
  #time = 0
  #lastEnd = 0

  /** Calls `write`, which writes `size` bytes. One call at a time. */
  async run(size: number, write: (way: Way) => Promise<void>): Promise<void> {
    const start = performance.now()
    if (start - this.#lastEnd > PAUSE) this.#lead('cached', 1)
    const trial = this.#lapsLeft === 0
    const way = trial ? OTHER[this.#leader] : this.#leader
    await write(way)
    this.#lastEnd = performance.now()
    this.#bytes += size
    this.#time += (this.#lastEnd - start) * WEIGHT[way]
    const lap = this.#time * Math.min(1, LAP / this.#bytes)
    if (trial && lap > this.#toBeat) {
      this.#startLap(this.#rest)
      this.#rest = Math.min(2 * this.#rest, REST.most)
    } else if (this.#bytes >= LAP) {
      this.#toBeat = lap
      if (trial) this.#lead(way, REST.least)
      else this.#startLap(this.#lapsLeft - 1)
    }
  }

  #lead(way: Way, laps: number): void {
    this.#leader = way
    this.#rest = REST.least
    this.#startLap(laps)
  }

  #startLap(lapsLeft: number): void {
    this.#lapsLeft = lapsLeft
    this.#bytes = 0
    this.#time = 0
  }
}
