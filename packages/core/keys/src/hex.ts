const DIGITS = '0123456789abcdef'

export function toHex(bytes: Uint8Array): string {
  // The digits are passed as arguments, of which a call takes only so many.
  const half = bytes.length >> 1
  if (half > 1024) return toHex(bytes.subarray(0, half)) + toHex(bytes.subarray(half))
  const codes = new Array<number>(bytes.length * 2)
  for (let index = 0; index < bytes.length; index++) {
    codes[2 * index] = DIGITS.charCodeAt(bytes[index]! >> 4)
    codes[2 * index + 1] = DIGITS.charCodeAt(bytes[index]! & 15)
  }
  return String.fromCharCode(...codes)
}

/** Undefined unless `text` is lower-case hex, the only spelling that the wire formats allow. */
export function fromHex(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0) return undefined
  const bytes = new Uint8Array(text.length / 2)
  for (let index = 0; index < bytes.length; index++) {
    const byte = (digit(text.charCodeAt(2 * index)) << 4) | digit(text.charCodeAt(2 * index + 1))
    if (byte < 0) return undefined
    bytes[index] = byte
  }
  return bytes
}

function digit(code: number): number {
  if (code >= 48 && code <= 57) return code - 48
  return code >= 97 && code <= 102 ? code - 87 : -1
}
