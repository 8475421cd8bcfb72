/**
 * Hex as keys and signatures are written in identities and entries: in lower case, so that each has one spelling.
 *
 * @module
 */

import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'

const DIGITS = '0123456789abcdef'

/** Two lower-case digits for each byte. */
export function toHex(bytes: Uint8Array): string {
  if (bytes.length > 256) return bytesToHex(bytes)
  // In one piece: text that is added up a byte at a time has to be joined again when it is first read.
  const codes: number[] = []
  for (const byte of bytes) codes.push(DIGITS.charCodeAt(byte >> 4), DIGITS.charCodeAt(byte & 15))
  return String.fromCharCode(...codes)
}

/** Undefined unless `text` is lower-case hex. */
export function fromHex(text: string): Uint8Array | undefined {
  return text.length % 2 === 0 && !/[^0-9a-f]/.test(text) ? hexToBytes(text) : undefined
}
