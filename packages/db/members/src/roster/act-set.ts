const ALL = 0xffffffff

/** A set of acts, by their numbers in a ledger. Most sets are all acts up to some number, which takes no room. */
export class ActSet {
  static readonly EMPTY: ActSet = new ActSet(0, [])
  /** How many words, before those that are held, have every bit set. */
  readonly #full: number
  readonly #words: readonly number[]

  private constructor(full: number, words: readonly number[]) {
    const partial = words.findIndex((word) => word !== ALL)
    const skipped = partial === -1 ? words.length : partial
    this.#full = full + skipped
    this.#words = words.slice(skipped)
  }

  has(number: number): boolean {
    return ((this.#word(number >>> 5) >>> (number & 31)) & 1) === 1
  }

  with(number: number): ActSet {
    const at = number >>> 5
    return this.merged(this.#full, at + 1, (index) => (index === at ? 1 << (number & 31) : 0))
  }

  union(other: ActSet): ActSet {
    const full = Math.max(this.#full, other.#full)
    return this.merged(full, other.#full + other.#words.length, (index) => other.#word(index))
  }

  #word(index: number): number {
    return index < this.#full ? ALL : (this.#words[index - this.#full] ?? 0)
  }

  // Not `#merged`: the compiler would then name the class by an alias, which is not set yet when `EMPTY` is made.
  private merged(full: number, end: number, other: (index: number) => number): ActSet {
    const length = Math.max(end, this.#full + this.#words.length) - full
    return new ActSet(
      full,
      Array.from({ length }, (_, offset) => (this.#word(full + offset) | other(full + offset)) >>> 0),
    )
  }
}
