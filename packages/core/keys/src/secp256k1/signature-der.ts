// A signature as DER: a sequence of two integers, each short enough for a length of one byte. A general DER library
// takes over a kilobyte more of a page.
import { equals } from 'multiformats/bytes'

const SEQUENCE = 0x30
const INTEGER = 0x02

/** The DER of a signature that is given as R and S, in 32 bytes each. */
export function toDer(compact: Uint8Array): Uint8Array {
  const integers = [...integer(compact.subarray(0, 32)), ...integer(compact.subarray(32))]
  return Uint8Array.of(SEQUENCE, integers.length, ...integers)
}

/** R and S in 32 bytes each. Undefined unless `der` is their one shortest encoding. */
export function fromDer(der: Uint8Array): Uint8Array | undefined {
  const endOfR = 4 + (der[3] ?? 0)
  const r = der.subarray(4, endOfR).subarray(-32)
  const s = der.subarray(endOfR + 2).subarray(-32)
  const compact = new Uint8Array(64)
  compact.set(r, 32 - r.length)
  compact.set(s, 64 - s.length)
  // This one comparison checks every tag, length and leading zero.
  return equals(toDer(compact), der) ? compact : undefined
}

function integer(bytes: Uint8Array): number[] {
  // A zero stays in front only of a high bit, which would otherwise be read as a sign.
  const digits = [0, ...bytes]
  while (digits[0] === 0 && digits[1]! < 0x80) digits.shift()
  return [INTEGER, digits.length, ...digits]
}
