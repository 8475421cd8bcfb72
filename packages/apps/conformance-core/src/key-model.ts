import type { KeyRange } from '@hashloom/interface'
import { toString as toBinaryString } from 'multiformats/bytes'
import { utf8 } from './samples.ts'

/** One character for each byte, so that `<` compares bytes. */
function bytewise(key: string): string {
  return toBinaryString(utf8(key))
}

/** What each range over `keys` has to give, worked out in the plainest way. */
export function keyModel(keys: readonly string[]): (range?: KeyRange) => string[] {
  const sorted = keys.map((key) => ({ key, bytes: bytewise(key) })).sort((a, b) => (a.bytes < b.bytes ? -1 : 1))
  return (range = {}) => {
    const [gt, gte, lt, lte, prefix = ''] = [range.gt, range.gte, range.lt, range.lte, range.prefix].map(
      (key) => key && bytewise(key),
    )
    const within = sorted.filter(
      ({ bytes }) =>
        (gt === undefined || bytes > gt) &&
        (gte === undefined || bytes >= gte) &&
        (lt === undefined || bytes < lt) &&
        (lte === undefined || bytes <= lte) &&
        bytes.startsWith(prefix),
    )
    return (range.reverse ? within.reverse() : within).slice(0, range.limit).map(({ key }) => key)
  }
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
