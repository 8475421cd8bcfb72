import type { KeyRange, Table, TableReader } from '@hashloom/interface'
import { compareKeys } from '@hashloom/repository'
import { ROW } from '../storage/layout.ts'
import type { Rows } from '../storage/rows.ts'
import { NO_SEAL } from '../storage/tables.ts'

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
  readonly #rows: Rows
  readonly #keys: TableReader
  readonly #seq: number
  /** First key → the key after the last. Undefined until a key is deleted. */
  #table: Table<string | null> | undefined

  private constructor(rows: Rows, keys: TableReader, seq: number, first: number | undefined) {
    this.#rows = rows
    this.#keys = keys
    this.#seq = seq
    this.#table = first === undefined ? undefined : tableOf(rows, first)
  }

  /** For reading an index that has taken in `indexed` entries. `keys` has a row for each key, deleted or not. */
  static async read(rows: Rows, keys: TableReader, indexed: number): Promise<Gaps> {
    const [first, last = -1] = (await coverageOf(rows).get('')) ?? []
    return new Gaps(rows, keys, indexed, last >= indexed ? first : undefined)
  }

  /** For taking in entry number `seq`, inside a commit. */
  static async advance(rows: Rows, keys: TableReader, seq: number): Promise<Gaps> {
    const [first, last] = (await coverageOf(rows).get('')) ?? []
    if (last !== seq - 1) return new Gaps(rows, keys, seq, undefined)
    await coverageOf(rows).set('', [first!, seq])
    return new Gaps(rows, keys, seq, first)
  }

  /** The gap that `key` lies in. */
  async around(key: string): Promise<Gap | undefined> {
    const gap = await this.#lastFrom(key)
    return gap && isBefore(key, gap.to) ? gap : undefined
  }

  /** Records that `key` is deleted, and joins the gaps on both sides of it. */
  async deleted(key: string): Promise<void> {
    if (this.#table === undefined) {
      await coverageOf(this.#rows).set('', [this.#seq, this.#seq])
      this.#table = tableOf(this.#rows, this.#seq)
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

function coverageOf(rows: Rows): Table<Coverage> {
  return NO_SEAL.table(rows, ROW.index, 'g')
}

function tableOf(rows: Rows, first: number): Table<string | null> {
  return NO_SEAL.table(rows, ROW.index, `g${first}`)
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
