import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { expect, test } from 'vitest'
import { cidText } from '../src/cid-text.ts'

test('a CID has the text that multiformats gives it', () => {
  const examples = [[new Uint8Array(32)], [new Uint8Array(32).fill(255)]]
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 32, maxLength: 32 }), (digest) => {
      const cid = CID.createV0(create(0x12, digest))
      expect([cidText(cid), cidText(cid.toV1())]).toEqual([`${cid}`, `${cid.toV1()}`])
    }),
    { examples },
  )
})
