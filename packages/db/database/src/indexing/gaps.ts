import type { KeyRange, Table, TableReader } from '@hashloom/interface'
import type { IndexStorage } from '@hashloom/log/stored'
import { compareKeys } from '@hashloom/repository'

const IN_THE_CLEAR = { id: '' }

/**
 * The number of the entry that began the table of gaps, and of the last entry that it takes into account. An earlier
 * release indexes entries and leaves this row alone, so the table is then known to be out of date, and is given up.
 */
type Coverage = [first: number, last: number]

/** Keys from `from` up to, and without, `to`. Null stands for the end of all keys. */
export interface Gap {
  readonly from: string
  readonly to: string | null
}

/**
 * Runs of deleted keys, so that a scan can jump over them. A deleted key has to keep its row, since an older write to
 * it may still arrive. No key that has a value lies in a gap, but a deleted key need not lie in one.
 *
 * An encrypted index has no gaps: its rows are in no order, so every scan reads them all.
 */
export class Gaps {
  readonly #index: IndexStorage
  readonly #keys: TableReader
  /** The last entry that it has taken in, or -1. */
  #seq: number
  /** The entry that began the table. */
  #first: number | undefined
  /** First key → the key after the last. Undefined until a key is deleted. */
  #table: Table<string | null> | undefined
  /** Keys in this range are known to lie in no gap, which saves a batch of new keys a scan for each. */
  #clear: Gap | undefined
  #lookups = 0

  /** `keys` has a row for each key, deleted or not. As of entry number `absentAt`, there is known to be no table. */
  constructor(index: IndexStorage, keys: TableReader, absentAt = -1) {
    this.#seq = absentAt
    this.#index = index
    this.#keys = keys
  }

  /** For reading an index that has taken in `indexed` entries. */
  static async read(index: IndexStorage, keys: TableReader, indexed: number): Promise<Gaps> {
    const [first, last = -1] = (await coverageOf(index).get('')) ?? []
    const gaps = new Gaps(index, keys)
    gaps.#use(last >= indexed ? first : undefined)
    return gaps
  }

  /** For taking in entry number `seq`, inside a commit. Only the commit's first entry has to read anything. */
  advance(seq: number, previous: number): Promise<void> | undefined {
    const follows = this.#seq === previous
    this.#seq = seq
    if (follows) return this.#cover()
    return coverageOf(this.#index)
      .get('')
      .then((coverage) => {
        this.#use(coverage?.[1] === previous ? coverage[0] : undefined)
        return this.#cover()
      })
  }

  absentAt(seq: number): boolean {
    return this.#seq === seq && this.#table === undefined
  }

  /** The gap that `key` lies in. */
  async around(key: string): Promise<Gap | undefined> {
    const gap = await this.#lastFrom(key)
    return gap && isBefore(key, gap.to) ? gap : undefined
  }

  /** Records that `key` is deleted, and joins the gaps on both sides of it. */
  async deleted(key: string): Promise<void> {
    if (this.#table === undefined) {
      this.#use(this.#seq)
      await this.#cover()
    }
    const table = this.#table!
    this.#clear = undefined
    const before = await this.#lastFrom(key)
    if (before && isBefore(key, before.to)) return
    const next = await this.#keyAfter(key)
    const further = next === null ? undefined : await table.get(next)
    if (further !== undefined) await table.delete(next!)
    await table.set(before?.to === key ? before.from : key, further === undefined ? next : further)
  }

  /** Records that `key` has a value, and splits the gap that it lay in. */
  async written(key: string): Promise<void> {
    const table = this.#table
    if (table === undefined || (this.#clear && !isBefore(key, this.#clear.from) && isBefore(key, this.#clear.to)))
      return
    const gap = await this.#lastFrom(key)
    if (gap === undefined || !isBefore(key, gap.to)) {
      // Finding where the next gap starts takes a second scan, which pays only in a batch, and then not for every key.
      if (++this.#lookups % 8 === 2)
        this.#clear = { from: gap?.to ?? '', to: (await firstOf(table, { gt: key }))?.key ?? null }
      return
    }
    await (gap.from === key ? table.delete(key) : table.set(gap.from, key))
    const next = await this.#keyAfter(key)
    if (next !== null && isBefore(next, gap.to)) await table.set(next, gap.to)
  }

  #use(first: number | undefined): void {
    this.#first = first
    this.#table = first === undefined ? undefined : this.#index.table(IN_THE_CLEAR, `g${first}`)
    this.#clear = undefined
  }

  #cover(): Promise<void> | undefined {
    return this.#first === undefined ? undefined : coverageOf(this.#index).set('', [this.#first, this.#seq])
  }

  async #lastFrom(key: string): Promise<Gap | undefined> {
    const row = this.#table && (await firstOf(this.#table, { lte: key, reverse: true }))
    return row && { from: row.key, to: row.value }
  }

  async #keyAfter(key: string): Promise<string | null> {
    return (await firstOf(this.#keys, { gt: key }))?.key ?? null
  }
}

function coverageOf(index: IndexStorage): Table<Coverage> {
  return index.table(IN_THE_CLEAR, 'g')
}

function isBefore(key: string, end: string | null): boolean {
  return end === null || compareKeys(key, end) < 0
}

async function firstOf<Value>(
  table: TableReader<Value>,
  range: KeyRange,
): Promise<{ key: string; value: Value } | undefined> {
  for await (const row of table.range({ ...range, limit: 1 })) return row
  return undefined
}
