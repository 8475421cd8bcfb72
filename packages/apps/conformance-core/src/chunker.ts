import { type Chunker, LIMITS } from '@hashloom/interface'
import { ok, same } from './assert.ts'
import { randomBytes, randomInts } from './samples.ts'
import { type Checks, register, type Setup, type TestFunction } from './suite.ts'

const sum = (lengths: readonly number[]): number => lengths.reduce((total, length) => total + length, 0)

/** Noise, then zeros, which hold no boundary for a rolling hash, then text. */
function sample({ maxSize }: Chunker): Uint8Array {
  const part = Math.max(2 * maxSize + 7, 1000)
  const bytes = randomBytes(3 * part, 1).fill(0, part, 2 * part)
  for (let i = 2 * part; i < bytes.length; i++) bytes[i] = bytes[i]! < 8 ? 10 : 97 + (bytes[i]! % 26)
  return bytes
}

const checks: Checks<Chunker> = {
  async 'its sizes are whole numbers, and a chunk fits in a block'({ maxSize, minSize = 1 }) {
    ok(Number.isInteger(maxSize) && maxSize >= 1 && maxSize <= LIMITS.blockSize, `maxSize is ${maxSize}`)
    ok(Number.isInteger(minSize) && minSize >= 1 && minSize <= maxSize, `minSize is ${minSize}`)
  },

  async 'at the end, the chunks cover all the bytes, and keep to its sizes'(chunker) {
    const { maxSize, minSize = 1 } = chunker
    const bytes = sample(chunker)
    for (const length of [0, 1, minSize - 1, minSize, maxSize, maxSize + 1, bytes.length]) {
      const lengths = chunker.cut(bytes.subarray(0, length), true)
      same(sum(lengths), length, 'the sum of the lengths')
      for (const [index, size] of lengths.entries()) {
        const least = index === lengths.length - 1 ? 1 : minSize
        ok(
          Number.isInteger(size) && size >= least && size <= maxSize,
          `chunk ${index} of ${length} bytes has the length ${size}`,
        )
      }
    }
  },

  async 'before the end, it holds back no more than one chunk'(chunker) {
    const bytes = sample(chunker)
    const left = bytes.length - sum(chunker.cut(bytes, false))
    ok(left >= 0 && left <= chunker.maxSize, `${left} bytes were left uncut`)
  },

  async 'any split of the input gives the same chunks'(chunker) {
    const bytes = sample(chunker)
    const expected = chunker.cut(bytes, true)
    for (const seed of [1, 2, 3]) {
      const random = randomInts(seed)
      const lengths: number[] = []
      for (let start = 0, end = 0; end < bytes.length; ) {
        end = Math.min(bytes.length, end + 1 + random(Math.ceil((seed * bytes.length) / 12)))
        const cut = chunker.cut(bytes.subarray(start, end), end === bytes.length)
        start += sum(cut)
        for (const length of cut) lengths.push(length)
      }
      same(lengths, expected, `the chunks of split ${seed}`)
    }
  },

  async "where a chunk ends depends on that chunk's bytes alone"(chunker) {
    const bytes = sample(chunker)
    const lengths = chunker.cut(bytes, true)
    chunker.cut(randomBytes(1000, 2), false)
    same(chunker.cut(bytes.slice(lengths[0]), true), lengths.slice(1), 'the chunks after the first')
    const changed = bytes.slice().fill(0xa5, lengths[0])
    same(chunker.cut(changed, true)[0], lengths[0], 'the first chunk, before other bytes')
    same(bytes, sample(chunker), 'the input afterwards')
  },
}

/** Checks that a chunker keeps to its sizes, and cuts the same however its input arrives. */
export function testChunker(test: TestFunction, setup: Setup<Chunker>): void {
  register(test, 'chunker', checks, setup)
}
