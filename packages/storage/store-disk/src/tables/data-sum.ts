// LMDB has no checksums. One sum over the rows that nothing can make again shows whether they are as they were written.
import { crc32 } from 'node:zlib'
import { type Row, type Span, tableRows } from './data-table.ts'
import type { Table } from './lmdb.ts'

/**
 * The row that holds the sum, which changes in the same transaction as the others. It lies next to `s/base`, so damage
 * that hides it from a search most likely hides that too, and then the repository does not open.
 */
export const SUM = 's/base-sum'

/** The indexes of databases are left out: they are most of the rows, and are checked against their entries. */
const DERIVED: Span = { from: 'ddb/', to: 'ddb0', reverse: false }

export const SUMMED: readonly Span[] = [
  { from: '\x01', to: DERIVED.from, reverse: false },
  { from: DERIVED.to, to: '\xff', reverse: false },
]

export function isSummed(key: string): boolean {
  return key !== SUM && !key.startsWith(DERIVED.from)
}

/** What a row adds to the sum. */
export function shareOf(key: string, value: Uint8Array | undefined): number {
  if (value === undefined) return 0
  // Given an empty array with no memory behind it, zlib forgets the running value.
  return value.length === 0 ? crc32(key) : crc32(value, crc32(key))
}

export function addRow(sum: number, [key, value]: Row): number {
  return isSummed(key) ? (sum + shareOf(key, value)) >>> 0 : sum
}

/** Inside a write transaction. */
export function sumOfRows(table: Table): number {
  let sum = 0
  for (const span of SUMMED) for (const row of tableRows(table, span, undefined, 16)) sum = addRow(sum, row)
  return sum
}

export function encodeSum(sum: number): Uint8Array {
  return Buffer.from(String(sum >>> 0))
}

/** Undefined if there is none yet. */
export function decodeSum(value: Uint8Array | undefined): number | undefined {
  return value && Number(Buffer.from(value).toString())
}
