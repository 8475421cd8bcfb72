// A table: sorted versions in blocks, then an index with one key for each block.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import snappy from 'snappyjs'
import { Cursor, matchesChecksum, type Version, versionOf } from './format.ts'

const FOOTER = 48
const MAGIC = 0xdb4775248b80fb57n
/** A block is followed by a byte for its compression, and a checksum. */
const TRAILER = 5
const MAX_BLOCK = 1 << 28

/** The versions from the key `from` on, in order. No file stays open between two of them. */
export function* tableVersions(path: string, from: string): Generator<Version> {
  const tail = readRange(path, -FOOTER, FOOTER)
  if (tail.readBigUInt64LE(FOOTER - 8) !== MAGIC) throw new RangeError('its footer is missing')
  const footer = new Cursor(tail)
  // The place of the filters comes before that of the index.
  footer.varint()
  footer.varint()
  for (const [limit, place] of readBlock(path, footer)) {
    if (versionOf(limit).key < from) continue
    for (const [key, value] of readBlock(path, new Cursor(place))) {
      const version = versionOf(key, value)
      if (version.key >= from) yield version
    }
  }
}

function* readBlock(path: string, place: Cursor): Generator<[key: Buffer, value: Buffer]> {
  const [offset, size] = [place.varint(), place.varint()]
  const stored = readRange(path, offset, size + TRAILER)
  if (!matchesChecksum(stored.subarray(0, size + 1), stored.readUInt32LE(size + 1))) {
    throw new RangeError(`the block at byte ${offset} fails its checksum`)
  }
  const compression = stored[size]!
  if (compression > 1) throw new RangeError('its compression is not Snappy')
  const block = compression ? snappy.uncompress(stored.subarray(0, size), MAX_BLOCK) : stored.subarray(0, size)
  // It ends in a list of offsets to seek by, and their count.
  const entries = new Cursor(block.subarray(0, block.length - 4 - 4 * block.readUInt32LE(block.length - 4)))
  for (let key = Buffer.alloc(0); !entries.done; ) {
    const [shared, own, valueSize] = [entries.varint(), entries.varint(), entries.varint()]
    key = Buffer.concat([key.subarray(0, shared), entries.take(own)])
    yield [key, entries.take(valueSize)]
  }
}

/** A negative offset counts from the end. */
function readRange(path: string, offset: number, length: number): Buffer {
  const fd = openSync(path, 'r')
  try {
    const { size } = fstatSync(fd)
    const start = offset < 0 ? size + offset : offset
    if (start < 0 || start + length > size) throw new RangeError('it is cut short')
    const bytes = Buffer.allocUnsafe(length)
    return bytes.subarray(0, readSync(fd, bytes, 0, length, start))
  } finally {
    closeSync(fd)
  }
}
