/**
 * Hex as keys and signatures are written in identities and entries: in lower case, so that each has one spelling.
 *
 * @module
 */

const DIGITS = '0123456789abcdef'
/** The most bytes whose digits are passed as the arguments of one call. */
const PIECE = 4096

/** Two lower-case digits for each byte. */
export function toHex(bytes: Uint8Array): string {
  if (bytes.length > PIECE) {
    const half = bytes.length >>> 1
    return toHex(bytes.subarray(0, half)) + toHex(bytes.subarray(half))
  }
  // In one piece: text that is added up a byte at a time has to be joined again when it is first read.
  const codes: number[] = []
  for (const byte of bytes) codes.push(DIGITS.charCodeAt(byte >> 4), DIGITS.charCodeAt(byte & 15))
  return String.fromCharCode(...codes)
}

/** Undefined unless `text` is lower-case hex. */
export function fromHex(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^0-9a-f]/.test(text)) return undefined
  const bytes = new Uint8Array(text.length / 2)
  for (let at = 0; at < bytes.length; at++) bytes[at] = (digitAt(text, 2 * at) << 4) | digitAt(text, 2 * at + 1)
  return bytes
}

function digitAt(text: string, at: number): number {
  const code = text.charCodeAt(at)
  return code - (code < 97 ? 48 : 87)
}
