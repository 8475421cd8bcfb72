import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import { checkText, decodePieces, decodeText, encodeText, isWellFormed, splitLines } from '@hashloom/text'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const invalid = (message) => expect.objectContaining({ code: 'ERR_INVALID', message: expect.stringContaining(message) })
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 30 })
const cuts = fc.array(fc.nat(60))
function cut(whole, places) {
  const ends = [...places.sort((a, b) => a - b), whole.length]
  return ends.map((end, index) => whole.slice(ends[index - 1] ?? 0, end))
}

test('text comes back from UTF-8 as it was, or is refused', () => {
  fc.assert(
    fc.property(textOf('a', 'é', '😀', '\ufeff', '\ufffd', '\ud83d', '\ude00'), (text) => {
      expect(isWellFormed(text)).toBe(text.isWellFormed())
      if (text.isWellFormed()) expect(decodeText(encodeText(text, 'it'), 'it')).toBe(text)
      else expect(() => encodeText(text, 'the key')).toThrow(invalid('the key has half a surrogate pair'))
    }),
  )
})

test('the refusal gives the position, and not the text', () => {
  expect(() => checkText('secret\ud83d', 'the password')).toThrow(/^(?!.*secret).*at index 6/)
})

test.each(['e9', '61c3', 'c0af', 'eda0bd', 'f09f98'])('the bytes %s are refused, whole or in pieces', async (hex) => {
  const bytes = Buffer.from(hex, 'hex')
  expect(() => decodeText(bytes, 'the name')).toThrow(invalid('the name is not valid UTF-8'))
  await expect(collect(decodePieces(cut(bytes, [1]), 'the input'))).rejects.toEqual(invalid('the input'))
})

test("any split of the bytes gives the lines of Node's readline", async () => {
  await fc.assert(
    fc.asyncProperty(textOf('a', ' ', '😀', '\n', '\r\n'), cuts, async (text, places) => {
      const lines = splitLines(decodePieces(cut(Buffer.from(text), places), 'it'), { maxLength: 60 })
      expect(await collect(lines)).toEqual(await collect(createInterface({ input: Readable.from([text]) })))
    }),
  )
})

test('a line may have exactly the limit, and a longer one is refused by its number however it is cut', async () => {
  await fc.assert(
    fc.asyncProperty(cuts, async (places) => {
      expect(await collect(splitLines(cut('abc\r\n\nabc', places), { maxLength: 3 }))).toEqual(['abc', '', 'abc'])
      await expect(collect(splitLines(cut('abc\n\nabcd\n', places), { maxLength: 3 }))).rejects.toThrow('line 3 is')
    }),
  )
})

test('input with no line end is refused before much of it is read', async () => {
  let given = 0
  function* endless() {
    for (; ; given++) yield 'x'.repeat(10)
  }
  const tooLong = (line) => new Error(`at ${line}`)
  await expect(collect(splitLines(endless(), { maxLength: 100, tooLong }))).rejects.toThrow('at 1')
  expect(given).toBe(10)
})
