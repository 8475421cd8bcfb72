// A dag-pb leaf is its chunk with a few bytes before and after. They are written around the chunk where it lies, since
// the general encoder would copy it twice. A test holds the two equal.
import { varint } from 'multiformats'

/** The room to leave before and after a chunk. */
export const HEAD = 16
export const TAIL = 8

const TYPE_CODES = { raw: 0, file: 2 } as const

function writeField(target: Uint8Array, start: number, tag: number, value: number): number {
  target[start] = tag
  varint.encodeTo(value, target, start + 1)
  return start + 1 + varint.encodingLength(value)
}

/** Type, Data and filesize. */
function messageLength(size: number): number {
  return 2 + size + 2 * (1 + varint.encodingLength(size))
}

/** The length of the dag-pb block in which the importer wraps a chunk of `size` bytes, which is not 0. */
export function leafLength(size: number): number {
  return 1 + varint.encodingLength(messageLength(size)) + messageLength(size)
}

/** Where the chunk starts in its leaf. */
export function leafOffset(size: number): number {
  return leafLength(size) - size - 1 - varint.encodingLength(size)
}

/** Writes the rest of the leaf that starts at `start`, whose chunk is in place. */
export function frameLeaf(target: Uint8Array, start: number, size: number, type: 'file' | 'raw'): void {
  let at = writeField(target, start, 0x0a, messageLength(size))
  at = writeField(target, at, 0x08, TYPE_CODES[type])
  at = writeField(target, at, 0x12, size)
  writeField(target, at + size, 0x18, size)
}
