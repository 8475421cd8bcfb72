import { isUtf8 } from 'node:buffer'
import { isWellFormed } from '@hashloom/text'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkName, decodeName, encodeName, percentDecode, percentEncode, sortedByName } from '../src/index.ts'

const unhex = (text) => new Uint8Array(Buffer.from(text, 'hex'))
const coded = (code) => expect.objectContaining({ code })
const piece = fc.oneof(
  fc.uint8Array({ maxLength: 3 }),
  fc.string({ unit: 'binary', maxLength: 3 }).map((text) => Buffer.from(text)),
  fc.constantFrom('efbfbd', 'efbbbf', 'eda080', 'f09f98', 'f0908280', '25').map(unhex),
)
const anyBytes = fc.array(piece).map((pieces) => new Uint8Array(Buffer.concat(pieces)))

// The strings are what Python gives with errors='surrogateescape'.
test.each([
  ['636166e9', 'caf\udce9'],
  ['efbbbf61ff', '\ufeffa\udcff'],
  ['efbfbdff', '\ufffd\udcff'],
  ['c0af', '\udcc0\udcaf'],
  ['eda080', '\udced\udca0\udc80'],
  ['f09f98c3a9', '\udcf0\udc9f\udc98\u00e9'],
  ['f090828080', '\u{10080}\udc80'],
  ['e09fbfff', '\udce0\udc9f\udcbf\udcff'],
  ['f8908080', '\udcf8\udc90\udc80\udc80'],
  ['8280', '\udc82\udc80'],
  ['f4908080', '\udcf4\udc90\udc80\udc80'],
])('the bytes %s have their string', (hex, name) => {
  expect([decodeName(unhex(hex)), encodeName(name)]).toEqual([name, unhex(hex)])
})

test('any bytes survive as a string, in JSON and in a URL, and UTF-8 is plain text', () => {
  fc.assert(
    fc.property(anyBytes, (bytes) => {
      const name = decodeName(bytes)
      expect(encodeName(JSON.parse(JSON.stringify(name)))).toEqual(bytes)
      expect(Buffer.from(unescape(percentEncode(name)), 'latin1')).toEqual(Buffer.from(bytes))
      expect(percentDecode(percentEncode(name))).toBe(name)
      expect(isWellFormed(name)).toBe(isUtf8(bytes))
      if (isUtf8(bytes)) expect(name).toBe(Buffer.from(bytes).toString())
    }),
    { numRuns: 500 },
  )
})

test.each(['\ud83d', 'a\ude00', '\udc2f', '\udc00', '\udcc3\udca9', `${'a'.repeat(100)}\ud800`])(
  '%j, which no bytes decode to, is refused',
  (name) => {
    for (const use of [encodeName, checkName, percentEncode]) expect(() => use(name)).toThrow(coded('ERR_INVALID'))
  },
)

test('a stray percent sign is refused', () => {
  for (const text of ['%', 'a%4', '%zz']) expect(() => percentDecode(text)).toThrow(coded('ERR_INVALID'))
})

test('names sort by their bytes', () => {
  fc.assert(
    fc.property(fc.array(anyBytes), (names) => {
      expect(sortedByName(names, decodeName)).toEqual(names.toSorted(Buffer.compare))
    }),
  )
  expect(sortedByName(['\u{1f600}', '\uff5e'], String)).toEqual(['\uff5e', '\u{1f600}'])
})

test('a name that could not be a path segment is refused', () => {
  for (const name of ['', '.', '..', 'a/b', 'a\0']) expect(() => checkName(name)).toThrow(coded('ERR_INVALID'))
  expect(checkName('é'.repeat(2048))).toHaveLength(4096)
  expect(checkName('\u{1f600}')).toHaveLength(4)
  expect(() => checkName(`${'é'.repeat(2048)}a`)).toThrow(coded('ERR_LIMIT'))
})
