import { HashloomError } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { TAG_SIZE, TRUNK_PROTOCOL } from '../stream/frames.ts'

export const DIGEST_SIZE = 16
/** In one list. A shorter `have` ends the first listing. */
export const MAX_TAGS = 512

/**
 * How a log is named to one peer. Only those who know the address can make it or tell what it means, and it is of no
 * use with any other peer, nor with its sender.
 */
export function tagFor(receiver: string, address: string): Uint8Array {
  return sha256(utf8ToBytes(`${TRUNK_PROTOCOL}\n${receiver}\n${address}`)).slice(0, TAG_SIZE)
}

/** The tag at the start of `bytes`, as the key of a map. */
export function keyOf(bytes: Uint8Array): string {
  return String.fromCharCode.apply(null, bytes.subarray(0, TAG_SIZE) as never)
}

/** Of heads that are joined by commas, newest first. */
export function digestOf(heads: string): Uint8Array {
  return sha256(utf8ToBytes(heads)).slice(0, DIGEST_SIZE)
}

/** The items of a `have`, `also` or `gone`. */
export function itemsOf(bytes: Uint8Array, size: number): Uint8Array[] {
  if (bytes.length % size !== 0 || bytes.length > MAX_TAGS * size) {
    throw new HashloomError('ERR_CORRUPT', `a list of tags has ${bytes.length} bytes`)
  }
  return Array.from({ length: bytes.length / size }, (_, index) => bytes.subarray(index * size, (index + 1) * size))
}
