import fs from 'node:fs'
import { join } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { canMakeContainers, fillDisk, freeBytes, smallDisk } from '#testing/containers.ts'
import { collect } from '#testing/streams.ts'
import { block, packBytes, text } from './fixtures.ts'
import { open } from './open.ts'

const MIB = 1 << 20
const FULL = { code: 'ERR_DISK_FULL' }

async function collectAllBut(repository, kept) {
  const live = new Set(kept.map(({ cid }) => String(cid)))
  await collect((await repository.startCollection()).sweep((cid) => live.has(String(cid))))
}

async function expectBlocks(repository, blocks) {
  for (const { cid, bytes } of blocks) expect(Buffer.compare(await repository.blocks.get(cid), bytes)).toBe(0)
}

describe.skipIf(!canMakeContainers)('on a full disk', () => {
  test.each([
    ['at the end', (index) => index < 40],
    ['at the start', (index) => index >= 20],
    ['in between', (index) => index % 3 > 0],
  ])('a collection frees garbage that lies %s of a pack, though no copy of the rest would fit', async (_, stays) => {
    const disk = await smallDisk(32)
    const directory = join(disk, 'repository')
    const blocks = Array.from({ length: 60 }, (_, index) => block(index, 400_000))
    const writer = await openDiskRepository(directory)
    for (const each of blocks) await writer.blocks.putMany([each])
    await writer.close()
    fillDisk(disk)

    const repository = await open(directory, 'disk')
    await expect(repository.blocks.putMany([block('more')])).rejects.toMatchObject(FULL)
    const kept = blocks.filter((_, index) => stays(index))
    await collectAllBut(repository, kept)
    expect(packBytes(directory)).toBeLessThan(40 * 400_100 + MIB / 2)
    await repository.blocks.putMany([block('more', 2 * MIB)])
    await expectBlocks(repository, kept)
  })

  test('small writes do not use up what it takes to delete them, and their space is used again', async () => {
    const disk = await smallDisk(16)
    const repository = await open(join(disk, 'repository'))
    const batch = (round, value) => ({
      changes: Array.from({ length: 1000 }, (_, index) => ({ key: `${(index * 7919) % 1000}/${round}`, value })),
    })
    let rounds = 0
    const fill = async () => {
      for (; ; rounds++) await repository.commit(batch(rounds, new Uint8Array(40)))
    }
    await expect(fill()).rejects.toMatchObject(FULL)
    fillDisk(disk)
    expect(rounds).toBeGreaterThan(33)
    expect(await collect(repository.datastore.range())).toHaveLength(rounds * 1000)
    for (let round = 0; round < rounds; round++) await repository.commit(batch(round, undefined))
    await collectAllBut(repository, [])
    expect(await repository.compact()).toBeGreaterThan(MIB)
    await repository.commit(batch(0, new Uint8Array(40)))
    expect(await collect(repository.datastore.range())).toHaveLength(1000)
  })

  test('a repository with no reserve makes room from what a failed write has left', async () => {
    const disk = await smallDisk(16)
    const directory = join(disk, 'repository')
    const [kept, garbage] = [block('kept', MIB), block('garbage', MIB)]
    const writer = await openDiskRepository(directory)
    await writer.blocks.putMany([kept, garbage])
    await writer.close()
    fs.rmSync(join(directory, 'reserve'))
    fs.appendFileSync(join(directory, 'packs', '00000001.pack'), new Uint8Array(100_000))
    fillDisk(disk)
    const repository = await open(directory)
    await collectAllBut(repository, [kept])
    expect(freeBytes(disk)).toBeGreaterThan(MIB)
    await expectBlocks(repository, [kept])
  })

  test('making a repository is refused, at any amount of free space that is too little', async () => {
    const disk = await smallDisk(8)
    for (const free of [0, 4096, 100_000, MIB]) {
      fillDisk(disk, free)
      await expect(openDiskRepository(join(disk, 'repository'))).rejects.toMatchObject(FULL)
    }
  })

  test('whenever the disk fills, a write is stored whole or fails as ERR_DISK_FULL, and deleting still works', async () => {
    const disk = await smallDisk(24)
    const step = fc.record({
      free: fc.option(fc.nat(2 * MIB), { freq: 3 }),
      keys: fc.constantFrom(1, 50, 6000),
      size: fc.constantFrom(10, 300_000),
      next: fc.constantFrom('go on', 'reopen', 'collect', 'compact'),
    })
    const directory = join(disk, 'repository')
    let repository = await openDiskRepository(directory)
    const stored = new Map()
    let refused = 0
    for (const [index, { free, keys, size, next }] of fc.sample(step, { numRuns: 40, unbiased: true }).entries()) {
      fillDisk(disk, free ?? 24 * MIB)
      const added = block(index, size)
      const names = Array.from({ length: keys }, (_, key) => `${key}/${index}`)
      const refusal = (error) => {
        expect(error).toMatchObject(FULL)
        refused++
      }
      await repository
        .commit({ blocks: [added], changes: names.map((key) => ({ key, value: text(index) })) })
        .then(() => stored.set(added, names), refusal)
      if (next === 'compact') await repository.compact().catch(refusal)
      if (next === 'reopen') {
        await repository.close()
        repository = await openDiskRepository(directory)
      }
      if (next === 'collect' && stored.size > 0) {
        const [[oldest, itsNames]] = stored
        await repository.commit({ changes: itsNames.map((key) => ({ key, value: undefined })) })
        stored.delete(oldest)
        await collectAllBut(repository, [...stored.keys()])
      }
    }
    expect(refused).toBeGreaterThan(0)
    const found = (await collect(repository.datastore.range())).map(({ key }) => key)
    expect(found).toEqual([...stored.values()].flat().sort())
    await expectBlocks(repository, stored.keys())
    await repository.checkData()
    await repository.close()
  })
})
