import { createHash } from 'node:crypto'
import { checkKey } from '@hashloom/repository'

/** An index entry holds about 2,700 bytes. */
const HEAD_SIZE = 1024
/** Keys that share so many bytes, as the rows of one database do, share a lock. */
const LOCKED_SIZE = 24
const LOCKS = 512

/** A key as the table has it. A long one is indexed by its start, and the hash of its rest. */
export interface StoredKey {
  readonly head: Buffer
  readonly tail: Buffer
  readonly digest: Buffer
}

export function storedKey(key: string): StoredKey {
  checkKey(key)
  const bytes = Buffer.from(key)
  const tail = bytes.subarray(HEAD_SIZE)
  const digest = tail.length === 0 ? tail : createHash('sha256').update(tail).digest()
  return { head: bytes.subarray(0, HEAD_SIZE), tail, digest }
}

/** The advisory locks for these keys, in the order in which all take them. They are few, since the server has room for few. */
export function locksFor(keys: readonly StoredKey[]): number[] {
  const locks = new Set<number>()
  for (const { head } of keys)
    locks.add(head.subarray(0, LOCKED_SIZE).reduce((sum, byte) => (sum * 33 + byte) % 65_521, 0) % LOCKS)
  return [...locks].sort((a, b) => a - b)
}
