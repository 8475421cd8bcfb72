import {
  type AbortOptions,
  type Change,
  type DatastoreReader,
  HashloomError,
  type KeyRange,
  type Pair,
} from '@hashloom/interface'
import { compareKeys, keyInterval } from '@hashloom/repository'

/** The rows of one log. */
export interface Rows {
  get(key: string): Promise<Uint8Array | undefined>
  /** The rows whose keys start with `prefix`, which has at least the letter of a kind. Bounds and results are without it. */
  scan(prefix: string, range?: KeyRange, options?: AbortOptions): AsyncIterable<Pair>
}

export const NO_ROWS: Rows = { get: async () => undefined, async *scan() {} }

export function storedRows(datastore: DatastoreReader, root: string): Rows {
  return {
    get: (key) => datastore.get(root + key),
    async *scan(prefix, range, options) {
      const start = root.length + prefix.length
      for await (const { key, value } of datastore.range(under(root + prefix, range), options)) {
        yield { key: key.slice(start), value }
      }
    },
  }
}

function under(prefix: string, range: KeyRange = {}): KeyRange {
  const bound = (key: string | undefined): string | undefined => (key === undefined ? undefined : prefix + key)
  return {
    prefix: prefix + (range.prefix ?? ''),
    gt: bound(range.gt),
    gte: bound(range.gte),
    lt: bound(range.lt),
    lte: bound(range.lte),
    limit: range.limit,
    reverse: range.reverse,
  }
}

/** Changes that are not committed yet, over the rows that they will change. */
export class Overlay implements Rows {
  readonly #base: Rows
  readonly #changes = new Map<string, Uint8Array | undefined>()
  /** The changed keys of each kind of row. A scan stays within one kind, so it has no others sorted. */
  #kinds: Map<string, SortedKeys> | undefined
  /** Changed keys that are not among those yet. Most commits never scan, and leave them here. */
  readonly #fresh: string[] = []

  constructor(base: Rows) {
    this.#base = base
  }

  get size(): number {
    return this.#changes.size
  }

  get(key: string): Promise<Uint8Array | undefined> {
    return this.#changes.has(key) ? Promise.resolve(this.#changes.get(key)) : this.#base.get(key)
  }

  /** Undefined deletes. */
  set(key: string, value: Uint8Array | undefined): void {
    const { size } = this.#changes
    if (this.#changes.set(key, value).size > size) this.#fresh.push(key)
  }

  async *scan(prefix: string, range: KeyRange = {}, options?: AbortOptions): AsyncGenerator<Pair> {
    for (const key of this.#fresh.splice(0)) this.#kindOf(key).add(key)
    const own = this.#kindOf(prefix).within(under(prefix, range))
    if (own.length === 0) return yield* this.#base.scan(prefix, range, options)
    let left = range.limit ?? Number.POSITIVE_INFINITY
    if (left <= 0) return
    for await (const { key, value } of this.#merged(prefix, own, range, options)) {
      if (value === undefined) continue
      yield { key, value }
      if (--left <= 0) return
    }
  }

  changes(root: string): Change[] {
    return Array.from(this.#changes, ([key, value]) => ({ key: root + key, value }))
  }

  #kindOf(key: string): SortedKeys {
    this.#kinds ??= new Map()
    const keys = this.#kinds.get(key[0]!) ?? new SortedKeys()
    this.#kinds.set(key[0]!, keys)
    return keys
  }

  async *#merged(prefix: string, own: string[], range: KeyRange, options?: AbortOptions): AsyncGenerator<Change> {
    const direction = range.reverse ? -1 : 1
    if (!range.reverse) own.reverse()
    const take = (key: string): Change => ({ key: key.slice(prefix.length), value: this.#changes.get(key) })
    for await (const pair of this.#base.scan(prefix, { ...range, limit: undefined }, options)) {
      const key = prefix + pair.key
      while (own.length > 0 && compareKeys(own.at(-1)!, key) * direction < 0) yield take(own.pop()!)
      yield own.at(-1) === key ? take(own.pop()!) : pair
    }
    while (own.length > 0) yield take(own.pop()!)
  }
}

/** Keys that are sorted only when a scan asks. */
class SortedKeys {
  readonly #sorted: string[] = []
  readonly #unsorted: string[] = []

  add(key: string): void {
    this.#unsorted.push(key)
  }

  within(range: KeyRange): string[] {
    if (this.#unsorted.length > 256) {
      for (const key of this.#unsorted) this.#sorted.push(key)
      this.#sorted.sort(compareKeys)
    } else {
      for (const key of this.#unsorted) this.#sorted.splice(this.#position(key), 0, key)
    }
    this.#unsorted.length = 0
    const { from, to } = keyInterval(range)
    const [start, end] = [this.#position(from), to === undefined ? this.#sorted.length : this.#position(to)]
    return this.#sorted.slice(start, end)
  }

  /** The index of the first key that is not below `key`. */
  #position(key: string): number {
    let low = 0
    for (let high = this.#sorted.length; low < high; ) {
      const middle = (low + high) >>> 1
      if (compareKeys(this.#sorted[middle]!, key) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}

/** The same rows, if they are those of a commit. */
export function writable(rows: Rows): Overlay {
  if (rows instanceof Overlay) return rows
  throw new HashloomError('ERR_INVALID', 'a table can be changed only inside a commit')
}

export async function keysOf(pairs: AsyncIterable<{ readonly key: string }>): Promise<string[]> {
  const keys: string[] = []
  for await (const { key } of pairs) keys.push(key)
  return keys
}

export function damagedIndex(cause?: unknown): HashloomError {
  return new HashloomError('ERR_CORRUPT', "a database's index is damaged; rebuild() makes it again from the blocks", {
    cause,
  })
}
