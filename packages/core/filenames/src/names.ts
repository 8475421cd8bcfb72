import { HashloomError, LIMITS } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'
import { compare } from 'uint8arrays/compare'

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
  // No decoder says which bytes it replaced, so such a name is read one character at a time.
  let name = ''
  for (let at = 0; at < bytes.length; ) {
    const first = bytes[at]!
    const length = first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4
    const code = length === 1 ? first : codePointAt(bytes, at, length)
    name += String.fromCodePoint(code ?? STAND_IN + first)
    at += code === undefined ? 1 : length
  }
  return name
}

/** Undefined unless these bytes are one character, in its shortest form, as RFC 3629 demands. */
function codePointAt(bytes: Uint8Array, at: number, length: 2 | 3 | 4): number | undefined {
  const first = bytes[at]!
  let code = first & (0x7f >> length)
  for (let i = 1; i < length; i++) {
    if ((bytes[at + i] ?? 0) >> 6 !== 0b10) return undefined
    code = (code << 6) | (bytes[at + i]! & 0x3f)
  }
  const least = length === 2 ? 0x80 : length === 3 ? 0x800 : 0x10000
  const isCharacter = code >= least && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)
  return first >= 0xc0 && first < 0xf8 && isCharacter ? code : undefined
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
  const room = new Uint8Array(3 * name.length)
  let length = 0
  for (const [i, part] of name.split(LONE_SURROGATE).entries()) {
    if (i % 2 === 1) room[length++] = part.charCodeAt(0) - STAND_IN
    else if (part !== '') length += encoder.encodeInto(part, room.subarray(length)).written
  }
  const bytes = room.slice(0, length)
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
