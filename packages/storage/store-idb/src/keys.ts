import { checkKey } from '@hashloom/repository'

type Bytes = Uint8Array<ArrayBuffer>

const encoder = new TextEncoder()
const decoder = new TextDecoder()

/** IndexedDB orders strings by UTF-16, so keys are stored as UTF-8. The prefix keeps the empty key from being empty. */
export function encodeKey(key: string): Bytes {
  checkKey(key)
  return encoder.encode(`k${key}`)
}

export function decodeKey(stored: IDBValidKey): string {
  return decoder.decode(stored as ArrayBuffer).slice(1)
}

/** Above every stored key, or that of `key`. */
export function encodeBound(key: string | undefined): Bytes {
  return key === undefined ? encoder.encode('l') : encodeKey(key)
}

/** Storing a view would store all of the buffer behind it. */
export function compact(bytes: Uint8Array): Bytes {
  const whole = bytes.buffer instanceof ArrayBuffer && bytes.length === bytes.buffer.byteLength
  return whole ? (bytes as Bytes) : new Uint8Array(bytes)
}
