import { type Entry, HashloomError } from '@hashloom/interface'
import { compareTwins, newestFirst, oldestFirst, timeFault } from '../rules.ts'

export type Sort<T> = (a: Entry<T>, b: Entry<T>) => number

/** The loaded entries of a log: their order, their heads, and what is missing. It does no I/O. */
export class Graph<T> {
  readonly entries: Map<string, Entry<T>> = new Map()
  /** Oldest first, with one entry for each set of signed bytes. */
  order: Entry<T>[] = []
  /** A head outlives `trim`, or the next append would leave its branch out of the history. */
  readonly #heads = new Map<string, Entry<T>>()
  /** For each parent that is not loaded, the entries that name it. */
  readonly #waiting = new Map<string, Entry<T>[]>()
  readonly #byDigest = new Map<string, Entry<T>>()
  readonly #sort: Sort<T>

  constructor(sort: Sort<T> = oldestFirst) {
    this.#sort = (a, b) => sort(a, b) || oldestFirst(a, b)
  }

  /** Newest first. */
  heads(): Entry<T>[] {
    return [...this.#heads.values()].sort(newestFirst)
  }

  missing(): string[] {
    return [...this.#waiting.keys(), ...[...this.#heads.keys()].filter((hash) => !this.entries.has(hash))]
  }

  /** Throws unless the times of `batch` agree with each other and with what is loaded. */
  check(batch: readonly Entry<T>[]): void {
    const added = new Map(batch.map((entry) => [entry.hash, entry]))
    for (const entry of new Set(batch.flatMap((entry) => [entry, ...(this.#waiting.get(entry.hash) ?? [])]))) {
      const times = entry.next.flatMap((hash) => (added.get(hash) ?? this.entries.get(hash))?.clock.time ?? [])
      const fault = timeFault(entry, times)
      if (fault !== undefined) throw new HashloomError('ERR_CORRUPT', fault)
    }
  }

  /** Takes entries that are not loaded yet, in any order. `heads` are further heads, known but not loaded. */
  add(batch: readonly Entry<T>[], heads: readonly Entry<T>[] = []): void {
    const fresh = new Set<Entry<T>>()
    const displaced = new Set<Entry<T>>()
    for (const entry of batch) {
      const digest = String.fromCharCode(...entry.digest)
      const twin = this.#byDigest.get(digest)
      if (twin && compareTwins(twin.hash, entry.hash) < 0) continue
      if (twin && !fresh.delete(twin)) displaced.add(twin)
      this.#byDigest.set(digest, entry)
      fresh.add(entry)
    }
    // The sort comes first, since a user's may throw.
    try {
      this.#place([...fresh].sort(this.#sort), displaced)
    } catch (error) {
      for (const entry of fresh) this.#byDigest.delete(String.fromCharCode(...entry.digest))
      for (const entry of displaced) this.#byDigest.set(String.fromCharCode(...entry.digest), entry)
      throw error
    }
    const unloaded = heads.filter(({ hash }) => !this.entries.has(hash))
    for (const entry of [...unloaded, ...batch]) if (!this.#waiting.has(entry.hash)) this.#heads.set(entry.hash, entry)
    for (const entry of batch) {
      this.entries.set(entry.hash, entry)
      this.#waiting.delete(entry.hash)
    }
    for (const entry of unloaded) for (const parent of entry.next) this.#heads.delete(parent)
    for (const entry of batch) this.#link(entry)
  }

  #place(sorted: readonly Entry<T>[], displaced: ReadonlySet<Entry<T>>): void {
    const [first, last] = [sorted[0], this.order.at(-1)]
    if (!first) return
    if (displaced.size === 0 && (!last || this.#sort(last, first) < 0))
      for (const entry of sorted) this.order.push(entry)
    else this.order = [...this.order.filter((entry) => !displaced.has(entry)), ...sorted].sort(this.#sort)
  }

  #link(entry: Entry<T>): void {
    for (const parent of entry.next) {
      this.#heads.delete(parent)
      if (this.entries.has(parent)) continue
      if (!this.#waiting.has(parent)) this.#waiting.set(parent, [])
      this.#waiting.get(parent)!.push(entry)
    }
  }

  /** Unloads all but the last `length` of the order. */
  trim(length: number): void {
    if (this.order.length <= length) return
    for (const { digest } of this.order.splice(0, this.order.length - length)) {
      this.#byDigest.delete(String.fromCharCode(...digest))
    }
    for (const { hash, digest } of this.entries.values()) {
      if (!this.#byDigest.has(String.fromCharCode(...digest))) this.entries.delete(hash)
    }
    this.#waiting.clear()
    for (const entry of this.entries.values()) this.#link(entry)
  }

  /** Where an entry, or the one that counts in its place, stands in the order. */
  indexOf(entry: Entry<T>): number {
    const counted = this.#byDigest.get(String.fromCharCode(...entry.digest))!
    let [low, high] = [0, this.order.length - 1]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.#sort(this.order[middle]!, counted) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}
