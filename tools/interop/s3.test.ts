import { cachedBlockstore } from '@hashloom/blockstore'
import { testBlockstore } from '@hashloom/conformance'
import { encodeBlock } from '@hashloom/dag'
import { createNode } from '@hashloom/node'
import { openDiskRepository } from '@hashloom/store-disk'
import { s3Blockstore } from '@hashloom/store-s3'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { startSeaweed } from '../peers/seaweedfs.ts'

let server
let prefixes = 0
beforeAll(async () => {
  server = await startSeaweed()
})
afterAll(() => server?.stop())

const open = (options = {}) =>
  s3Blockstore({ ...server, credentials: server.writer, prefix: `test ${++prefixes}+é/`, ...options })
const block = await encodeBlock('a block')

describe('on SeaweedFS', () => testBlockstore(test, () => open({ allowCollection: true })))

test('a listing is fetched a page at a time', async () => {
  const send = vi.fn(fetch)
  const store = open({ pageSize: 10, fetch: send })
  await store.putMany(await Promise.all(Array.from({ length: 25 }, (_, i) => encodeBlock(i))))
  send.mockClear()
  expect(new Set((await collect(store.cids())).map(String)).size).toBe(25)
  expect(send).toHaveBeenCalledTimes(3)
})

test("the server's refusals are told apart", async () => {
  const forged = { ...server.writer, secretAccessKey: 'wrong' }
  const denied = (name) => ({ code: 'ERR_DENIED', message: expect.stringContaining(name) })
  await expect(open({ credentials: forged }).get(block.cid)).rejects.toMatchObject(denied('SignatureDoesNotMatch'))
  await expect(open({ credentials: undefined }).get(block.cid)).rejects.toMatchObject(denied('AccessDenied'))
  await expect(open({ credentials: server.reader }).putMany([block])).rejects.toMatchObject(denied('AccessDenied'))
  await expect(open({ credentials: server.reader }).get(block.cid)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await expect(collect(open({ bucket: 'absent' }).cids())).rejects.toThrow('NoSuchBucket')
})

test('nodes share a bucket through their own caches, and collect it only when allowed to', async () => {
  const send = vi.fn(fetch)
  async function join(options = {}) {
    const local = await openDiskRepository(temporaryDirectory())
    const blocks = cachedBlockstore(open({ prefix: 'team/', fetch: send, ...options }), { cache: local.blocks })
    const node = await createNode({ blocks, datastore: local.datastore })
    onTestFinished(() => node.close().then(() => local.close()))
    return node
  }
  const [a, b] = [await join(), await join()]
  const contents = [seededBytes(600_000, 'a'), seededBytes(600_000, 'b')]
  const [fromA, fromB] = await Promise.all([a.add(contents[0]), b.add(contents[1])])
  const read = async (node, { cid }) => Buffer.from(await collectBytes(node.cat(cid)))
  expect((await read(b, fromA)).equals(contents[0])).toBe(true)
  expect((await read(a, fromB)).equals(contents[1])).toBe(true)
  send.mockClear()
  await read(b, fromA)
  expect(send).not.toHaveBeenCalled()

  await expect(a.gc()).rejects.toMatchObject({
    code: 'ERR_DENIED',
    message: expect.stringContaining('allowCollection'),
  })
  expect((await a.usage()).blocks).toBe(8)

  const owner = await join({ allowCollection: true })
  await owner.pins.add(fromA.cid)
  expect(await owner.gc()).toEqual({ removed: 4 })
  expect(await collect(a.pins.verify())).toMatchObject([{ faults: [] }])
})
