import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { createNode } from '@hashloom/node'
import { withStorageLimit } from '@hashloom/storage-limit'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const MAX = 2_000_000

async function open(directory = temporaryDirectory(), network = undefined) {
  const disk = await openDiskRepository(directory, { durability: 'process' })
  const repository = await withStorageLimit(disk, { max: MAX, useFile: join(directory, 'last-use') })
  const node = await createNode({ repository, network })
  const close = () => node.close().finally(repository.close)
  onTestFinished(close)
  return { node, repository, close, directory }
}

const read = async (node, cid) => Buffer.concat(await collect(node.cat(cid)))

test('cached blocks go, the least recently used first, also by what an earlier process used', async () => {
  const first = await open()
  const pinned = (await first.node.add(seededBytes(200_000, 'pinned'))).cid
  const cached = []
  const cache = async ({ node }) => {
    cached.push((await node.add(seededBytes(100_000, cached.length), { pin: false })).cid)
    await setTimeout(2)
  }
  for (let n = 0; n < 14; n++) await cache(first)
  await read(first.node, cached[0])
  await first.close()

  const second = await open(first.directory)
  for (let n = 0; n < 6; n++) {
    await cache(second)
    expect(await second.repository.size()).toBeLessThanOrEqual(MAX)
  }
  const [used, ...rest] = await Promise.all(cached.map((cid) => second.node.blocks.has(cid)))
  expect(rest.map(Number).join('')).toMatch(/^0{1,8}1+$/)
  expect([used, await second.node.blocks.has(pinned)]).toEqual([true, true])
})

test('with only kept data left, writes are refused, and reading and removing go on', async () => {
  const remote = await createNode()
  const far = seededBytes(3_000_000, 'far')
  const { cid } = await remote.add(far)
  const brokers = [{ name: 'remote', retrieve: (cid) => remote.blocks.get(cid) }]
  const network = { start: async () => ({ brokers, peers: () => [], onPeer: () => () => {}, close: async () => {} }) }
  const { node, repository } = await open(undefined, network)
  const kept = seededBytes(1_500_000, 'kept')
  await node.files.write('/kept', kept, { create: true })
  const db = await node.keyvalue('notes')

  const refused = { code: 'ERR_QUOTA', message: expect.stringMatching(/full of data that is kept.*StorageMax/) }
  await expect(node.add(seededBytes(21_000_000))).rejects.toMatchObject(refused)
  await expect(node.pins.add(cid)).rejects.toMatchObject(refused)
  await expect(db.put('large', seededBytes(700_000))).rejects.toMatchObject(refused)
  expect((await read(node, cid)).equals(far)).toBe(true)
  expect(await repository.size()).toBeLessThanOrEqual(MAX)
  // What is stored already takes no room.
  await node.add(kept, { pin: false })

  await node.files.rm('/kept')
  await db.put('large', seededBytes(700_000))
  expect((await db.get('large')).length).toBe(700_000)
})
