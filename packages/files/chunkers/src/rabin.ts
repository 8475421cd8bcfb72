import { type Chunker, HashloomError } from '@hashloom/interface'
import { contentDefined } from './content-defined.ts'
import { WASM_BASE64 } from './rabin.wasm.ts'
import { checkSize } from './size.ts'
import { skipping } from './skip.ts'

/** The sizes of the chunks that `rabin` cuts, in bytes. */
export interface RabinOptions {
  /** A third of `average` by default. */
  readonly min?: number | undefined
  /** Only its highest bit counts towards where cuts fall. 262,144 by default. */
  readonly average?: number | undefined
  /** One and a half times `average` by default. */
  readonly max?: number | undefined
}

const POLYNOMIAL = 0x3df305dfb2a805n
const DEGREE = 53
const WINDOW = 16

/** Cuts where the Rabin fingerprint of the last 16 bytes ends in zero bits, with Kubo's polynomial. */
export function rabin(options: RabinOptions = {}): Chunker {
  const { average = 262_144, min = Math.floor(average / 3), max = average + Math.floor(average / 2) } = options
  checkSize("rabin's average", average, 1)
  checkSize("rabin's minimum", min, WINDOW)
  checkSize("rabin's maximum", max, 1)
  if (min >= average || average >= max) {
    throw new HashloomError('ERR_INVALID', `rabin needs minimum < average < maximum, not ${min}, ${average}, ${max}`)
  }
  const mask = 2 ** (31 - Math.clz32(average)) - 1
  const tables = makeTables()
  const scanner = { base64: WASM_BASE64, window: WINDOW, mask, tables: () => wideTables(tables) }
  return contentDefined(
    min,
    max,
    skipping((bytes, from, to) => findCut(tables, mask, bytes, from, to), scanner),
  )
}

/** The tables as rabin.wat reads them. */
function wideTables(tables: Int32Array): Int32Array {
  const wide = new Int32Array(1024)
  for (let byte = 0; byte < 256; byte++) {
    wide.set([tables[byte]!, tables[256 + byte]! ^ (byte << (DEGREE - 32))], 2 * byte)
    wide.set([tables[512 + byte]!, tables[768 + byte]!], 512 + 2 * byte)
  }
  return wide
}

/**
 * For each byte b, the low and the high 32 bits of b·x^53 mod P (from 0 and 256), which reduces what a shift pushed
 * out, and of b·x^128 mod P (from 512 and 768), which takes away a byte that has left the window.
 */
function makeTables(): Int32Array {
  const tables = new Int32Array(1024)
  for (const [offset, power] of [
    [0, DEGREE],
    [512, 8 * WINDOW],
  ] as const) {
    let term = 1n
    for (let bit = -power; bit < 8; bit++) {
      // The remainder is linear, so each entry is an earlier one plus the term of its highest bit.
      for (let rest = 0; bit >= 0 && rest < 1 << bit; rest++) {
        const at = offset + rest
        tables[at + (1 << bit)] = tables[at]! ^ Number(term & 0xffffffffn)
        tables[at + 256 + (1 << bit)] = tables[at + 256]! ^ Number(term >> 32n)
      }
      term <<= 1n
      if (term >> BigInt(DEGREE)) term ^= POLYNOMIAL
    }
  }
  return tables
}

/** The 53-bit fingerprint is held in two integers: `low` has 32 bits and `high` 21. */
function findCut(tables: Int32Array, mask: number, bytes: Uint8Array, from: number, to: number): number {
  let low = 0
  let high = 0
  for (let i = from - WINDOW; i < from; i++) {
    const top = high >>> 13
    high = (((high & 0x1fff) << 8) | (low >>> 24)) ^ tables[256 + top]!
    low = ((low << 8) | bytes[i]!) ^ tables[top]!
  }
  for (let i = from, behind = from - WINDOW; i < to; i++, behind++) {
    if ((low & mask) === 0) return i
    const top = high >>> 13
    const leaving = bytes[behind]!
    high = (((high & 0x1fff) << 8) | (low >>> 24)) ^ tables[768 + leaving]! ^ tables[256 + top]!
    low = ((low << 8) | bytes[i]!) ^ tables[512 + leaving]! ^ tables[top]!
  }
  return (low & mask) === 0 ? to : -1
}
