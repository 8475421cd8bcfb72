import { decodeValue, encodeValue } from '@hashloom/entry'
import { LIMITS } from '@hashloom/interface'
import { damagedIndex } from './rows.ts'

/** A row wraps a user's value, which may already be as deep as a value can be. */
const DEPTH = { maxDepth: LIMITS.valueDepth + 8 }

export function pack(value: unknown): Uint8Array {
  return encodeValue(value, DEPTH)
}

export function unpack<T>(bytes: Uint8Array): T {
  try {
    return decodeValue(bytes, DEPTH) as T
  } catch (cause) {
    throw damagedIndex(cause)
  }
}
