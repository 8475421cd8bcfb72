import { fromInterfaceBlockstore, memoryBlockstore, toInterfaceBlockstore } from '@hashloom/blockstore'
import { testBlockstore } from '@hashloom/conformance'
import { encodeBlock } from '@hashloom/dag'
import { describe, expect, test } from 'vitest'
import { collect, collectBytes } from '#testing/streams.ts'

const block = await encodeBlock('a block')

describe('there and back', () =>
  testBlockstore(test, () => fromInterfaceBlockstore(toInterfaceBlockstore(memoryBlockstore()))))

test('blocks go in as chunks and come out as streams', async () => {
  const store = toInterfaceBlockstore(memoryBlockstore())
  const chunks = [block.bytes.subarray(0, 3), block.bytes.subarray(3)]
  expect(await collect(store.putMany([{ cid: block.cid, bytes: chunks }]))).toEqual([block.cid])
  const [{ bytes }] = await collect(store.getAll())
  expect(await collectBytes(bytes)).toEqual(block.bytes)
  await collect(store.deleteMany([block.cid]))
  await expect(collect(store.get(block.cid))).rejects.toMatchObject({ name: 'NotFoundError', code: 'ERR_NOT_FOUND' })
})

test("a foreign store's error means absence only if the block is absent", async () => {
  const failing = (has) =>
    fromInterfaceBlockstore({ has: () => has, get: () => Promise.reject(new Error('open failed')) })
  await expect(failing(false).get(block.cid)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await expect(failing(true).get(block.cid)).rejects.toThrow('open failed')
  expect(await fromInterfaceBlockstore({ get: async () => block.bytes }).get(block.cid)).toEqual(block.bytes)
})
