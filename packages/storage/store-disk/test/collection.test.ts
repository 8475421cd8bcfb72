import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, packBytes, packPaths } from './fixtures.ts'
import { open } from './open.ts'

async function sweep(repository, kept) {
  const live = new Set(kept.map(({ cid }) => String(cid)))
  const collection = await repository.startCollection()
  const removed = await collect(collection.sweep((cid) => live.has(String(cid))))
  await collection.end()
  return removed
}

test('collection gives the space back, and another handle still reads what was moved', async () => {
  const directory = temporaryDirectory()
  const [repository, other] = [await open(directory), await open(directory)]
  const blocks = Array.from({ length: 60 }, (_, index) => block(index, index % 3 === 0 ? 500 : 200_000))
  const kept = blocks.filter((_, index) => index % 4 === 0)
  await repository.blocks.putMany(blocks)
  await other.blocks.get(kept[0].cid)

  expect(await sweep(repository, kept)).toHaveLength(45)
  expect(packBytes(directory)).toBeLessThan(kept.reduce((sum, { bytes }) => sum + bytes.length + 50, 0))
  for (const { cid, bytes } of kept) expect(Buffer.compare(await other.blocks.get(cid), bytes)).toBe(0)

  await sweep(repository, [])
  expect(packBytes(directory)).toBe(0)
})

test('a pack that another handle is writing to is left alone, and collected once it is free', async () => {
  const directory = temporaryDirectory()
  const [collector, writer] = [await open(directory), await open(directory)]
  await writer.blocks.putMany([block('garbage', 100_000)])
  await sweep(collector, [])
  const later = block('later')
  await writer.blocks.putMany([later])
  await writer.close()
  expect(await collector.blocks.get(later.cid)).toEqual(later.bytes)
  await sweep(collector, [later])
  expect(packBytes(directory)).toBeLessThan(200)
  expect(await collector.blocks.get(later.cid)).toEqual(later.bytes)
})

test('short-lived processes share one pack', async () => {
  const directory = temporaryDirectory()
  for (const label of [1, 2, 3]) {
    const repository = await open(directory)
    await repository.blocks.putMany([block(label)])
    await repository.close()
  }
  expect(packPaths(directory)).toHaveLength(1)
})

test('blocks that another handle writes and deletes while a sweep folds the journal end as it left them', async () => {
  const directory = temporaryDirectory()
  const [collector, other] = [await open(directory), await open(directory)]
  const blocks = Array.from({ length: 6000 }, (_, index) => block(index, 8))
  await collector.blocks.putMany(blocks)
  const expected = new Set(blocks.map(({ cid }) => String(cid)))
  let sweeping = true
  const swept = sweep(collector, blocks).finally(() => {
    sweeping = false
  })
  for (let step = 0; sweeping; step++) {
    const { cid, bytes } = blocks[(step * 7) % 50]
    if (expected.delete(String(cid))) await other.blocks.delete(cid)
    else await other.blocks.put(cid, bytes).then(() => expected.add(String(cid)))
    await new Promise(setImmediate)
  }
  await swept
  await Promise.all([collector.close(), other.close()])
  expect(new Set((await collect((await open(directory)).blocks.cids())).map(String))).toEqual(expected)
})

test('a pack that a killed collector has deleted is not made again under a handle that holds the old file', async () => {
  const directory = temporaryDirectory()
  const [reader, first] = [await open(directory), await open(directory)]
  const [old, fresh] = [block(1, 500), block(2, 500)]
  await first.blocks.putMany([old])
  await reader.blocks.get(old.cid)
  await first.blocks.delete(old.cid)
  await first.close()
  for (const path of packPaths(directory)) rmSync(path)

  await (await open(directory)).blocks.putMany([fresh])
  expect(Buffer.compare(await reader.blocks.get(fresh.cid), fresh.bytes)).toBe(0)
})
