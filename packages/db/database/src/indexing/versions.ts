import type { AbortOptions, KeyRange, Operation, Table, Version } from '@hashloom/interface'
import { hashOfOrder, type IndexStorage, type TableKey } from '@hashloom/log/stored'
import { Gaps } from './gaps.ts'

/** An operation that has no entry to be read from, and its part or null. The row that holds it is its only copy. */
type Sealed = [operation: Operation, part: number | null]

/** The order of the newest version that counts, and its operation if that is small or sealed. Empty if none counts. */
export type Current = [] | [order: string, operation?: Operation, part?: Sealed[1]]

/** A scan looks for a gap after this many deleted keys in a row. Fewer are quicker to read than to jump over. */
const LONG_RUN = 16

export interface Candidate {
  readonly order: string
  readonly counts: boolean
  readonly operation?: Operation | undefined
  /** Set if the operation is sealed. */
  readonly part?: Sealed[1] | undefined
}

/**
 * The entries that touch each key. A key's first write is one row; a version moves to the key's history when it is
 * replaced. Versions that do not count are there too, since they may count as of other heads.
 */
export class Versions {
  /** How many keys have had their first version from `add`. */
  added = 0
  readonly #index: IndexStorage
  readonly #tableKey: TableKey
  readonly #current: Table<Current>
  /** Reads that `expect` has started, of rows that have not changed since. */
  readonly #expected = new Map<string, Promise<Current | undefined>>()
  #gaps: Gaps | undefined

  /** `gaplessAt` is a number of indexed entries at which there is known to be no table of gaps. */
  constructor(index: IndexStorage, tableKey: TableKey, gaplessAt?: number) {
    this.#index = index
    this.#tableKey = tableKey
    this.#current = index.table(tableKey, 'k')
    if (gaplessAt !== undefined) this.#gaps = new Gaps(index, this.#current, gaplessAt)
  }

  current(key: string): Promise<Current | undefined> {
    return this.#current.get(key)
  }

  /** Starts the read that `add` will need. A store that is far away answers many at once in the time of a few. */
  expect(key: string): void {
    if (this.#expected.has(key)) return
    const reading = this.#current.get(key)
    // The entry may never be applied.
    reading.catch(() => {})
    this.#expected.set(key, reading)
  }

  keys(range: KeyRange, options?: AbortOptions): AsyncIterable<{ key: string; value: Current }> {
    return this.#current.range(range, options)
  }

  /** As `keys`, less those that are deleted, in an index that has taken in `indexed` entries. */
  async *undeletedKeys(
    range: KeyRange,
    indexed: number,
    options?: AbortOptions,
  ): AsyncGenerator<{ key: string; value: Current }> {
    for (let rest: KeyRange | undefined = range, run = 0; rest !== undefined; ) {
      const rows = this.keys(rest, options)
      rest = undefined
      for await (const row of rows) {
        run = isDeleted(row.value) ? run + 1 : 0
        if (run === 0) yield row
        if (run === 0 || run % LONG_RUN !== 0) continue
        const gap = await (await this.gaps(indexed))?.around(row.key)
        if (gap === undefined) continue
        if (range.reverse) rest = { ...range, lt: gap.from }
        else if (gap.to !== null) rest = { ...range, gte: gap.to }
        break
      }
    }
  }

  /** The runs of deleted keys, unless the index is encrypted. */
  async gaps(indexed: number): Promise<Gaps | undefined> {
    return this.#tableKey.id === '' ? Gaps.read(this.#index, this.#current, indexed) : undefined
  }

  gaplessAt(indexed: number): boolean {
    return this.#gaps?.absentAt(indexed) ?? false
  }

  /** Says that the changes which follow are those of entry number `seq`, and that the one before was `previous`. */
  begin(seq: number, previous: number): Promise<void> | undefined {
    if (this.#tableKey.id !== '') return undefined
    this.#gaps ??= new Gaps(this.#index, this.#current)
    return this.#gaps.advance(seq, previous)
  }

  /** Newest first, and none newer than `last`. `current` must have been read before this is called. */
  async *candidates(key: string, current: Current, last?: string, options?: AbortOptions): AsyncGenerator<Candidate> {
    const [order, operation, part] = current
    let pending = order !== undefined && (last === undefined || order <= last) ? { order, operation, part } : undefined
    for await (const row of this.history(key).range({ lte: last, reverse: true }, options)) {
      if (pending !== undefined && pending.order >= row.key) {
        if (pending.order > row.key) yield { ...pending, counts: true }
        pending = undefined
      }
      const [operation, part] = typeof row.value === 'boolean' ? [] : row.value
      yield { order: row.key, counts: row.value !== false, operation, part }
    }
    if (pending !== undefined) yield { ...pending, counts: true }
  }

  /** Resolves to whether it is now the newest. `inline` saves reads of the block; `fresh` is for a new entry. */
  async add(key: string, version: Version, inline: boolean, fresh: boolean): Promise<boolean> {
    const { order, operation, part = null } = version
    const sealed: Sealed | undefined = inline && version.sealed ? [operation, part] : undefined
    const current = await (this.#expected.get(key) ?? this.#current.get(key))
    if (current === undefined) this.added++
    const newest = current?.[0]
    const wins = newest === undefined || newest < order
    if (!wins || !fresh) await this.history(key).set(order, sealed ?? true)
    if (!wins) return false
    if (newest !== undefined) await this.history(key).set(newest, current!.length < 3 || (current!.slice(1) as Sealed))
    await this.#replace(key, current, sealed ? [order, ...sealed] : inline ? [order, operation] : [order])
    return true
  }

  /** Records a version that does not count. Resolves to whether it was the newest. */
  async exclude(key: string, order: string): Promise<boolean> {
    const history = this.history(key)
    await history.set(order, false)
    const current = await this.#current.get(key)
    if (current === undefined) await this.#replace(key, current, [])
    if (current?.[0] !== order) return false
    let previous: Current = []
    for await (const { key: older, value: counts } of history.range({ lt: order, reverse: true })) {
      if (!counts) continue
      previous = counts === true ? [older] : [older, ...counts]
      break
    }
    await this.#replace(key, current, previous)
    return true
  }

  /** Order → whether it counts, or the operation if that is sealed. */
  history(key: string): Table<boolean | Sealed> {
    return this.#index.table(this.#tableKey, `h${key}`)
  }

  async #replace(key: string, before: Current | undefined, after: Current): Promise<void> {
    this.#expected.delete(key)
    await this.#current.set(key, after)
    if (isDeleted(after)) await this.#gaps?.deleted(key)
    else if (before === undefined || isDeleted(before)) await this.#gaps?.written(key)
  }
}

/** Whether the row alone shows that its key has no value. */
export function isDeleted([order, operation]: Current): boolean {
  return order === undefined || operation?.op === 'DEL'
}

/** `part` is given for an operation that is sealed. */
export function versionOf(order: string, operation: Operation, part?: Sealed[1]): Version {
  const version = { hash: hashOfOrder(order), order, operation }
  return part === undefined ? version : { ...version, sealed: true, ...(part !== null && { part }) }
}
