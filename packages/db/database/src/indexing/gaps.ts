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
  readonly #seq: number
  /** First key → the key after the last. Undefined until a key is deleted. */
  #table: Table<string | null> | undefined

  private constructor(index: IndexStorage, keys: TableReader, seq: number, first: number | undefined) {
    this.#index = index
    this.#keys = keys
    this.#seq = seq
    this.#table = first === undefined ? undefined : tableOf(index, first)
  }

  /** For reading an index that has taken in `indexed` entries. `keys` has a row for each key, deleted or not. */
  static async read(index: IndexStorage, keys: TableReader, indexed: number): Promise<Gaps> {
    const [first, last = -1] = (await coverageOf(index).get('')) ?? []
    return new Gaps(index, keys, indexed, last >= indexed ? first : undefined)
  }

  /** For taking in entry number `seq`, inside a commit. */
  static async advance(index: IndexStorage, keys: TableReader, seq: number): Promise<Gaps> {
    const [first, last] = (await coverageOf(index).get('')) ?? []
    if (last !== seq - 1) return new Gaps(index, keys, seq, undefined)
    await coverageOf(index).set('', [first!, seq])
    return new Gaps(index, keys, seq, first)
  }

  /** The gap that `key` lies in. */
  async around(key: string): Promise<Gap | undefined> {
    const gap = await this.#lastFrom(key)
    return gap && isBefore(key, gap.to) ? gap : undefined
  }

  /** Records that `key` is deleted, and joins the gaps on both sides of it. */
  async deleted(key: string): Promise<void> {
    if (this.#table === undefined) {
      await coverageOf(this.#index).set('', [this.#seq, this.#seq])
      this.#table = tableOf(this.#index, this.#seq)
    }
    const before = await this.#lastFrom(key)
    if (before && isBefore(key, before.to)) return
    const next = await this.#keyAfter(key)
    const further = next === null ? undefined : await this.#table.get(next)
    if (further !== undefined) await this.#table.delete(next!)
    await this.#table.set(before?.to === key ? before.from : key, further === undefined ? next : further)
  }

  /** Records that `key` has a value, and splits the gap that it lay in. */
  async written(key: string): Promise<void> {
    const table = this.#table
    const gap = table && (await this.around(key))
    if (table === undefined || gap === undefined) return
    await (gap.from === key ? table.delete(key) : table.set(gap.from, key))
    const next = await this.#keyAfter(key)
    if (next !== null && isBefore(next, gap.to)) await table.set(next, gap.to)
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

function tableOf(index: IndexStorage, first: number): Table<string | null> {
  return index.table(IN_THE_CLEAR, `g${first}`)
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
