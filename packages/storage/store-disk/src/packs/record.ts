// A pack is a run of records, each: magic (4), checksum of the rest (4), block size (4), key size (1), key, block.
// The key is the block's multihash, so the index can be rebuilt from the packs alone.
import { crc32 } from 'node:zlib'
import { LIMITS } from '@hashloom/interface'
import { type OpenFile, plain } from '../file.ts'
import { type Reduce, STRIPE } from './lanes.ts'

export interface KeyedBlock {
  readonly key: string
  readonly bytes: Uint8Array
}

export const MAX_KEY_SIZE = 255
const MAGIC = 0x6b6c42f7
const HEADER = 13
/** Part of the format: from this size, a block's whole stripes enter the CRC reduced to one. */
const REDUCE_FROM = 16 * 1024

/** `head` is the record from its size to the end of its key. */
function largeChecksum(head: Uint8Array, block: Uint8Array, reduce: Reduce): number {
  const whole = block.length - (block.length % STRIPE)
  const sum = crc32(reduce(block.subarray(0, whole)), crc32(head))
  // Given no bytes, zlib may answer with its initial value.
  return whole === block.length ? sum : crc32(block.subarray(whole), sum)
}

export function recordSize(key: string, size: number): number {
  return HEADER + key.length + size
}

/** The records of `blocks`, as pieces to be written one after another. Only small blocks are copied, into what `allocate` gives. */
export function encodeRecords(
  blocks: readonly KeyedBlock[],
  reduce: Reduce,
  allocate: (size: number) => Buffer = Buffer.allocUnsafe,
): Uint8Array[] {
  let size = 0
  for (const { key, bytes } of blocks) size += recordSize(key, bytes.length < REDUCE_FROM ? bytes.length : 0)
  const buffer = allocate(size)
  const pieces: Uint8Array[] = []
  let pieceStart = 0
  let at = 0
  for (const { key, bytes } of blocks) {
    const start = at
    buffer.writeUInt32LE(MAGIC, start)
    buffer.writeUInt32LE(bytes.length, start + 8)
    buffer[start + 12] = key.length
    at += HEADER + buffer.write(key, start + HEADER, 'latin1')
    if (bytes.length < REDUCE_FROM) {
      buffer.set(bytes, at)
      at += bytes.length
      buffer.writeUInt32LE(crc32(plain(buffer, start + 8, at)), start + 4)
    } else {
      buffer.writeUInt32LE(largeChecksum(plain(buffer, start + 8, at), bytes, reduce), start + 4)
      pieces.push(plain(buffer, pieceStart, at), bytes)
      pieceStart = at
    }
  }
  if (pieceStart < at) pieces.push(plain(buffer, pieceStart, at))
  return pieces
}

/** The block in a whole record, or undefined if the record is damaged. */
export function decodeRecord(record: Buffer, reduce: Reduce): KeyedBlock | undefined {
  const start = HEADER + record[12]!
  if (start > record.length) return undefined
  const bytes = plain(record, start)
  const sum =
    bytes.length < REDUCE_FROM ? crc32(plain(record, 8)) : largeChecksum(plain(record, 8, start), bytes, reduce)
  return sum === record.readUInt32LE(4) ? { key: record.toString('latin1', HEADER, start), bytes } : undefined
}

/** The sound records of a pack, in order. It steps over damage, and over what a crash left half written. */
export function* scanPack(file: OpenFile, reduce: Reduce): Generator<KeyedBlock & { readonly offset: number }> {
  const largest = HEADER + MAX_KEY_SIZE + LIMITS.blockSize
  for (let base = 0; ; ) {
    const buffer = Buffer.allocUnsafe(2 * largest)
    const window = buffer.subarray(0, file.readNow(buffer, base))
    const last = window.length < buffer.length
    let at = 0
    while (at + HEADER <= window.length && (last || at < largest)) {
      const end = at + HEADER + window[at + 12]! + window.readUInt32LE(at + 8)
      const whole = window.readUInt32LE(at) === MAGIC && end <= window.length
      const block = whole ? decodeRecord(window.subarray(at, end), reduce) : undefined
      if (block !== undefined) yield { ...block, offset: base + at }
      at = block === undefined ? at + 1 : end
    }
    if (last) return
    base += at
  }
}
