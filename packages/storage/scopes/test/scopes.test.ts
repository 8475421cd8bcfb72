import { memoryRepository } from '@hashloom/blockstore'
import { sha256 } from '@hashloom/hashes'
import { openDiskRepository } from '@hashloom/store-disk'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { temporaryDirectory } from '../../../../tools/testing/temporary.ts'
import { declareScope, inScope, makePublic, publicBlocks, scopesOf } from '../src/index.ts'

async function blockOf(text: string) {
  const bytes = new TextEncoder().encode(text)
  return { cid: CID.createV1(0x55, await sha256.digest(bytes)), bytes }
}

test('a block is in its scope however it is written, under any CID, and for every process', async () => {
  const directory = await temporaryDirectory()
  const [writer, other] = [await openDiskRepository(directory), await openDiskRepository(directory)]
  const red = inScope(writer, 'red')
  const blocks = await Promise.all(['put', 'many', 'commit', 'lease'].map(blockOf))
  await red.blocks.put(blocks[0].cid, blocks[0].bytes)
  await red.blocks.putMany([blocks[1]])
  await red.commit({ blocks: [blocks[2]], changes: [] })
  const lease = await red.lease()
  await lease.putMany([blocks[3]])

  for (const { cid, bytes } of blocks) {
    expect(await inScope(other, 'red').blocks.get(cid)).toEqual(bytes)
    for (const view of [publicBlocks(other), inScope(other, 'blue').blocks]) {
      expect(await view.has(cid)).toBe(false)
      await expect(view.get(CID.createV0(cid.multihash))).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
    }
  }
  for await (const cid of publicBlocks(other).cids()) expect.unreachable(`${cid} is listed`)
  await lease.release()
  await Promise.all([writer.close(), other.close()])
})

test('a block that two databases receive at once is in both scopes', async () => {
  const repository = memoryRepository()
  const block = await blockOf('shared')
  await Promise.all(['red', 'blue'].map((scope) => inScope(repository, scope).blocks.putMany([block])))
  expect((await scopesOf(repository, block.cid)).sort()).toEqual(['blue', 'red'])
})

test('public content cannot be hidden by sending it again', async () => {
  const repository = memoryRepository()
  const [site, identity] = [await blockOf('site'), await blockOf('identity')]
  await repository.blocks.putMany([site])
  await Promise.all([
    inScope(repository, 'red').blocks.putMany([site, identity]),
    repository.commit({ blocks: [identity], changes: [makePublic(identity.cid)] }),
  ])
  for (const { cid } of [site, identity]) expect(await publicBlocks(repository).has(cid)).toBe(true)

  await declareScope(repository, 'red', [site.cid])
  expect(await publicBlocks(repository).has(site.cid)).toBe(false)
})

test('a store that others can read takes no private block', async () => {
  const repository = memoryRepository()
  Object.assign(repository.blocks, { exposed: true })
  const block = await blockOf('secret')
  await expect(inScope(repository, 'red').blocks.putMany([block])).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
  expect(await repository.blocks.has(block.cid)).toBe(false)
})
