import { memoryBlockstore, memoryRepository } from '@hashloom/blockstore'
import { createNode } from '@hashloom/node'
import { expect, test } from 'vitest'
import { collect, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

test('a node in a directory has its files after a restart', async () => {
  const directory = temporaryDirectory()
  const first = await createNode({ directory })
  const { cid } = await first.add('hello')
  await first.close()
  await first.close()
  await expect(first.add('more')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  const second = await createNode({ directory })
  expect(await collectText(second.cat(cid))).toBe('hello')
  await second.close()
})

test("a user's block store takes the blocks, while the directory keeps the rest", async () => {
  const [directory, blocks] = [temporaryDirectory(), memoryBlockstore()]
  const mixed = await createNode({ directory, blocks })
  const { cid } = await mixed.add('hello')
  await mixed.close()
  expect(await blocks.has(cid)).toBe(true)
  const plain = await createNode({ directory })
  expect(plain.identity.id).toBe(mixed.identity.id)
  expect(await collect(plain.repository.blocks.cids())).toEqual([])
  await plain.close()
})

test("a user's repository stays open when the node closes", async () => {
  const repository = memoryRepository()
  await (await createNode({ repository })).close()
  expect(await repository.commit({ changes: [] })).toBe(true)
})

test.each([
  [{ durability: 'fast' }, /durability/],
  [{ directory: '' }, /directory/],
  [{ directory: 'a', repository: memoryRepository() }, /together/],
])('bad storage options are refused: %#', async (options, message) => {
  await expect(createNode(options)).rejects.toMatchObject({
    code: 'ERR_INVALID',
    message: expect.stringMatching(message),
  })
})
