import type { KeyRange } from '@hashloom/interface'
import { toHex } from 'multiformats/bytes'
import { utf8 } from './samples.ts'

/** Hexadecimal text sorts as its bytes do. */
function hex(key: string): string {
  return toHex(utf8(key))
}

/** What a range over `keys` has to give, worked out in the plainest way. */
export function expectedKeys(keys: readonly string[], range: KeyRange = {}): string[] {
  const { gt, gte, lt, lte, prefix = '', limit, reverse } = range
  const within = (key: string): boolean =>
    (gt === undefined || key > hex(gt)) &&
    (gte === undefined || key >= hex(gte)) &&
    (lt === undefined || key < hex(lt)) &&
    (lte === undefined || key <= hex(lte)) &&
    key.startsWith(hex(prefix))
  const byHex = new Map(keys.map((key) => [hex(key), key]))
  const sorted = [...byHex.keys()].filter(within).sort()
  return (reverse ? sorted.reverse() : sorted).slice(0, limit).map((key) => byHex.get(key)!)
}

/** Keys on which stores tend to go wrong: NUL, the order of UTF-16 against UTF-8, and more than a page of bytes. */
export function awkwardKeys(): string[] {
  const short = ['', '\0', '\0\0', '\x01', ' ', '/', '10', '9', 'A', 'a', 'a\0', 'a\0b', 'a/', 'a/b', 'a0', 'ab', 'b']
  const wide = [
    '__proto__',
    '\x7f',
    '\u00e9',
    'e\u0301',
    '\u00ff',
    '\ud7ff',
    '\ue000',
    '\ufeffa',
    '\uffff',
    '\u{1f600}',
    '\u{10ffff}',
  ]
  const long = [500, 1977, 1978, 5000].flatMap((length) =>
    ['', 'a', 'z', '\u{10ffff}'].map((end) => 'k'.repeat(length) + end),
  )
  return [...short, ...wide, ...long, '\u20ac'.repeat(1500), `${'\u20ac'.repeat(1500)}a`]
}
