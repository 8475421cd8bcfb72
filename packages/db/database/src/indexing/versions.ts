import type { AbortOptions, KeyRange, Operation, Table, Version } from '@hashloom/interface'
import { hashOfOrder, type IndexStorage, type TableKey } from '@hashloom/log/stored'
import { Gaps } from './gaps.ts'

/** The order of the newest version that counts, and its operation if that is small. Empty if none counts. */
export type Current = [] | [order: string, operation?: Operation]

/** A scan looks for a gap after this many deleted keys in a row. Fewer are quicker to read than to jump over. */
const LONG_RUN = 16

export interface Candidate {
  readonly order: string
  readonly counts: boolean
  readonly operation?: Operation | undefined
}

/**
 * The entries that touch each key. A key's first write is one row; a version moves to the key's history when it is
 * replaced. Versions that do not count are there too, since they may count as of other heads.
 */
export class Versions {
  readonly #index: IndexStorage
  readonly #tableKey: TableKey
  readonly #current: Table<Current>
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

  /** Says that the changes which follow are those of entry number `seq`. */
  begin(seq: number): Promise<void> | undefined {
    if (this.#tableKey.id !== '') return undefined
    this.#gaps ??= new Gaps(this.#index, this.#current)
    return this.#gaps.advance(seq)
  }

  /** Newest first, and none newer than `last`. `current` must have been read before this is called. */
  async *candidates(key: string, current: Current, last?: string, options?: AbortOptions): AsyncGenerator<Candidate> {
    const [order, operation] = current
    let pending = order !== undefined && (last === undefined || order <= last) ? { order, operation } : undefined
    for await (const row of this.history(key).range({ lte: last, reverse: true }, options)) {
      if (pending !== undefined && pending.order >= row.key) {
        if (pending.order > row.key) yield { ...pending, counts: true }
        pending = undefined
      }
      yield { order: row.key, counts: row.value }
    }
    if (pending !== undefined) yield { ...pending, counts: true }
  }

  /** Resolves to whether it is now the newest. `inline` saves reads of the block; `fresh` is for a new entry. */
  async add(key: string, { order, operation }: Version, inline: boolean, fresh: boolean): Promise<boolean> {
    const current = await this.#current.get(key)
    const newest = current?.[0]
    const wins = newest === undefined || newest < order
    if (!wins || !fresh) await this.history(key).set(order, true)
    if (!wins) return false
    if (newest !== undefined) await this.history(key).set(newest, true)
    await this.#replace(key, current, inline ? [order, operation] : [order])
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
      previous = [older]
      break
    }
    await this.#replace(key, current, previous)
    return true
  }

  /** Order → whether it counts. */
  history(key: string): Table<boolean> {
    return this.#index.table(this.#tableKey, `h${key}`)
  }

  async #replace(key: string, before: Current | undefined, after: Current): Promise<void> {
    await this.#current.set(key, after)
    if (isDeleted(after)) await this.#gaps?.deleted(key)
    else if (before === undefined || isDeleted(before)) await this.#gaps?.written(key)
  }
}

/** Whether the row alone shows that its key has no value. */
export function isDeleted([order, operation]: Current): boolean {
  return order === undefined || operation?.op === 'DEL'
}

export function versionOf(order: string, operation: Operation): Version {
  return { hash: hashOfOrder(order), order, operation }
}
