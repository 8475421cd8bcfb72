import { createEntry, decodeEntry, decodeValue, encodeValue } from '@hashloom/entry'
import { LIMITS } from '@hashloom/interface'
import * as dagCbor from '@ipld/dag-cbor'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { vectorIdentity } from '#testing/orbitdb-vectors.ts'

const alice = await vectorIdentity('alice')
const entryOf = (payload) => createEntry(alice, { id: 'log', time: 1, payload })
const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)])
const limit = { code: 'ERR_LIMIT' }

test('an entry may fill a block exactly, and no more', async () => {
  const { bytes } = await entryOf(new Uint8Array(100_000))
  const room = LIMITS.blockSize - (bytes.length - 100_000)
  // A signature's length varies by a few bytes with what it signs.
  const sizes = await Promise.all(
    Array.from({ length: 24 }, (_, n) =>
      entryOf(new Uint8Array(room - 2 + 2 * (n % 3)).fill(n)).then(
        async (entry) => (await decodeEntry(entry.bytes)).bytes.length,
        (error) => error.code,
      ),
    ),
  )
  expect(Math.max(...sizes.filter(Number))).toBe(LIMITS.blockSize)
  await expect(entryOf(new Uint8Array(room + 8))).rejects.toMatchObject(limit)
  const oversized = dagCbor.encode({ ...dagCbor.decode(bytes), payload: new Uint8Array(room + 1) })
  await expect(decodeEntry(oversized)).rejects.toMatchObject(limit)
})

test('a value inside an operation nests 512 deep, and no deeper', async () => {
  const { bytes } = await entryOf({ value: nested(512) })
  expect((await decodeEntry(bytes)).payload).toEqual({ value: nested(512) })
  await expect(entryOf({ value: nested(513) })).rejects.toMatchObject(limit)
  const deeper = dagCbor.encode({ ...dagCbor.decode(bytes), payload: { value: nested(513) } })
  await expect(decodeEntry(deeper)).rejects.toMatchObject(limit)
})

test('a block of two million empty maps is read', async () => {
  const { bytes } = await entryOf(Array(2_000_000).fill({}))
  expect(encodeValue((await decodeEntry(bytes)).payload).length).toBe(2_000_005)
})

test.each([
  ['empty maps', {}],
  ['empty byte strings', new Uint8Array(0)],
  ['single bytes', Uint8Array.of(7)],
  ['lists in lists', nested(100)],
  ['pairs', [[], []]],
  ['short links', CID.parse('bafkqaaa')],
])('a block that is full of %s is read in a small heap', (_, item) => {
  const one = dagCbor.encode(item)
  const count = Math.floor(effort(50_000, LIMITS.blockSize - 5) / one.length)
  const head = dagCbor.encode(count)
  const bytes = Buffer.concat([head.with(0, head[0] | 0x80), Buffer.alloc(count * one.length, one)])
  const items = decodeValue(bytes)
  bytes.fill(0)
  expect(items.length).toBe(count)
  for (const read of [items[0], items.at(-1)]) expect(dagCbor.encode(read)).toEqual(one)
  expect(Object.getPrototypeOf(items.at(-1))).toBe(Object.getPrototypeOf(item))
})
