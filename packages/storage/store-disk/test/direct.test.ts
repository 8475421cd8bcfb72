import fs from 'node:fs'
import { join } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { Route } from '../src/packs/route.ts'
import { block, packBytes } from './fixtures.ts'
import { open } from './open.ts'

const { run } = Route.prototype
beforeAll(() => {
  Route.prototype.run = (_size, write) => write('direct')
  return () => {
    Route.prototype.run = run
  }
})

const real = { ...fs }
const failure = (code, syscall) => Object.assign(new Error(code), { code, syscall })
const bulk = (label, count = 5) => Array.from({ length: count }, (_, at) => block(`${label} ${at}`, 262_158 + at))

async function expectAll({ blocks }, expected) {
  for (const { cid, bytes } of expected) expect(Buffer.compare(await blocks.get(cid), bytes)).toBe(0)
}

describe.runIf(process.platform === 'linux' && process.arch === 'x64')('writes that bypass the page cache', () => {
  let direct
  beforeEach(() => {
    direct = { opened: 0, written: 0, onOpen() {}, writev: real.writev }
    const isDirect = new Map()
    vi.spyOn(fs, 'statfsSync').mockImplementation((path) => ({ ...real.statfsSync(path), type: 0xef53 }))
    vi.spyOn(fs, 'openSync').mockImplementation((path, flags, ...rest) => {
      const wanted = (flags & fs.constants.O_DIRECT) !== 0
      if (wanted) direct.onOpen(direct.opened++)
      const fd = real.openSync(path, flags, ...rest)
      isDirect.set(fd, wanted)
      return fd
    })
    vi.spyOn(fs, 'writev').mockImplementation((fd, pieces, position, done) => {
      if (!isDirect.get(fd)) return real.writev(fd, pieces, position, done)
      direct.writev(fd, pieces, position, (error, count) => {
        if (!error) direct.written += count
        done(error, count)
      })
    })
  })
  afterEach(() => vi.restoreAllMocks())

  test('are read back by another handle at once, among small writes', async () => {
    const directory = temporaryDirectory()
    const [writer, reader] = [await open(directory), await open(directory)]
    const large = [bulk('a'), bulk('b', 37), bulk('c'), bulk('d', 16)]
    const batches = large.flatMap((batch, at) => [batch, [block(at)], [block(`middling ${at}`, 300_000)]])
    await Promise.all(batches.map((batch) => writer.blocks.putMany(batch).then(() => expectAll(reader, batch))))
    await expectAll(reader, batches.flat())
    expect(direct.opened).toBe(large.length)
    expect(direct.written).toBeGreaterThan(63 * 262_158)
    expect(packBytes(directory)).toBeLessThan(1.005 * batches.flat().reduce((sum, { bytes }) => sum + bytes.length, 0))
  })

  test('follow what an earlier process left in the pack, and outlive the index and a collection', async () => {
    const directory = temporaryDirectory()
    const batches = [[block('first')], bulk('a'), bulk('garbage'), [block('next')], bulk('b')]
    for (const batch of batches) {
      const repository = await openDiskRepository(directory)
      await repository.blocks.putMany(batch)
      await repository.close()
    }
    fs.rmSync(join(directory, 'block-index.mdb'))
    const repository = await open(directory)
    await expectAll(repository, batches.flat())
    const before = packBytes(directory)
    for (const { cid } of batches.splice(2, 1)[0]) await repository.blocks.delete(cid)
    await collect((await repository.startCollection()).sweep(() => true))
    expect(packBytes(directory)).toBeLessThan(0.7 * before)
    await expectAll(repository, batches.flat())
    expect(direct.opened).toBe(4)
  })

  test('do not take many small blocks', async () => {
    const { blocks } = await open(temporaryDirectory())
    await blocks.putMany(Array.from({ length: 100 }, (_, at) => block(at, 20_000)))
    expect(direct.opened).toBe(0)
  })

  const refuse = (error) =>
    function refused() {
      throw error
    }
  test.each([
    ['on another file system', 0, () => fs.statfsSync.mockReturnValue({ type: 0x6969 })],
    ['with no WebAssembly', 0, () => vi.spyOn(WebAssembly, 'Memory').mockImplementation(refuse(new RangeError()))],
    ['if the opening is refused', 1, () => (direct.onOpen = refuse(failure('EINVAL', 'open')))],
    [
      'if the write is refused',
      1,
      () => (direct.writev = (...args) => setImmediate(args[3], failure('EINVAL', 'write'))),
    ],
    ['after a write that ends within a page', 2, () => (direct.writev = (...args) => setImmediate(args[3], null, 512))],
  ])('give way to the usual ones %s', async (_, attempts, arrange) => {
    arrange()
    const repository = await open(temporaryDirectory())
    const batches = [bulk('a'), bulk('b')]
    for (const batch of batches) await repository.blocks.putMany(batch)
    await expectAll(repository, batches.flat())
    expect(direct.opened).toBe(attempts)
  })

  test('go on where a short one ended', async () => {
    direct.writev = (fd, [bytes], position, done) => real.writev(fd, [bytes.subarray(0, 65_536)], position, done)
    const repository = await open(temporaryDirectory())
    await repository.blocks.putMany(bulk('a'))
    await expectAll(repository, bulk('a'))
    expect(direct.written).toBe(321 * 4096)
  })

  test('fail alone on a full disk', async () => {
    direct.writev = (...args) => {
      direct.writev = real.writev
      setImmediate(args[3], failure('ENOSPC', 'write'))
    }
    const repository = await open(temporaryDirectory())
    const [lost, kept] = [bulk('a'), bulk('b')]
    const results = await Promise.allSettled([lost, kept].map((batch) => repository.blocks.putMany(batch)))
    expect(results.map(({ reason }) => reason?.code)).toEqual(['ERR_DISK_FULL', undefined])
    expect(await repository.blocks.has(lost[0].cid)).toBe(false)
    await expectAll(repository, kept)
  })
})
