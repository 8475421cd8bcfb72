import fs from 'node:fs'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, onTestFinished, test, vi } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, packPaths } from './fixtures.ts'
import { open } from './open.ts'

const SIZES = [16_383, 16_384, 16_385, 16_447, 16_448, 32_768, 262_158, 1 << 20]
const same = (a, b) => Buffer.compare(a, b) === 0

async function filled(blocks) {
  const directory = temporaryDirectory()
  const repository = await openDiskRepository(directory, { durability: 'process' })
  await repository.blocks.putMany(blocks)
  await repository.close()
  return directory
}

test('packs are the same with no WebAssembly, and are read the same', async () => {
  const blocks = SIZES.map((size) => block(size, size))
  const started = vi.spyOn(WebAssembly, 'Instance')
  onTestFinished(() => started.mockRestore())
  const fast = await filled(blocks)
  expect(started).toHaveReturnedTimes(1)
  started.mockImplementation(function forbidden() {
    throw new Error('forbidden')
  })
  const portable = await filled(blocks)
  expect(same(...[fast, portable].map((directory) => fs.readFileSync(packPaths(directory)[0])))).toBe(true)
  const repository = await open(fast)
  for (const { cid, bytes } of blocks) expect(same(await repository.blocks.get(cid), bytes)).toBe(true)
})

test('a flipped bit anywhere in a large block is noticed', async () => {
  const { cid, bytes } = block('a', 16_384 + 64 + 9)
  const directory = await filled([{ cid, bytes }])
  const { blocks } = await open(directory)
  const [path] = packPaths(directory)
  const pack = fs.readFileSync(path)
  const fd = fs.openSync(path, 'r+')
  onTestFinished(() => fs.closeSync(fd))
  const unnoticed = []
  // Past the magic number, which only a scan reads.
  for (let at = 4; at < pack.length; at++) {
    fs.writeSync(fd, Uint8Array.of(pack[at] ^ (1 << (at % 7))), 0, 1, at)
    if ((await blocks.get(cid).catch(({ code }) => code)) !== 'ERR_CORRUPT') unnoticed.push(at)
    fs.writeSync(fd, pack, at, 1, at)
  }
  expect(unnoticed).toEqual([])
  expect(same(await blocks.get(cid), bytes)).toBe(true)
})

test('a recycled block lends its memory once, and those still held stay whole', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((label) => block(label, 200_000))
  const { blocks } = await open(await filled([a, b, c]))
  const [held, done] = [await blocks.get(a.cid), await blocks.get(a.cid)]
  const foreign = new Uint8Array(done.buffer.byteLength)
  for (const bytes of [done.subarray(5), done, foreign]) blocks.recycle(bytes)
  const next = [await blocks.get(b.cid), await blocks.get(c.cid)]
  expect(next.map(({ buffer }) => buffer === done.buffer)).toEqual([true, false])
  expect([same(held, a.bytes), same(next[0], b.bytes), same(next[1], c.bytes)]).toEqual([true, true, true])
  expect(foreign.some(Boolean)).toBe(false)
})

test('a reader that gives back all that it read ahead is lent the same memory again', async () => {
  const ahead = Array.from({ length: 10 }, (_, index) => block(`ahead ${index}`, 1 << 20))
  const { blocks } = await open(await filled(ahead))
  const buffers = new Set()
  for (let round = 0; round < 3; round++) {
    for (const bytes of await Promise.all(ahead.map(({ cid }) => blocks.get(cid)))) {
      buffers.add(bytes.buffer)
      blocks.recycle(bytes)
    }
  }
  expect(buffers.size).toBe(ahead.length)
})
