import { cachedBlockstore, memoryBlockstore, tieredBlockstore, verifyingBlockstore } from '@hashloom/blockstore'
import { testBlockstore } from '@hashloom/conformance'
import { encodeBlock } from '@hashloom/dag'
import { describe, expect, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'

const [a, b, c] = await Promise.all(
  ['a', 'b', 'c'].map((label) => encodeBlock(seededBytes(10_000, label), { codec: 'raw' })),
)

describe.each([
  ['tiered', () => tieredBlockstore([memoryBlockstore(), memoryBlockstore()])],
  ['cached in memory', () => cachedBlockstore(memoryBlockstore())],
  ['cached in a store', () => cachedBlockstore(memoryBlockstore(), { cache: memoryBlockstore() })],
  ['verifying', () => verifyingBlockstore(memoryBlockstore())],
])('%s', (_, create) => testBlockstore(test, create))

test('tiers are one store, written at the top and read past a damaged copy', async () => {
  const [top, bottom] = [memoryBlockstore(), memoryBlockstore()]
  await bottom.putMany([a, b])
  await top.put(a.cid, b.bytes)
  const store = tieredBlockstore([verifyingBlockstore(top), bottom])
  await store.putMany([c])
  expect(await bottom.has(c.cid)).toBe(false)
  expect(await store.get(a.cid)).toEqual(a.bytes)
  expect(await collect(store.cids())).toHaveLength(3)
  await bottom.delete(a.cid)
  await expect(store.get(a.cid)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
})

test('a cache drops what was used longest ago', async () => {
  const inner = memoryBlockstore()
  await inner.putMany([a, b, c])
  const get = vi.spyOn(inner, 'get')
  const store = cachedBlockstore(inner, { maxBytes: 25_000 })
  for (const { cid } of [a, b, a, c, a, b]) await store.get(cid)
  expect(get.mock.calls.map(([cid]) => cid)).toEqual([a.cid, b.cid, c.cid, b.cid])
})

test.each([
  [0, 2],
  [0.5, 2],
  [20_000.5, 1],
  [Number.POSITIVE_INFINITY, 1],
])('with maxBytes of %d, two reads of a block ask the store %i times', async (maxBytes, times) => {
  const inner = memoryBlockstore()
  await inner.putMany([a])
  const get = vi.spyOn(inner, 'get')
  const store = cachedBlockstore(inner, { maxBytes })
  expect([await store.get(a.cid), await store.get(a.cid)]).toEqual([a.bytes, a.bytes])
  expect(get).toHaveBeenCalledTimes(times)
})

test('a cache never vouches for the store, and a damaged copy is replaced', async () => {
  const [inner, cache] = [memoryBlockstore(), memoryBlockstore()]
  const store = cachedBlockstore(inner, { cache: verifyingBlockstore(cache) })
  await store.putMany([a, b])
  await inner.delete(a.cid)
  expect(await store.has(a.cid)).toBe(false)
  await cache.put(b.cid, a.bytes)
  expect(await store.get(b.cid)).toEqual(b.bytes)
  expect(await cache.get(b.cid)).toEqual(b.bytes)
})

test('one bad block keeps its batch out of a verifying store', async () => {
  const store = verifyingBlockstore(memoryBlockstore())
  await expect(store.putMany([a, { cid: b.cid, bytes: c.bytes }])).rejects.toThrow(String(b.cid))
  expect(await collect(store.cids())).toEqual([])
})

test.each([
  ['tiered', (store) => tieredBlockstore([memoryBlockstore(), store])],
  ['cached', cachedBlockstore],
  ['verifying', verifyingBlockstore],
])('a store with a collector of its own hears what is adopted through a %s one', async (_, wrap) => {
  const adopt = vi.fn(async (cids) => cids.slice(1))
  expect(await wrap({ ...memoryBlockstore(), adopt }).adopt([a.cid, b.cid])).toEqual([b.cid])
  expect(adopt.mock.calls[0][0]).toEqual([a.cid, b.cid])
})
