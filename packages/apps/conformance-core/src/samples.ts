import type { Block } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { sha256 } from 'multiformats/hashes/sha2'

export const RAW = 0x55

/** A repeatable source of whole numbers below a bound (xorshift32). */
export function randomInts(seed: number): (below: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1
  return (below) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % below
  }
}

export function randomBytes(length: number, seed: number): Uint8Array {
  const next = randomInts(seed)
  const bytes = new Uint8Array(length)
  for (let i = 0; i < length; i++) bytes[i] = next(256)
  return bytes
}

export async function blockOf(content: string | Uint8Array): Promise<Block> {
  const bytes = typeof content === 'string' ? utf8(content) : content
  return { cid: CID.createV1(RAW, await sha256.digest(bytes)), bytes }
}

export function blocksOf(count: number, label = 'block'): Promise<Block[]> {
  return Promise.all(Array.from({ length: count }, (_, index) => blockOf(`${label} ${index}`)))
}

export function inlineBlock(text: string): Block {
  const bytes = utf8(text)
  return { cid: CID.createV1(RAW, identity.digest(bytes)), bytes }
}

/** For comparing sets of blocks or CIDs. */
export function names(items: readonly (Block | CID)[]): string[] {
  return items.map((item) => String('cid' in item ? item.cid : item)).sort()
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text)
}
