/** Smaller pieces would be mostly headers. */
const MIN_PIECE = 8 * 1024
/** What comes within this time is taken to have come together. */
const BURST_MS = 25

/** A count of bytes, with a measure of how many are recent. */
export class Flow {
  total = 0
  /** Milliseconds in which the weight of a byte falls to 1/e. */
  horizon: number
  #recent = 0
  #at = performance.now()
  #burst = { at: Number.NEGATIVE_INFINITY, weight: 1 }

  constructor(horizon = 1000) {
    this.horizon = horizon
  }

  /** At a steady rate, the bytes of one horizon. */
  get recent(): number {
    return this.#recent * Math.exp((this.#at - performance.now()) / this.horizon)
  }

  /** Bytes a second. */
  get rate(): number {
    return (this.recent * 1000) / this.horizon
  }

  /** How much to send at once, so that a piece takes a small part of a second on any link. */
  get piece(): number {
    return Math.max(MIN_PIECE, Math.floor(this.rate / 16))
  }

  add(bytes: number): void {
    this.total += bytes
    this.#recent = this.recent + bytes
    this.#at = performance.now()
  }

  /**
   * For bytes that were on their way all through the gap before them. They show at once because a frame has become
   * whole, or because a lost packet held them up.
   */
  addSpread(bytes: number): void {
    const now = performance.now()
    if (now - this.#burst.at > BURST_MS) {
      const horizons = Math.max((now - this.#at) / this.horizon, 1e-6)
      this.#burst = { at: now, weight: -Math.expm1(-horizons) / horizons }
    }
    this.add(bytes)
    this.#recent -= bytes * (1 - this.#burst.weight)
  }
}
