import type { Hasher } from '@hashloom/interface'
import { toHex } from 'multiformats/bytes'
import { create as createDigest } from 'multiformats/hashes/digest'
import { ok, same } from './assert.ts'
import { randomBytes, utf8 } from './samples.ts'
import { type Checks, register, type Setup, type TestFunction } from './suite.ts'

/** By multihash code, how the digest of "abc" starts: SHA-1, SHA-2, SHA-3, BLAKE3 and BLAKE2. */
const KNOWN: Readonly<Record<number, string>> = {
  17: 'a9993e364706816aba3e25717850c26c',
  18: 'ba7816bf8f01cfea414140de5dae2223',
  19: 'ddaf35a193617abacc417349ae204131',
  20: 'b751850b1a57168a5693cd924b6b096e',
  22: '3a985da74fe225b2045c172d6bd390bd',
  30: '6437b3ac38465133ffb63b75273a8db5',
  45600: 'bddd813c634239723171ef3fee98579b',
  45664: '508c5e8c327c14e2e1a72ba34eeb452f',
}

/** Around the block sizes of the usual functions, and where an implementation may change its method. */
const LENGTHS = [0, 1, 55, 56, 63, 64, 65, 127, 128, 129, 1024, 1025, 65_537, 300_000]

async function hex(hasher: Hasher, bytes: Uint8Array): Promise<string> {
  return toHex((await hasher.digest(bytes)).bytes)
}

const checks: Checks<Hasher> = {
  async 'a digest is a multihash with its code'(hasher) {
    ok(typeof hasher.name === 'string' && hasher.name !== '', 'it has no name')
    const { code, size, digest, bytes } = await hasher.digest(utf8('abc'))
    same([code, size], [hasher.code, digest.length], 'the code and the size')
    same(bytes, createDigest(hasher.code, digest).bytes, 'the bytes')
  },

  async 'a well-known code gives the well-known digest'(hasher) {
    const start = KNOWN[hasher.code] ?? ''
    same(toHex((await hasher.digest(utf8('abc'))).digest).slice(0, start.length), start, 'the digest of "abc"')
  },

  async 'the first byte, the last byte and the length all count'(hasher) {
    const inputs = LENGTHS.flatMap((length) => {
      const zeros = new Uint8Array(length)
      return length < 2 ? [zeros] : [zeros, zeros.with(0, 1), zeros.with(-1, 1)]
    })
    const digests = new Set<string>()
    for (const input of inputs) digests.add(await hex(hasher, input))
    same(digests.size, inputs.length, 'the number of different digests')
  },

  async 'a view is hashed as its own bytes, and is left as it is'(hasher) {
    const pool = randomBytes(300_010, 1)
    for (const length of LENGTHS) {
      same(
        await hex(hasher, pool.subarray(3, 3 + length)),
        await hex(hasher, pool.slice(3, 3 + length)),
        `${length} bytes`,
      )
    }
    same(pool, randomBytes(300_010, 1), 'the input afterwards')
  },

  async 'calls at the same time do not mix, and a digest outlasts later calls'(hasher) {
    const inputs = LENGTHS.map((length) => randomBytes(length, length))
    const together = await Promise.all(inputs.map((input) => hasher.digest(input)))
    const seen = together.map(({ bytes }) => toHex(bytes))
    for (const [index, input] of inputs.entries()) same(await hex(hasher, input), seen[index], `${input.length} bytes`)
  },
}

/** Checks that a hash function gives well-formed multihashes, which depend on the bytes alone. */
export function testHasher(test: TestFunction, setup: Setup<Hasher>): void {
  register(test, 'hasher', checks, setup)
}
