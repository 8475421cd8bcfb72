import { cidToHash, hashToCid, isHash } from '@hashloom/entry'
import fc from 'fast-check'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { describe, expect, test } from 'vitest'

const digests = fc.uint8Array({ minLength: 32, maxLength: 32 })
const cidOf = (digest) => CID.createV1(0x71, create(0x12, digest))

describe('hashes', () => {
  const ends = [new Uint8Array(32), new Uint8Array(32).fill(255)]

  test('are the base58btc of multiformats', () => {
    fc.assert(
      fc.property(digests, (digest) => {
        const cid = cidOf(digest)
        expect(cidToHash(cid)).toBe(cid.toString(base58btc))
        expect(hashToCid(cid.toString(base58btc))).toEqual(cid)
      }),
      { numRuns: 500, examples: ends.map((digest) => [digest]) },
    )
  })

  test('have one spelling', () => {
    const cid = cidOf(ends[0])
    const outside = [
      [1, 0x71, 0x12, 0x1f, ...ends[1]],
      [1, 0x71, 0x12, 0x21, ...ends[0]],
    ].map((bytes) => base58btc.encode(Uint8Array.from(bytes)))
    for (const other of [cid.toString(), cid, `${cidToHash(cid)}\n`, ...outside]) expect(isHash(other)).toBe(false)
  })
})
