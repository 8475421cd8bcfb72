import { createHasher } from '@hashloom/hashes'
import { expect, onTestFinished, test } from 'vitest'
import { collect, collectText } from '#testing/streams.ts'
import { createNode, type NodeOptions } from '../src/index.ts'

async function open(options: NodeOptions = {}) {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}

// From Kubo 0.40.1: `echo "hello world" | ipfs add -Q`, and the same with --cid-version=1.
const V0 = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'
const V1 = 'bafkreifjjcie6lypi6ny7amxnfftagclbuxndqonfipmb64f2km2devei4'

test("the node's profile decides for add and for files, unless a call overrides it", async () => {
  const node = await open({ profile: 'unixfs-v1-2025' })
  await node.files.write('/f', 'hello world\n', { create: true })
  expect(String((await node.files.stat('/f')).cid)).toBe(V1)
  expect(String((await node.add('hello world\n')).cid)).toBe(V1)
  expect(String((await node.add('hello world\n', { profile: 'unixfs-v0-2015' })).cid)).toBe(V0)
  expect(String((await node.add('hello world\n', { cidVersion: 0, rawLeaves: false })).cid)).toBe(V0)
  await expect(createNode({ profile: { chunker: 'size-0' } })).rejects.toThrow('size-0')
})

test('a hasher of the node can be named', async () => {
  const own = createHasher('padded', 0x300001, (bytes) => Buffer.concat([bytes], 32))
  const node = await open({ hashers: [own] })
  expect((await node.add('x', { hash: 'padded' })).cid.multihash.code).toBe(own.code)
})

test('each root is pinned before it is yielded, and nothing else is', async () => {
  const node = await open()
  const entries = [
    { path: 'd/a', content: 'a' },
    { path: 'b', content: 'b' },
  ]
  const pinned: string[] = []
  for await (const { path, cid } of node.addAll(entries, { pinName: 'mine' })) {
    if ((await node.pins.get(cid))?.name === 'mine') pinned.push(path)
  }
  expect(pinned).toEqual(['b', 'd'])
  const loose = await node.add('loose', { pin: false })
  const hashed = await node.add('hashed', { onlyHash: true })
  expect([await node.blocks.has(loose.cid), await node.blocks.has(hashed.cid)]).toEqual([true, false])
  expect(await node.gc()).toEqual({ removed: 1 })
})

test('collection in the middle of an import takes none of it', async () => {
  const node = await open()
  const results = node.addAll([{ path: 'd/a', content: 'a' }], { pin: false, toFiles: '/' })
  await results.next()
  await node.gc()
  await collect(results)
  await node.gc()
  expect(await collectText(node.files.read('/d/a'))).toBe('a')
})

test('closing the node ends an import that waits for its source', async () => {
  const node = await open()
  async function* stalling() {
    yield 'start'
    void node.close()
    await new Promise(() => {})
  }
  await expect(node.add(stalling())).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  await expect(node.files.mkdir('/d')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})

test('many calls may share one signal', async () => {
  const node = await open()
  const { signal } = new AbortController()
  const paths = Array.from({ length: 30 }, (_, index) => `/${index}`)
  await Promise.all(
    paths.map(async (path) => {
      await node.add(new Blob([path]).stream(), { signal })
      await node.files.write(path, new Blob([path]).stream(), { create: true, signal })
    }),
  )
  expect(await Promise.all(paths.map((path) => collectText(node.files.read(path))))).toEqual(paths)
})

test('a watch misses no change that follows the call', async () => {
  const { files } = await open()
  const changes = files.watch()
  await files.mkdir('/d')
  for await (const change of changes) return expect(change).toMatchObject({ type: 'added', path: '/d' })
  expect.unreachable()
})
