import type { Chunker } from '@hashloom/interface'
import { BUZHASH_TABLE } from './buzhash-table.ts'
import { contentDefined } from './content-defined.ts'

const WINDOW = 32
const MASK = 0x1ffff

/** Cuts where a cyclic hash of the last 32 bytes ends in 17 zero bits, into chunks of 128 to 512 KiB, as Kubo does. */
export function buzhash(): Chunker {
  const table = Int32Array.from(BUZHASH_TABLE)
  return contentDefined(131_072, 524_288, (bytes, from, to) => findCut(table, bytes, from, to))
}

function findCut(table: Int32Array, bytes: Uint8Array, from: number, to: number): number {
  let hash = 0
  for (let i = from - WINDOW; i < from; i++) hash = ((hash << 1) | (hash >>> 31)) ^ table[bytes[i]!]!
  for (let i = from; i < to; i++) {
    if ((hash & MASK) === 0) return i
    // The word that leaves needs no rotation: 32 steps are a full turn.
    hash = ((hash << 1) | (hash >>> 31)) ^ (table[bytes[i - WINDOW]!]! ^ table[bytes[i]!]!)
  }
  return (hash & MASK) === 0 ? to : -1
}
