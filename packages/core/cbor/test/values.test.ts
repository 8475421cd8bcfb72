import { decodeValue, encodeValue, itemEnd, valueLinks } from '@hashloom/cbor'
import * as dagCbor from '@ipld/dag-cbor'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { describe, expect, test } from 'vitest'
import { hexBytes } from '#testing/orbitdb-vectors.ts'

const digests = fc.uint8Array({ minLength: 32, maxLength: 32 })
const cidOf = (digest) => CID.createV1(0x71, create(0x12, digest))
const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.string({ minLength: 250, maxLength: 300 }))
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.constantFrom(null, true, false, 2 ** 53, -(2 ** 53), 2n ** 64n - 1n, -(2n ** 64n), -(2n ** 53n), 2n ** 53n),
    fc.maxSafeInteger(),
    fc.integer({ min: -70_000, max: 70_000 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }).filter((number) => !Object.is(number, -0)),
    text,
    fc.uint8Array(),
    digests.map(cidOf),
    fc.array(fc.constantFrom('h'.repeat(49), `é${'h'.repeat(47)}`, 'h'.repeat(50), 1), { maxLength: 4 }),
    fc.array(tie('value'), { maxLength: 5 }),
    fc.dictionary(text, tie('value'), { maxKeys: 5, noNullPrototype: true }),
  ),
}))
const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)])

describe('values', () => {
  test('have the bytes that @ipld/dag-cbor gives, and come back equal', () => {
    fc.assert(
      fc.property(values, (value) => {
        const bytes = encodeValue(value)
        expect(bytes).toEqual(new Uint8Array(dagCbor.encode(value)))
        expect(decodeValue(bytes)).toEqual(value)
        expect(itemEnd(Uint8Array.of(...bytes, 0, 0))).toBe(bytes.length)
        expect(itemEnd(bytes.subarray(0, -1))).toBeUndefined()
      }),
      { numRuns: 500 },
    )
  })

  test('changed bytes are refused, or are the one encoding of another value', () => {
    fc.assert(
      fc.property(values, fc.nat(), fc.nat(255), (value, at, byte) => {
        const bytes = encodeValue(value)
        bytes[at % bytes.length] = byte
        let decoded
        try {
          decoded = decodeValue(bytes)
        } catch (error) {
          expect(error.code).toBe('ERR_CORRUPT')
          return
        }
        expect(new Uint8Array(dagCbor.encode(decoded))).toEqual(bytes)
      }),
      { numRuns: 2000 },
    )
  })

  test.each([
    ['a long form of a small number', '1801'],
    ['an integer as a float', 'fb3ff0000000000000'],
    ['minus zero', 'fb8000000000000000'],
    ['a short float', 'f93e00'],
    ['undefined', 'f7'],
    ['an indefinite array', '9fff'],
    ['a repeated key', 'a2616101616102'],
    ['a repeated empty key', 'a260016002'],
    ['a longer key first', 'a262616101616202'],
    ['a number as a key', 'a10101'],
    ['text that is not UTF-8', '61ff'],
    ['another tag', 'c100'],
    ['a length that lies', '9bffffffffffffffff00'],
    ['bytes after the end', '0000'],
  ])('%s is not read', (_, hex) => {
    expect(() => decodeValue(hexBytes(hex))).toThrow(expect.objectContaining({ code: 'ERR_CORRUPT' }))
  })

  const cycle = { a: [{}] }
  cycle.a[0].back = cycle
  test.each([
    [{ a: { b: [1, undefined] } }, 'value.a.b[1] is undefined'],
    [{ first: [[]], 'odd key': new Date() }, 'value["odd key"] is a Date'],
    [[Number.NaN], 'value[0] is NaN'],
    [{ n: -Infinity }, 'value.n is -Infinity'],
    [cycle, 'value.a[0].back is part of a cycle'],
    [{ s: new Set() }, 'value.s is a Set'],
    [{ f() {} }, 'value.f is a function'],
    [new Map([[1, 2]]), 'value is a Map with a key'],
    [[2n ** 64n], 'value[0] is an integer of more than 64 bits'],
    [{ t: 'a\ud800' }, 'value.t holds half of a surrogate pair'],
    [{ e: new Error('x') }, 'value.e is an Error'],
  ])('what cannot be stored is refused with its path (%#)', (value, message) => {
    expect(() => encodeValue(value)).toThrow(
      expect.objectContaining({ code: 'ERR_INVALID', message: expect.stringContaining(message) }),
    )
  })

  test('awkward keys and texts survive', () => {
    const json = '{"":1,"/":2,"bytes":2,"__proto__":{"x":1},"constructor":"\\ufeffstarts with a byte order mark"}'
    const decoded = decodeValue(encodeValue(JSON.parse(json)))
    expect(Object.entries(decoded)).toEqual(Object.entries(JSON.parse(json)))
    expect(Object.getPrototypeOf(decoded)).toBe(Object.prototype)
  })

  test('maps, instances and typed arrays become plain', () => {
    const shared = { n: 1n }
    const value = [new Map([['k', -0]]), new (class {})(), new Uint16Array([258]), Buffer.from('a'), shared, shared]
    expect(decodeValue(encodeValue(value))).toEqual([
      { k: 0 },
      {},
      Uint8Array.of(2, 1),
      Uint8Array.of(97),
      { n: 1 },
      { n: 1 },
    ])
  })

  test('decoded bytes are a copy', () => {
    const bytes = Buffer.from(encodeValue(Uint8Array.of(1)))
    decodeValue(bytes)[0] = 2
    expect(bytes[1]).toBe(1)
  })

  test('nesting and size are limited', () => {
    const limit = expect.objectContaining({ code: 'ERR_LIMIT' })
    expect(decodeValue(encodeValue(nested(512)))).toEqual(nested(512))
    expect(() => encodeValue(nested(513))).toThrow(limit)
    expect(() => decodeValue(new Uint8Array(100_000).fill(0x81))).toThrow(limit)
    let wide = ['some text']
    for (let level = 0; level < 100; level++) wide = [wide, wide]
    expect(() => encodeValue(wide)).toThrow(limit)
  })

  test('links are found at any depth', () => {
    const [a, b] = [1, 2].map((byte) => cidOf(new Uint8Array(32).fill(byte)))
    expect(valueLinks({ a, rest: [Uint8Array.of(1), null, { b }] })).toEqual([a, b])
  })
})

test('a portable value is exactly one that @ipld/dag-cbor can write again', () => {
  const members = [1, 1n, 0, -0, '1', '', true, false, null, 1.5, 2 ** 60, 2n ** 60n, [], {}, Uint8Array.of(1)]
  const succeeds = (work) =>
    Promise.resolve()
      .then(work)
      .then(Boolean, () => false)
  const compare = async (value) =>
    expect(await succeeds(() => encodeValue(value, { portable: true }))).toBe(
      await succeeds(() => dagCbor.encode(dagCbor.decode(encodeValue(value)))),
    )
  return Promise.all(members.flatMap((a) => members.map((b) => compare([{ '/': a, bytes: b, other: 1 }]))))
})

// Should this fail, the library may have come to do the job of this package.
test('@ipld/dag-cbor still reads what is not canonical, and changes half a surrogate pair', () => {
  for (const hex of ['a262616101616202', 'fb3ff0000000000000', '61ff']) {
    expect(dagCbor.encode(dagCbor.decode(hexBytes(hex)))).not.toEqual(hexBytes(hex))
  }
  expect(dagCbor.decode(dagCbor.encode('\ud800'))).toBe('\ufffd')
})
