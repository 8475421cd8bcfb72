import { hash } from 'node:crypto'
import type { Transaction } from 'lmdb'
import { plain } from '../file.ts'
import type { Table } from './lmdb.ts'

export type Row = readonly [key: string, value: Uint8Array]

/** `from` is included and `to` is not. */
export interface Span {
  readonly from: string
  readonly to: string
  readonly reverse: boolean
}

/**
 * LMDB's keys end at 1,978 bytes. One longer than this is stored under its head and its hash, with its tail before
 * the value. Keys with one head then lie together, though out of order.
 */
const HEAD = 1024
const AFTER_ANY_HASH = '\xff'.repeat(33)

function storedKey(key: string): string {
  return key.length <= HEAD ? key : key.slice(0, HEAD) + hash('sha256', Buffer.from(key, 'latin1'), 'binary')
}

function decodeRow(stored: string, value: Uint8Array): Row {
  if (stored.length <= HEAD) return [stored, plain(value)]
  const bytes = value as Buffer
  const end = 4 + bytes.readUInt32LE(0)
  return [stored.slice(0, HEAD) + bytes.toString('latin1', 4, end), plain(bytes, end)]
}

export function getValue(table: Table, key: string, transaction?: Transaction): Uint8Array | undefined {
  const stored = storedKey(key)
  const value = transaction === undefined ? table.getBinary(stored) : table.get(stored, { transaction })
  if (value === undefined) return undefined
  return key.length <= HEAD ? plain(value) : plain(value, 4 + key.length - HEAD)
}

/** Inside a write transaction. */
export function setValue(table: Table, key: string, value: Uint8Array | undefined): void {
  if (value === undefined) table.removeSync(storedKey(key))
  else if (key.length <= HEAD) table.putSync(key, value)
  else {
    const tail = Buffer.alloc(4 + key.length - HEAD)
    tail.writeUInt32LE(key.length - HEAD)
    tail.write(key.slice(HEAD), 4, 'latin1')
    table.putSync(storedKey(key), Buffer.concat([tail, value]))
  }
}

/**
 * Inside a write transaction. A damaged key that lies out of order cannot be found or deleted, and may hide its
 * neighbours. If there is one, all rows are written again, by way of memory.
 */
export function restoreOrder(table: Table): void {
  for (const key of table.getKeys({ start: '\0' })) {
    if (table.doesExist(key)) continue
    const rows = [...table.getRange({ start: '\0' })]
    table.clearSync()
    for (const row of rows) table.putSync(row.key, row.value)
    return
  }
}

/** The rows of a span, in order. It reads in pages, so no cursor stays open while the caller waits. */
export function* tableRows(
  table: Table,
  span: Span,
  transaction: Transaction | undefined,
  firstPage: number,
): Generator<Row> {
  const { from, to, reverse } = span
  const inOrder = (a: Row, b: Row): number => (a[0] < b[0] !== reverse ? -1 : 1)
  let group: Row[] = []
  for (const { key, value } of storedRows(table, span, transaction, firstPage)) {
    if (group.length > 0 && (key.length <= HEAD || !group[0]![0].startsWith(key.slice(0, HEAD)))) {
      yield* group.sort(inOrder)
      group = []
    }
    const row = decodeRow(key, value)
    if (row[0] < from || row[0] >= to) continue
    if (key.length <= HEAD) yield row
    else group.push(row)
  }
  yield* group.sort(inOrder)
}

const PAGE_ROWS = 512
const PAGE_BYTES = 1 << 20

function* storedRows(
  table: Table,
  { from, to, reverse }: Span,
  transaction: Transaction | undefined,
  firstPage: number,
): Generator<{ key: string; value: Uint8Array }> {
  const low = from.slice(0, HEAD)
  const high = to.length <= HEAD ? to : to.slice(0, HEAD) + AFTER_ANY_HASH
  let start = reverse ? high : low
  const end = reverse ? low : high
  let exclusiveStart = reverse
  for (let limit = firstPage; ; limit = Math.min(limit * 4, PAGE_ROWS)) {
    const page = []
    let size = 0
    for (const row of table.getRange({
      start,
      end,
      reverse,
      exclusiveStart,
      inclusiveEnd: reverse,
      limit,
      transaction,
    })) {
      page.push(row)
      size += row.value.length
      if (size > PAGE_BYTES) break
    }
    yield* page
    if (page.length < limit && size <= PAGE_BYTES) return
    start = page.at(-1)!.key
    exclusiveStart = true
  }
}
