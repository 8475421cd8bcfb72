import { memoryRepository } from '@hashloom/blockstore'
import { createDag } from '@hashloom/dag'
import { collectGarbage, createPins } from '@hashloom/pins'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { fixture } from './fixture.ts'

test('pins are listed by type and name, each CID under one type', async () => {
  const { pins, put, leaf } = fixture()
  const [a, b] = [await leaf('a'), await leaf('b')]
  const inner = await put([a, b])
  const root = await put([inner, a])
  await pins.add(root, { name: 'my site' })
  await pins.add(String(b), { recursive: false, name: 'logo' })

  const recursive = { cid: root, type: 'recursive', name: 'my site' }
  const direct = { cid: b, type: 'direct', name: 'logo' }
  const indirect = [a, inner].map((cid) => ({ cid, type: 'indirect', via: root }))
  expect(await collect(pins.ls())).toEqual([recursive, direct])
  expect(await collect(pins.ls({ type: 'all' }))).toEqual([recursive, direct, ...indirect])
  expect(await collect(pins.ls({ type: 'indirect' }))).toEqual(indirect)
  expect(await collect(pins.ls({ type: 'all', name: 'site' }))).toEqual([recursive])
  expect(await pins.get(a)).toBeUndefined()
})

test('a direct pin can become recursive, but not the reverse', async () => {
  const { pins, put } = fixture()
  const cid = await put(1)
  await pins.add(cid, { recursive: false, name: 'kept' })
  expect(await pins.add(cid)).toEqual({ cid, type: 'recursive', name: 'kept' })
  await expect(pins.add(cid, { recursive: false })).rejects.toMatchObject({ code: 'ERR_EXISTS' })
  await expect(pins.rm(cid, { recursive: false })).rejects.toThrow('is pinned recursively')
  await expect(pins.add(cid, { name: 'two\nlines' })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(pins.add(cid, { name: 'x'.repeat(4097) })).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  const removals = await Promise.allSettled([pins.rm(cid), pins.rm(cid)])
  expect(removals.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
})

test('a DAG that lacks a block is not pinned, and the block is named', async () => {
  const { pins, put, leaf, blocks } = fixture()
  const gone = await leaf('gone')
  const root = await put([await put([gone])])
  await blocks.delete(gone)
  await expect(pins.add(root)).rejects.toThrow(`cannot pin ${root}: block ${gone} was not found`)
  expect(await collect(pins.ls())).toEqual([])
})

test('pinning fetches only what is missing, and a collection meanwhile takes none of it', async () => {
  const peer = fixture()
  const leaves = await Promise.all([1, 2, 3].map(peer.leaf))
  const root = await peer.put([await peer.put(leaves)])
  const fetched = []
  let closed = false
  const get = async (cid) => {
    fetched.push(cid)
    if (cid.code === 0x55) await collect(collectGarbage(local.repository))
    return peer.blocks.get(cid)
  }
  const local = fixture({ session: () => ({ get, close: () => (closed = true) }) })
  await local.leaf(1)
  await local.pins.add(root)
  expect([fetched.length, closed]).toEqual([4, true])
  expect(await collect(local.pins.verify())).toMatchObject([{ cid: root, faults: [] }])
})

test('an update moves the pin with its name, and reads only the changed path', async () => {
  const { pins, put, spy, repository } = fixture()
  const tree = async (label, depth, changed) => {
    if (depth === 0) return put(changed ? 'new' : label)
    return put(await Promise.all([0, 1, 2, 3].map((i) => tree(`${label}/${i}`, depth - 1, changed && i === 2))))
  }
  const [from, to] = [await tree('', 4, false), await tree('', 4, true)]
  await pins.add(from, { name: 'site' })
  spy.reads = 0
  await pins.update(from, to)
  expect(spy.reads).toBe(10)
  expect(await collect(pins.ls())).toEqual([{ cid: to, type: 'recursive', name: 'site' }])
  expect(await collect(collectGarbage(repository))).toHaveLength(5)
  await expect(pins.update(from, to)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
})

test('an update fails if the old pin, which it relies on, goes meanwhile', async () => {
  const { pins, put, leaf, spy, repository } = fixture()
  const shared = await put([await leaf('shared')])
  const [from, to] = [await put([shared]), await put([shared, await put('new')])]
  await pins.add(from)
  spy.onRead = async (cid) => {
    if (cid.equals(from) || cid.equals(to)) return
    spy.onRead = async () => {}
    await pins.rm(from)
    await collect(collectGarbage(repository))
  }
  await expect(pins.update(from, to)).rejects.toThrow('not recursively pinned')
  expect(await collect(pins.ls())).toEqual([])
})

test('verify names a bad block under every pin that shares it', async () => {
  const { pins, put, leaf, blocks } = fixture()
  const [flipped, gone] = [await leaf('flipped'), await leaf('gone')]
  const shared = await put([flipped, gone])
  const roots = [await put([1, shared]), await put([2, shared]), await put(3)]
  for (const [index, root] of roots.entries()) await pins.add(root, { name: String(index) })
  await blocks.put(flipped, new Uint8Array(8))
  await blocks.delete(gone)
  const statuses = (await collect(pins.verify())).sort((a, b) => a.name - b.name)
  const faults = [
    { cid: flipped, error: { code: 'ERR_CORRUPT' } },
    { cid: gone, error: { code: 'ERR_NOT_FOUND' } },
  ]
  expect(statuses).toMatchObject([{ faults }, { faults }, { faults: [] }])
})

test('a name with half a surrogate pair is refused, and nothing is pinned', async () => {
  const repository = memoryRepository()
  const pins = createPins(repository)
  const cid = await createDag(repository.blocks).put('kept')
  for (const pin of [pins.add, pins.record]) {
    await expect(pin(cid, { name: 'a\ud83d' })).rejects.toThrow('half a surrogate pair at index 1')
  }
  expect(await pins.get(cid)).toBeUndefined()
})
