import { words } from '@hashloom/words'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import * as tables from '../src/unicode.ts'
import { unicodeTables } from './unicode-source.ts'

test.each([
  ["Don't re_use 3.14, OK?", 'don t re use 3 14 ok'],
  ['STRASSE Straße STRAẞE', 'strasse strasse strasse'],
  ['ΟΔΟΣ οδος', 'οδοσ οδοσ'],
  ['Caf\u00e9 CAFE\u0301 cafe', 'caf\u00e9 caf\u00e9 cafe'],
  ['İzmir ıI', 'izmir ıi'],
  ['ﬁne Ｗｉｄｅ１ 𝐁old', 'fine wide1 bold'],
  ['soft\u00adhyphen zero\u200bwidth no\u00a0break', 'softhyphen zero width no break'],
  ['हिन्दी भाषा', 'हिन्दी भाषा'],
  ['東京都でipfs', '東 東京 京 京都 都 都で で ipfs'],
  ['ｶﾞｽ', 'ガ ガス ス'],
  ['ok👍 Brand™ a≠b', 'ok 👍 brand a b'],
  // Letters that came after Unicode 15.0, one of them the capital of an old one.
  ['a\u{10d50}b \u0264 \ua7cb', 'a b \u0264'],
  ['— \ud800 …', ''],
])('%s', (text, expected) => expect(words(text).join(' ')).toBe(expected))

test('ASCII text has the same words on the fast path and the general one', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary-ascii' }), (text) => void expect(words(`${text} —`)).toEqual(words(text))),
  )
})

test('the Unicode form of a text does not change its words', () => {
  const unit = fc.integer({ min: 0x20, max: 0x4ff }).map((point) => String.fromCodePoint(point))
  fc.assert(
    fc.property(
      fc.string({ unit }),
      (text) => void expect(words(text.normalize('NFD'))).toEqual(words(text.normalize('NFC'))),
    ),
  )
})

test('the tables are those of Unicode 15.0', async () => {
  const shipped = Object.entries(tables).map(([name, table]) => [name, table.trim().replaceAll('\n', ' ')])
  expect(Object.fromEntries(shipped)).toEqual(await unicodeTables())
})
