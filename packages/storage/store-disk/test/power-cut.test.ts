import fs from 'node:fs'
import { join, relative } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'
import fc from 'fast-check'
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { seed } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { Route } from '../src/packs/route.ts'
import { block, text } from './fixtures.ts'

const machine = { boot: 0 }
const { readFileSync } = fs
const { run } = Route.prototype
// Not as spies, which a test takes back in its middle.
beforeAll(() => {
  fs.readFileSync = (path, ...rest) => (/boot_id$/.test(path) ? `boot ${machine.boot}` : readFileSync(path, ...rest))
  Route.prototype.run = (_size, write) => write('direct')
  return () => {
    fs.readFileSync = readFileSync
    Route.prototype.run = run
  }
})
afterEach(() => vi.restoreAllMocks())

/** Keeps, for each file of the journal and the packs, the writes that no flush has covered yet. */
function watchWrites({ failAt = -1 } = {}) {
  const real = { ...fs }
  const paths = new Map()
  const disk = { unflushed: [], writes: 0, onWrite() {} }
  const full = () => Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall: 'write' })
  const wrote = (fd, position, length) => {
    disk.unflushed.push({ path: paths.get(fd), position, length })
    disk.onWrite()
  }
  const startFlush = (fd) => {
    const covered = disk.unflushed.filter(({ path }) => path === paths.get(fd))
    return () => {
      disk.unflushed = disk.unflushed.filter((write) => !covered.includes(write))
    }
  }
  vi.spyOn(fs, 'openSync').mockImplementation((path, ...rest) => {
    const fd = real.openSync(path, ...rest)
    paths.set(fd, path)
    return fd
  })
  vi.spyOn(fs, 'writeSync').mockImplementation((fd, bytes, offset, length, position) => {
    if (!/journal|pack/.test(paths.get(fd))) return real.writeSync(fd, bytes, offset, length, position)
    const fails = disk.writes++ === failAt
    const count = real.writeSync(fd, bytes, offset, fails ? length >> 1 : length, position)
    if (fails) throw full()
    wrote(fd, position, count)
    return count
  })
  vi.spyOn(fs, 'writev').mockImplementation((fd, pieces, position, done) => {
    if (disk.writes++ === failAt) return real.writev(fd, pieces.slice(0, 1), position, () => done(full()))
    real.writev(fd, pieces, position, (error, count) => {
      wrote(fd, position, count)
      done(error, count)
    })
  })
  vi.spyOn(fs, 'fdatasyncSync').mockImplementation((fd) => startFlush(fd)())
  vi.spyOn(fs, 'fdatasync').mockImplementation((fd, done) => {
    const flushed = startFlush(fd)
    setImmediate(() => {
      flushed()
      done(null)
    })
  })
  return disk
}

const STEPS = 8
const blocksOf = (step) => [
  block(`small ${step}`),
  // Step 4's bypasses the page cache, where the file system allows.
  block(`large ${step}`, step === 4 ? 1_100_000 : step % 3 === 1 ? 270_000 : 10),
  block('shared'),
]

/** Step n stores three blocks, one of them reused, and names them in two keys. */
async function write(repository, step) {
  const [first, ...rest] = blocksOf(step)
  const lease = await repository.lease()
  try {
    await lease.putMany(rest)
    const changes = [`step/${step}`, 'last'].map((key) => ({ key, value: text(step) }))
    await repository.commit({ blocks: [first], changes })
  } finally {
    await lease.release()
  }
}

/** The steps that are there, each checked to be whole. */
async function wholeSteps(directory) {
  const repository = await openDiskRepository(directory, { durability: 'process' })
  try {
    const steps = (await collect(repository.datastore.range({ prefix: 'step/' }))).map(({ key }) =>
      Number(key.slice(5)),
    )
    expect(await repository.datastore.get('last')).toEqual(steps.length > 0 ? text(steps.at(-1)) : undefined)
    for (const { cid, bytes } of steps.flatMap(blocksOf)) {
      expect(Buffer.compare(await repository.blocks.get(cid), bytes)).toBe(0)
    }
    for await (const cid of repository.blocks.cids()) await repository.blocks.get(cid)
    await write(repository, 9)
    return steps
  } finally {
    await repository.close()
  }
}

