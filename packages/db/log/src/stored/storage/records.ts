import { decodeValue, encodeValue } from '@hashloom/entry'
import { LIMITS } from '@hashloom/interface'
import { damagedIndex } from './rows.ts'

/** A row wraps a user's value, which may already be as deep and as large as a value can be. */
const ROOM = { maxDepth: LIMITS.valueDepth + 8, maxSize: Number.POSITIVE_INFINITY }

export function pack(value: unknown): Uint8Array {
  return encodeValue(value, ROOM)
}

export function unpack<T>(bytes: Uint8Array): T {
  try {
    return decodeValue(bytes, ROOM) as T
  } catch (cause) {
    throw damagedIndex(cause)
  }
}
