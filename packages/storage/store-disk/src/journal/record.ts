// A journal is a run of records, each: size (4), CRC-32 of the rest (4), number (6), flushed (6), operations.
import { crc32 } from 'node:zlib'
import { plain } from '../file.ts'
import { LOCATION_SIZE, type Location, readLocation, writeLocation } from '../packs/location.ts'

export type DataChange = readonly [key: string, value: Uint8Array | undefined]
export type BlockChange = readonly [key: string, location: Location | undefined]

/** What happens at once, or not at all. Keys are byte strings. */
export interface Update {
  readonly data: readonly DataChange[]
  readonly blocks: readonly BlockChange[]
  /** Ends the journal: its updates are about to move into the tables. */
  readonly end?: boolean
  /** `data` as `encodeData` gives it, if that has been done ahead of the lock. */
  readonly encoded?: readonly Uint8Array[] | undefined
}

export interface JournalRecord extends Update {
  /** One more than that of the record before, across journals. */
  readonly number: number
  /** The last record that the writer knew to be on disk, with its blocks. */
  readonly flushed: number
}

export const RECORD_HEADER = 20
const SET_DATA = 1
const DELETE_DATA = 2
const SET_BLOCK = 3
const DELETE_BLOCK = 4
const END = 5

/** The operations that a record has for these changes. */
export function encodeData(data: readonly DataChange[]): Uint8Array {
  return withOperations({ data, blocks: [] }).subarray(RECORD_HEADER)
}

export function encodeRecord(update: Update, number: number, flushed: number): Buffer {
  const record = withOperations(update)
  record.writeUInt32LE(record.length, 0)
  record.writeUIntLE(number, 8, 6)
  record.writeUIntLE(flushed, 14, 6)
  record.writeUInt32LE(crc32(plain(record, 8)), 4)
  return record
}

/** A record whose header is still to be written. */
function withOperations(update: Update): Buffer {
  const { blocks, end, encoded = [] } = update
  const data = encoded.length > 0 ? [] : update.data
  let size = RECORD_HEADER + (end ? 5 : 0)
  for (const piece of encoded) size += piece.length
  for (const [key, value] of data) size += 5 + key.length + (value === undefined ? 0 : 4 + value.length)
  for (const [key, location] of blocks) size += 5 + key.length + (location === undefined ? 0 : LOCATION_SIZE)
  const record = Buffer.allocUnsafe(size)
  let at = RECORD_HEADER
  const begin = (kind: number, key: string): void => {
    record[at] = kind
    record.writeUInt32LE(key.length, at + 1)
    at += 5 + record.write(key, at + 5, 'latin1')
  }
  for (const piece of encoded) {
    record.set(piece, at)
    at += piece.length
  }
  for (const [key, value] of data) {
    begin(value === undefined ? DELETE_DATA : SET_DATA, key)
    if (value === undefined) continue
    record.set(value, record.writeUInt32LE(value.length, at))
    at += 4 + value.length
  }
  for (const [key, location] of blocks) {
    begin(location === undefined ? DELETE_BLOCK : SET_BLOCK, key)
    if (location === undefined) continue
    writeLocation(location, record, at)
    at += LOCATION_SIZE
  }
  if (end) begin(END, '')
  return record
}

/** The number that a record at `start` claims, before any check. */
export function claimedNumber(source: Buffer, start: number): number {
  return source.readUIntLE(start + 8, 6)
}

/** The record at `start` and where it ends, or undefined if no whole and sound one is there. */
export function decodeRecord(source: Buffer, start: number): { record: JournalRecord; end: number } | undefined {
  if (start + RECORD_HEADER > source.length) return undefined
  const end = start + source.readUInt32LE(start)
  if (end < start + RECORD_HEADER || end > source.length) return undefined
  if (crc32(plain(source, start + 8, end)) !== source.readUInt32LE(start + 4)) return undefined
  const data: DataChange[] = []
  const blocks: BlockChange[] = []
  let ends = false
  for (let at = start + RECORD_HEADER; at < end; ) {
    const kind = source[at]
    const keyEnd = at + 5 + source.readUInt32LE(at + 1)
    const key = source.toString('latin1', at + 5, keyEnd)
    at = keyEnd
    if (kind === SET_DATA) {
      at += 4 + source.readUInt32LE(keyEnd)
      data.push([key, plain(source, keyEnd + 4, at)])
    } else if (kind === SET_BLOCK) {
      at += LOCATION_SIZE
      blocks.push([key, readLocation(source, keyEnd)])
    } else if (kind === DELETE_DATA) data.push([key, undefined])
    else if (kind === DELETE_BLOCK) blocks.push([key, undefined])
    else ends = true
  }
  const flushed = source.readUIntLE(start + 14, 6)
  return { record: { data, blocks, end: ends, number: claimedNumber(source, start), flushed }, end }
}
