import type { Chunker } from '@hashloom/interface'
import { WASM_BASE64 } from './buzhash.wasm.ts'
import { BUZHASH_TABLE } from './buzhash-table.ts'
import { contentDefined } from './content-defined.ts'
import { skipping } from './skip.ts'

/** Cuts where a cyclic hash of the last 32 bytes ends in 17 zero bits, into chunks of 128 to 512 KiB, as Kubo does. */
export function buzhash(): Chunker {
  const table = Int32Array.from(BUZHASH_TABLE)
  const scanner = { base64: WASM_BASE64, window: 32, mask: 0x1ffff, tables: () => table }
  return contentDefined(
    131_072,
    524_288,
    skipping((bytes, from, to) => findCut(table, bytes, from, to), scanner),
  )
}

/** It reads four bytes at a time, which halves its time: each read has its bounds checked. */
function findCut(table: Int32Array, bytes: Uint8Array, from: number, to: number): number {
  // Local, since a bundler turns a module's constants into variables, which are slow to read.
  const WINDOW = 32
  const MASK = 0x1ffff
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const roll = (hash: number, word: number): number => ((hash << 1) | (hash >>> 31)) ^ word
  let hash = 0
  let i = from - WINDOW
  for (; i < from; i++) hash = roll(hash, table[bytes[i]!]!)
  // The word that leaves needs no rotation: 32 steps are a full circle.
  for (; i + 4 <= to; i += 4) {
    const leaving = view.getInt32(i - WINDOW, true)
    const entering = view.getInt32(i, true)
    if ((hash & MASK) === 0) return i
    hash = roll(hash, table[leaving & 0xff]! ^ table[entering & 0xff]!)
    if ((hash & MASK) === 0) return i + 1
    hash = roll(hash, table[(leaving >>> 8) & 0xff]! ^ table[(entering >>> 8) & 0xff]!)
    if ((hash & MASK) === 0) return i + 2
    hash = roll(hash, table[(leaving >>> 16) & 0xff]! ^ table[(entering >>> 16) & 0xff]!)
    if ((hash & MASK) === 0) return i + 3
    hash = roll(hash, table[leaving >>> 24]! ^ table[entering >>> 24]!)
  }
  for (; i < to && (hash & MASK) !== 0; i++) hash = roll(hash, table[bytes[i - WINDOW]!]! ^ table[bytes[i]!]!)
  return (hash & MASK) === 0 ? i : -1
}
