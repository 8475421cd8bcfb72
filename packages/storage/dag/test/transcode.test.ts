import { transcode } from '@hashloom/dag'
import { expect, test } from 'vitest'

const toCbor = (text) => Buffer.from(transcode(Buffer.from(text), 'dag-json', 'dag-cbor')).toString('hex')

// The bytes are from the examples in RFC 8949, with every float in 64 bits as dag-cbor wants.
test.each([
  ['1', '01'],
  ['1.0', 'fb3ff0000000000000'],
  ['\ufeff[1e0, 1.1]\r\n', '82fb3ff0000000000000fb3ff199999999999a'],
  ['18446744073709551615', '1bffffffffffffffff'],
  ['{"b": {"/": {"bytes": "AQ"}}, "a": -4.0}', 'a26161fbc01000000000000061624101'],
  ['{"__proto__": 1.0}', 'a1695f5f70726f746f5f5ffb3ff0000000000000'],
])('%j keeps the kind of its numbers', (text, hex) => {
  expect(toCbor(text)).toBe(hex)
  expect(Buffer.from(transcode(Buffer.from(hex, 'hex'), 'dag-cbor', 'dag-cbor')).toString('hex')).toBe(hex)
})

test.each(['', '{"a":', '1 2', '{"a":1,"a":2}', '{"/":"no CID"}'])('%j is refused', (text) => {
  expect(() => toCbor(text)).toThrow(expect.objectContaining({ code: 'ERR_INVALID' }))
})
