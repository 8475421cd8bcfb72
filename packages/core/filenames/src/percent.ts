import { HashloomError } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'
import { decodeName, encodeName } from './names.ts'

/** As `encodeURIComponent`, but it also takes a name that is not UTF-8: `caf\udce9` becomes `caf%E9`. */
export function percentEncode(name: string): string {
  if (isWellFormed(name)) return encodeURIComponent(name)
  const encode = (byte: number): string =>
    byte < 0x80 ? encodeURIComponent(String.fromCharCode(byte)) : `%${byte.toString(16).toUpperCase()}`
  return Array.from(encodeName(name), encode).join('')
}

/** The reverse of `percentEncode`. Throws ERR_INVALID for a `%` that two hexadecimal digits do not follow. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text
  if (/%(?![\da-f]{2})/i.test(text)) {
    throw new HashloomError(
      'ERR_INVALID',
      `${JSON.stringify(text.slice(0, 200))} is not percent-encoded; write % as %25`,
    )
  }
  const bytes = text.split(/%(..)/).flatMap((part, i) => (i % 2 ? Number.parseInt(part, 16) : [...encodeName(part)]))
  return decodeName(Uint8Array.from(bytes))
}
