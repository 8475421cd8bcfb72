import { buzhash, fixedSize, parseChunker } from '@hashloom/chunkers'
import { testChunker, testHasher, testLayout } from '@hashloom/conformance-core'
import { blake2b256, blake3, findHasher, identity, sha3_256, sha256, sha512 } from '@hashloom/hashes'
import type { Chunker, Hasher, Layout } from '@hashloom/interface'
import { balanced, trickle } from '@hashloom/layouts'
import { describe, expect, test } from 'vitest'
import { broken, type Fault, finds } from './failures.ts'

describe.each(['size-1', 'size-262144', 'rabin', 'rabin-16-32-64', 'buzhash'])('%s', (name) =>
  testChunker(test, () => parseChunker(name)),
)
describe.each([
  ['balanced', balanced()],
  ['balanced by 2', balanced(2)],
  ['trickle', trickle()],
  ['trickle by 2', trickle(2)],
])('%s', (_, layout) => testLayout(test, () => layout))
describe.each([sha256, sha512, sha3_256, blake2b256, blake3, identity])('$name', (hasher) =>
  testHasher(test, () => hasher),
)
const RARE =
  'sha1 sha3-224 sha3-384 sha3-512 shake-256 keccak-256 keccak-512 dbl-sha2-256 blake2s-256 blake2b-160 blake2b-512'
describe.each(RARE.split(' '))('%s', (name) => testHasher(test, () => findHasher(name)))

test.each<Fault<Chunker>>([
  ['drops the last bytes', /cover all/, (s) => ({ cut: (bytes) => s.cut(bytes, false) })],
  ['cuts wherever the input pauses', /any split/, (s) => ({ cut: (bytes) => s.cut(bytes, true) })],
  ['waits for the end', /holds back/, (s) => ({ cut: (bytes, end) => (end ? s.cut(bytes, end) : []) })],
  ['understates its largest chunk', /keep to its sizes/, () => ({ maxSize: 140_000 })],
  ['makes chunks that no block holds', /fits in a block/, () => ({ maxSize: 3_000_000 })],
  [
    'looks past the chunk',
    /alone/,
    () => ({ cut: (bytes, end) => fixedSize(200_000 + (bytes.at(-1) ?? 0)).cut(bytes, end) }),
  ],
])('the chunker suite fails a chunker that %s', async (_, check, replace) => {
  expect(await finds(check, (test) => testChunker(test, () => broken(buzhash(), replace)))).toBe(true)
})

test.each<Fault<Layout>>([
  ['is never full', /fits in a block/, () => ({ childLevel: () => 0 })],
  [
    'puts a node in itself',
    /below their node/,
    () => ({ childLevel: (level, index) => (index < 9 ? level : undefined) }),
  ],
  ['is a chain', /depth limit/, () => ({ childLevel: (level, index) => [level - 1, 0][index] })],
  [
    'rearranges a root that grows',
    /full root/,
    () => ({ childLevel: (level, index) => (index > 9 ? undefined : index === 0 ? 0 : level - 1) }),
  ],
  [
    'counts its calls',
    /question alone/,
    () => {
      let calls = 0
      return { childLevel: (level) => (++calls % 100 === 0 ? undefined : level - 1) }
    },
  ],
])('the layout suite fails a layout that %s', async (_, check, replace) => {
  expect(await finds(check, (test) => testLayout(test, () => broken(balanced(), replace)))).toBe(true)
})

test.each<Fault<Hasher>>([
  ['claims another code', /its code/, () => ({ code: 0x300001 })],
  [
    'is not the function of its code',
    /well-known/,
    (s) => ({ digest: (bytes) => s.digest(Uint8Array.of(0, ...bytes)) }),
  ],
  ['reads only the start', /last byte/, (s) => ({ digest: (bytes) => s.digest(bytes.subarray(0, 65_536)) })],
  ['hashes the buffer behind a view', /a view/, (s) => ({ digest: (bytes) => s.digest(new Uint8Array(bytes.buffer)) })],
  [
    'reuses its output',
    /outlasts/,
    (s) => {
      const output = new Uint8Array(34)
      return {
        async digest(bytes) {
          const made = await s.digest(bytes)
          output.set(made.bytes)
          return { ...made, bytes: output }
        },
      }
    },
  ],
])('the hasher suite fails a hasher that %s', async (_, check, replace) => {
  const sound: Hasher = { name: sha256.name, code: sha256.code, digest: (bytes) => sha256.digest(bytes) }
  expect(await finds(check, (test) => testHasher(test, () => broken(sound, replace)))).toBe(true)
})
