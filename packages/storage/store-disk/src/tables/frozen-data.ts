import { HashloomError } from '@hashloom/interface'
import type { Transaction } from 'lmdb'
import sortedBtree from 'sorted-btree'
import { getValue, type Row, type Span, tableRows } from './data-table.ts'
import type { Table } from './lmdb.ts'

// The package is CommonJS: Node hands over its whole exports object, and a bundler may hand over the class.
const BTree = sortedBtree.default ?? sortedBtree

/** Changes that the table does not have yet. Null is a deletion. */
export type RecentData = InstanceType<typeof sortedBtree.default<string, Uint8Array | null>>

export function noRecentData(): RecentData {
  return new BTree<string, Uint8Array | null>(undefined, (a, b) => (a < b ? -1 : a > b ? 1 : 0))
}

/** The table and the recent changes, both as they were at one moment. */
export class FrozenData {
  readonly #table: Table
  readonly #recent: RecentData
  readonly #open: Set<FrozenData>
  #transaction: Transaction | undefined

  /** Takes over `transaction`, and lists itself in `open` until it is released. */
  constructor(table: Table, transaction: Transaction, recent: RecentData, open: Set<FrozenData>) {
    this.#table = table
    this.#transaction = transaction
    this.#recent = recent.clone()
    this.#open = open.add(this)
  }

  reads(table: Table): boolean {
    return table === this.#table
  }

  get(key: string): Uint8Array | undefined {
    const transaction = this.#live()
    const recent = this.#recent.get(key)
    return recent === undefined ? getValue(this.#table, key, transaction) : (recent ?? undefined)
  }

  /** `expected` is a guess at how many rows the caller will take. */
  *rows(span: Span, expected = 16): Generator<Row> {
    const { from, to, reverse } = span
    if (from >= to) return
    const stored = tableRows(this.#table, span, this.#live(), Math.max(1, Math.min(expected, 16)))
    const nextStored = (): Row | undefined => {
      this.#live()
      return stored.next().value
    }
    let row = nextStored()
    for (const [key, value] of reverse
      ? this.#recent.entriesReversed(to, undefined, true)
      : this.#recent.entries(from)) {
      if (key < from || key >= to) break
      for (; row !== undefined && (reverse ? row[0] > key : row[0] < key); row = nextStored()) yield row
      if (value !== null) yield [key, value]
      if (row?.[0] === key) row = nextStored()
    }
    for (; row !== undefined; row = nextStored()) yield row
  }

  release(): void {
    this.#transaction?.done()
    this.#transaction = undefined
    this.#open.delete(this)
  }

  #live(): Transaction {
    if (this.#transaction !== undefined) return this.#transaction
    throw new HashloomError('ERR_CLOSED', 'the snapshot has been released, or its repository closed')
  }
}
