/**
 * Hex as keys and signatures are written in identities and entries: in lower case, so that each has one spelling.
 *
 * @module
 */

import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'

/** Two lower-case digits for each byte. */
export function toHex(bytes: Uint8Array): string {
  return bytesToHex(bytes)
}

/** Undefined unless `text` is lower-case hex. */
export function fromHex(text: string): Uint8Array | undefined {
  return text.length % 2 === 0 && !/[^0-9a-f]/.test(text) ? hexToBytes(text) : undefined
}
