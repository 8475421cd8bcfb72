import { HashloomError, LIMITS } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'
import { compare } from 'uint8arrays/compare'
import { equals } from 'uint8arrays/equals'

const encoder = /* @__PURE__ */ new TextEncoder()
// A leading U+FEFF is an ordinary character of a name.
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

/** The code unit that stands for a byte is this plus the byte. */
const STAND_IN = 0xdc00
/** With the u flag, the class of surrogates matches only one that lacks its partner. */
const LONE_SURROGATE = /(\p{Cs})/u
/** Up to this length, a loop over ASCII beats the call into the platform's encoder. */
const SHORT = 64

/** The string for a name, a path or a symlink's target. Each byte that is not part of UTF-8 becomes U+DC00 plus itself. */
export function decodeName(bytes: Uint8Array): string {
  const text = decoder.decode(bytes)
  if (!text.includes('\ufffd')) return text
  let name = ''
  for (let at = 0; at < bytes.length; ) {
    const first = bytes[at]!
    const sequence = bytes.subarray(at, at + (first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4))
    const character = decoder.decode(sequence)
    const isUtf8 = !character.includes('\ufffd') || equals(encoder.encode(character), sequence)
    name += isUtf8 ? character : String.fromCharCode(STAND_IN + first)
    at += isUtf8 ? sequence.length : 1
  }
  return name
}

/**
 * The bytes that `decodeName` turns into `name`. Throws ERR_INVALID if there are none, as for text that was cut inside a
 * surrogate pair, so two different strings never name the same entry.
 */
export function encodeName(name: string): Uint8Array {
  if (name.length > SHORT) return encodeAny(name)
  const bytes = new Uint8Array(name.length)
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i)
    if (code >= 0x80) return encodeAny(name)
    bytes[i] = code
  }
  return bytes
}

function encodeAny(name: string): Uint8Array {
  if (isWellFormed(name)) return encoder.encode(name)
  const bytes = Uint8Array.from(
    name
      .split(LONE_SURROGATE)
      .flatMap((part, i) => (i % 2 ? part.charCodeAt(0) - STAND_IN : [...encoder.encode(part)])),
  )
  if (decodeName(bytes) === name) return bytes
  throw new HashloomError('ERR_INVALID', `${quote(name)} holds half a surrogate pair; give whole characters`)
}

/** Throws ERR_INVALID or ERR_LIMIT unless an entry of a directory may have this name. Returns its bytes. */
export function checkName(name: string): Uint8Array {
  if (typeof name !== 'string' || name === '' || name === '.' || name === '..' || /[/\0]/.test(name)) {
    throw new HashloomError(
      'ERR_INVALID',
      `${JSON.stringify(name)} cannot name an entry: a name is text without "/" or NUL, and not "", "." or ".."`,
    )
  }
  const bytes = encodeName(name)
  if (bytes.length > LIMITS.nameSize) {
    throw new HashloomError('ERR_LIMIT', `the name ${quote(name)} has ${bytes.length} bytes, over ${LIMITS.nameSize}`)
  }
  return bytes
}

/** A copy of `items` in the order of a directory: by the bytes of their names, which JavaScript's order is not. */
export function sortedByName<T>(items: readonly T[], nameOf: (item: T) => string): T[] {
  // The two orders differ only at surrogates, and strings are faster to compare.
  if (!items.some((item) => /[\ud800-\udfff]/.test(nameOf(item)))) {
    return items.toSorted((a, b) => (nameOf(a) < nameOf(b) ? -1 : nameOf(a) > nameOf(b) ? 1 : 0))
  }
  const keyed = items.map((item) => ({ item, key: encodeName(nameOf(item)) }))
  return keyed.sort((a, b) => compare(a.key, b.key)).map(({ item }) => item)
}

function quote(name: string): string {
  return name.length > 100 ? `${JSON.stringify(name.slice(0, 100))}…` : JSON.stringify(name)
}
