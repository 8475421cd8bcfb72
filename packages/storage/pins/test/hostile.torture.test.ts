import { exportCar } from '@hashloom/car'
import { createDag, encodeBlock } from '@hashloom/dag'
import { sha256 } from '@hashloom/hashes'
import { collectGarbage, verifyBlocks } from '@hashloom/pins'
import { keep } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { collect } from '#testing/streams.ts'
import { fixture } from './fixture.ts'

/** Pins, lists, verifies, exports and collects, and resolves to the number of distinct CIDs. */
async function survives({ repository, blocks, pins }, root) {
  await pins.add(root)
  expect(await collect(pins.verify())).toMatchObject([{ faults: [] }])
  expect(await collect(collectGarbage(repository))).toEqual([])
  expect((await verifyBlocks(repository)).damage).toEqual([])
  let listed = 0
  for await (const _ of pins.ls({ type: 'all' })) listed++
  for await (const _ of exportCar(blocks, [root]));
  expect((await createDag(blocks).stat(root)).blocks).toBe(listed)
  return listed
}

test('a deep chain of doubled links costs its length, not its paths', { timeout: 600_000 }, async () => {
  const local = fixture()
  const depth = effort(2000, 100_000)
  let root = await local.put(0)
  for (let i = 0; i < depth; i++) root = await local.put([root, root])
  expect(await survives(local, root)).toBe(depth + 1)
})

test('blocks that are full of links, side by side and below each other, fit in a small heap', {
  timeout: 600_000,
}, async () => {
  const local = fixture()
  const inline = await Promise.all([1, 2, 3].map(async (i) => (await encodeBlock(i, { hash: 'identity' })).cid))
  const links = Array.from({ length: effort(3000, 230_000) }, (_, i) => inline[i % 3])
  const chain = [await local.put('end')]
  for (let i = 0; i < 4; i++) chain.unshift(await local.put([chain[0], ...links, await local.put(i)]))
  expect(await survives(local, await local.put(chain))).toBe(1 + 4 + 4 + 1 + 3)
})

test('inline blocks nested in each other by a writer stop neither collection nor verification', async () => {
  const { repository, blocks, pins, leaf } = fixture()
  // From the inside out, each level is a link to an inline block that holds the level before.
  let cid = CID.createV1(0x71, create(0, Uint8Array.of(1)))
  for (let level = 0; level < 2000; level++) cid = CID.createV1(0x71, create(0, (await encodeBlock(cid)).bytes))
  const { bytes } = await encodeBlock(cid)
  const root = CID.createV1(0x71, await sha256.digest(bytes))
  await blocks.put(root, bytes)
  await repository.commit({ changes: [keep('/orbitdb/db', '', { recursive: [root] })] })
  const garbage = await leaf('garbage')

  await expect(pins.add(root)).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  expect(await collect(collectGarbage(repository))).toEqual([garbage])
  expect((await verifyBlocks(repository)).damage).toEqual([])
})
