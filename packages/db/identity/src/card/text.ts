// Texts that people pass to each other: `hashloom<kind>1` and then base32 of length, check byte, value and checksum.
// The length has a check of its own, so that a text that was cut short is told from one that was mistyped.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { HashloomError } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes } from '@noble/hashes/utils.js'
import { base32 } from 'multiformats/bases/base32'

const NOUNS = { card: 'card', invite: 'invitation', link: 'device link', recovery: 'recovery text' } as const

/** What a text is for. Each kind starts differently, so that one given for another is named in the error. */
export type TextKind = keyof typeof NOUNS

const VERSION = '1'
const LENGTH = 3
const HEADER = 5
const HEADER_DIGITS = 8
const CHECKSUM = 4
const START = new RegExp(`^hashloom(${Object.keys(NOUNS).join('|')})(\\d)`)

function header(length: number): Uint8Array {
  const bytes = Uint8Array.of(length >>> 16, length >>> 8, length)
  return concatBytes(bytes, sha256(bytes).subarray(0, HEADER - LENGTH))
}

function wrap(kind: TextKind, body: Uint8Array): string {
  const start = `hashloom${kind}${VERSION}`
  const checksum = sha256(concatBytes(new TextEncoder().encode(start), body)).subarray(0, CHECKSUM)
  return start + base32.baseEncode(concatBytes(header(body.length), body, checksum))
}

/** A value as one word of lower-case letters and digits, which survives a URL, a shell and a chat. */
export function formatText(kind: TextKind, value: unknown): string {
  return wrap(kind, encodeValue(value))
}

/**
 * The value in such a text, or in a URL whose fragment it is. Throws ERR_TRUNCATED if it is cut short, and otherwise
 * ERR_INVALID. No error repeats the text, which may be a secret.
 */
export function parseText(kind: TextKind, given: string): unknown {
  const noun = NOUNS[kind]
  const invalid = (fault: string): Error => new HashloomError('ERR_INVALID', `the ${noun} ${fault}`)
  const cutShort = (detail: string): Error =>
    new HashloomError('ERR_TRUNCATED', `the ${noun} is cut short${detail}; copy the whole of it`)
  if (typeof given !== 'string') throw invalid('must be given as text')
  // These two are typed from paper or a screen, in lines and groups.
  const word = kind === 'recovery' || kind === 'link' ? given.replace(/\s/g, '') : given.trim()
  const text = word.replace(/^[^#]*#(?=hashloom)/i, '')
  if (text === '') throw invalid('is empty')

  const stray = /[^0-9a-zA-Z]/u.exec(text)
  const lower = text.toLowerCase()
  const start = `hashloom${kind}${VERSION}`
  const strayAt = (index: number): Error => {
    const point = text.codePointAt(index)!
    const shown = point > 32 && point < 127 ? `"${text[index]}"` : `U+${point.toString(16).padStart(4, '0')}`
    return invalid(`has a stray character, ${shown}, at position ${index + 1}`)
  }
  if (start.startsWith(lower)) throw cutShort('')
  if (!lower.startsWith(start)) {
    if (stray && lower.replace(/[^0-9a-z]/g, '').startsWith(start)) throw strayAt(stray.index)
    const other = START.exec(lower)?.[1] as TextKind | undefined
    if (other === kind) throw new HashloomError('ERR_VERSION', `the ${noun} was made by a newer Hashloom`)
    const found = other ? `it is a Hashloom ${NOUNS[other]}` : `one starts with "${start}"`
    throw new HashloomError('ERR_INVALID', `this is no ${noun}: ${found}`)
  }
  const foreign = text.slice(start.length).search(/[^2-7a-zA-Z]/)
  if (foreign >= 0) throw strayAt(start.length + foreign)

  const digits = lower.slice(start.length)
  if (digits.length < HEADER_DIGITS) throw cutShort('')
  const mistyped = invalid('has a stray or mistyped character: its checksum does not match')
  const head = base32.baseDecode(digits.slice(0, HEADER_DIGITS))
  const length = (head[0]! << 16) | (head[1]! << 8) | head[2]!
  if (header(length).some((byte, index) => byte !== head[index])) throw mistyped
  const expected = start.length + Math.ceil(((HEADER + length + CHECKSUM) * 8) / 5)
  if (lower.length < expected) throw cutShort(`: it has ${lower.length} of its ${expected} characters`)
  if (lower.length > expected) throw invalid(`has a stray character: it is ${lower.length} long, not ${expected}`)

  // Padded to whole groups, so that a wrong last digit fails the comparison and not the decoder.
  const body = base32.baseDecode(digits.padEnd(Math.ceil(digits.length / 8) * 8, 'a')).subarray(HEADER, HEADER + length)
  if (wrap(kind, body) !== lower) throw mistyped
  try {
    return decodeValue(body)
  } catch {
    throw invalid('is malformed')
  }
}
