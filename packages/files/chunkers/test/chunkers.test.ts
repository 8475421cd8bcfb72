import fc from 'fast-check'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { fixtureJson } from '#testing/paths.ts'
import { seededBytes } from '#testing/random.ts'
import { type BytesRecipe, recipeBytes } from '#testing/unixfs-vectors.ts'
import { fixedSize, parseChunker, rabin } from '../src/index.ts'

const { cases } = fixtureJson<{ cases: { name: string; chunker: string; content: BytesRecipe; lengths: number[] }[] }>(
  'unixfs',
  'chunks.json',
)

describe("the cuts are Kubo's", () => {
  test.each(cases)('$name', ({ chunker, content, lengths }) => {
    expect(parseChunker(chunker).cut(recipeBytes(content), true)).toEqual(lengths)
  })
})

test.each([
  ['size-100', 3000],
  ['rabin-16-32-64', 3000],
  ['rabin-300', 3000],
  ['buzhash', 1_500_000],
])('%s gives, for the start of a file, the chunks that are whole by then', (text, size) => {
  const chunker = parseChunker(text)
  const bytes = seededBytes(size, text)
  const all = chunker.cut(bytes, true)
  const ends = all.map((_, index) => all.slice(0, index + 1).reduce((a, b) => a + b))
  const nearACut = fc.tuple(fc.constantFrom(...ends.slice(0, -1)), fc.integer({ min: -1, max: 0 }))
  fc.assert(
    fc.property(
      fc.oneof(
        fc.nat(size - 1),
        nearACut.map(([end, step]) => end + step),
      ),
      (length) => {
        expect(chunker.cut(bytes.subarray(0, length), false)).toEqual(all.filter((_, index) => ends[index]! <= length))
      },
    ),
    { numRuns: 40 },
  )
})

test.each(['rabin', 'rabin-16-16384-100000', 'buzhash'])('%s cuts the same with no WebAssembly', (text) => {
  const noise = seededBytes(48 << 20, text)
  const inputs = [noise, noise.subarray(1, 8 << 20).map((byte) => byte & 3), new Uint8Array(2 << 20)]
  const started = vi.spyOn(WebAssembly, 'Instance')
  onTestFinished(() => started.mockRestore())
  const fast = inputs.map((bytes) => parseChunker(text).cut(bytes, true))
  expect(started).toHaveReturnedTimes(inputs.length)
  started.mockImplementation(function forbidden() {
    throw new Error('forbidden')
  })
  expect(inputs.map((bytes) => parseChunker(text).cut(bytes, true))).toEqual(fast)
})

test.each([
  ['rabin', 87_381, 16],
  ['buzhash', 131_072, 32],
])('%s finds a cut at either edge of each quarter of a stride', (text, min, window) => {
  const chunker = parseChunker(text)
  const noise = seededBytes(4 << 20, text)
  const lengths = chunker.cut(noise, false)
  const index = lengths.findIndex((length) => length > min + 10_000 && length < chunker.maxSize)
  const end = lengths.slice(0, index + 1).reduce((a, b) => a + b)
  for (const past of [0, 1, window, 1023, 1024, 2047, 2048, 3071, 3072, 4095, 4096, 8191]) {
    expect(chunker.cut(noise.subarray(end - min - past), false)[0]).toBe(min + past)
  }
})

test('empty input has no chunks', () => {
  for (const text of ['default', 'rabin', 'buzhash']) expect(parseChunker(text).cut(new Uint8Array(), true)).toEqual([])
})

test.each([
  ['size-0', 'ERR_INVALID'],
  ['size-16-x', 'ERR_INVALID'],
  ['size-1.5', 'ERR_INVALID'],
  ['size-2096897', 'ERR_LIMIT'],
  ['rabin-47', 'ERR_INVALID'],
  ['rabin-16-32', 'ERR_INVALID'],
  ['rabin-32-32-64', 'ERR_INVALID'],
  ['rabin-avg:16-min:32-max:64', 'ERR_INVALID'],
  ['rabin-1397932', 'ERR_LIMIT'],
  ['buzhash-1', 'ERR_INVALID'],
])('%s is refused by name', (text, code) => {
  expect(() => parseChunker(text)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(text) }))
})

test('sizes that are not whole numbers are refused', () => {
  expect(() => fixedSize(Number.NaN)).toThrow('whole number')
  expect(() => rabin({ average: 1000.5 })).toThrow('whole number')
})