describe.each(['disk', 'process', 'mixed'])('with durability %s', (mode) => {
  test('a power cut after any write, losing any unflushed write, leaves whole steps and all flushed ones', async () => {
    const directory = temporaryDirectory()
    const modes = mode === 'mixed' ? ['process', 'disk'] : [mode, mode]
    const handles = []
    for (const durability of modes) handles.push(await openDiskRepository(directory, { durability }))
    const disk = watchWrites()
    const cuts = []
    let promised = 0
    disk.onWrite = () => {
      const files = fs
        .readdirSync(directory, { recursive: true })
        .filter((name) => name !== 'packs' && !name.endsWith('-lock') && name !== 'reserve')
        .map((name) => [name, fs.readFileSync(join(directory, name))])
      cuts.push({ files, promised, unflushed: disk.unflushed.slice() })
    }
    for (let step = 0; step < STEPS; step++) {
      await write(handles[step % 2], step)
      if (modes[step % 2] === 'disk') promised = step + 1
      if (step === 4) await collect((await handles[0].startCollection()).sweep(() => true))
    }
    disk.onWrite()
    disk.onWrite = () => {}
    for (const handle of handles) await handle.close()

    machine.boot++
    const counts = new Set()
    for (const [index, { files, promised, unflushed }] of cuts.entries()) {
      const subsets = fc.sample(fc.subarray(unflushed), { numRuns: 1, seed: seed + index })
      const singles = index === cuts.length - 1 ? unflushed.map((write) => [write]) : []
      for (const lost of [unflushed, ...subsets, ...singles]) {
        const copy = temporaryDirectory()
        fs.mkdirSync(join(copy, 'packs'))
        for (const [name, original] of files) {
          const bytes = Buffer.from(original)
          for (const { path, position, length } of lost) {
            if (relative(directory, path) === name) bytes.fill(0, position + (length >> 1), position + length)
          }
          fs.writeFileSync(join(copy, name), bytes)
        }
        const steps = await wholeSteps(copy)
        expect(steps).toEqual([...steps.keys()])
        expect(steps.length).toBeGreaterThanOrEqual(promised)
        counts.add(steps.length)
      }
    }
    expect(counts.size).toBeGreaterThan(STEPS / 2)
  })
})

test('a clean restart of the machine loses nothing that was not flushed', async () => {
  const directory = temporaryDirectory()
  const repository = await openDiskRepository(directory, { durability: 'process' })
  for (const step of [0, 1, 2]) await write(repository, step)
  await repository.close()
  machine.boot++
  expect(await wholeSteps(directory)).toEqual([0, 1, 2])
})

test('a full disk at any write is named, and costs only the step that it hit', async () => {
  for (let failAt = 0, hit = true; hit; failAt++) {
    const directory = temporaryDirectory()
    const repository = await openDiskRepository(directory)
    const disk = watchWrites({ failAt })
    const acknowledged = []
    for (const step of [0, 1, 2]) {
      await write(repository, step).then(
        () => acknowledged.push(step),
        (error) => expect(error).toMatchObject({ code: 'ERR_DISK_FULL', message: expect.stringContaining(directory) }),
      )
    }
    await repository.close()
    hit = disk.writes > failAt
    vi.restoreAllMocks()
    expect(acknowledged.length).toBeGreaterThanOrEqual(2)
    expect(await wholeSteps(directory)).toEqual(expect.arrayContaining(acknowledged))
  }
})

test('writes that wait together share a flush', async () => {
  const repository = await openDiskRepository(temporaryDirectory())
  const flush = vi.spyOn(fs, 'fdatasync')
  await Promise.all(Array.from({ length: 100 }, (_, index) => repository.blocks.putMany([block(index)])))
  expect(flush.mock.calls.length).toBeLessThanOrEqual(4)
  await repository.close()
})

test('after a failed flush no write is acknowledged', async () => {
  const repository = await openDiskRepository(temporaryDirectory())
  vi.spyOn(fs, 'fdatasync').mockImplementationOnce((_, done) => setImmediate(done, new Error('EIO: i/o error')))
  for (const key of ['a', 'b']) {
    await expect(repository.commit({ changes: [{ key, value: text(key) }] })).rejects.toMatchObject({ code: 'ERR_IO' })
  }
  await repository.close()
})

test('a deletion whose flush finds the disk full fails as that, and is not taken for a failed condition', async () => {
  const repository = await openDiskRepository(temporaryDirectory())
  await repository.commit({ changes: [{ key: 'a', value: text('a') }] })
  const full = Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', syscall: 'fdatasync' })
  vi.spyOn(fs, 'fdatasync').mockImplementationOnce((_, done) => setImmediate(done, full))
  const deletion = { conditions: [{ key: 'a', value: text('a') }], changes: [{ key: 'a', value: undefined }] }
  await expect(repository.commit(deletion)).rejects.toMatchObject({ code: 'ERR_DISK_FULL' })
  await repository.close()
})
