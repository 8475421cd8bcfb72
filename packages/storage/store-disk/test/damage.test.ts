import fs from 'node:fs'
import { join } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, journalPath, packPaths, text } from './fixtures.ts'
import { open } from './open.ts'

function flip(path, offset) {
  const bytes = fs.readFileSync(path)
  bytes[offset] ^= 0x10
  fs.writeFileSync(path, bytes)
}

async function filled(blocks) {
  const directory = temporaryDirectory()
  const repository = await openDiskRepository(directory)
  await repository.commit({ blocks, changes: [{ key: 'root', value: text('x') }] })
  await repository.close()
  return directory
}

test('no flipped byte in a pack makes a read return wrong data', async () => {
  const blocks = [block('a', 20), block('b', 20)]
  const directory = await filled(blocks)
  const repository = await open(directory)
  const [pack] = packPaths(directory)
  let refused = 0
  for (let offset = 0; offset < fs.statSync(pack).size; offset++) {
    flip(pack, offset)
    for (const { cid, bytes } of blocks) {
      const result = await repository.blocks.get(cid).catch((error) => error)
      if (result instanceof Uint8Array) expect(result).toEqual(bytes)
      else {
        expect(result).toMatchObject({ code: 'ERR_CORRUPT', message: expect.stringContaining(String(cid)) })
        refused++
      }
    }
    flip(pack, offset)
  }
  // All but the two magic numbers, which only a scan reads.
  expect(refused).toBe(fs.statSync(pack).size - 8)
})

test.each([100, 300_000])('writing a damaged block of %i bytes again mends it', async (size) => {
  const { cid, bytes } = block('a', size)
  const directory = await filled([{ cid, bytes }])
  flip(packPaths(directory)[0], 90)
  const { blocks } = await open(directory)
  await expect(blocks.get(cid)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  await blocks.put(cid, bytes)
  expect(Buffer.compare(await blocks.get(cid), bytes)).toBe(0)
})

test('a deleted block index is rebuilt from the packs, past a damaged record', async () => {
  const blocks = [100, 100, 2 << 20, 2 << 20, 0, 1 << 20, 7].map((size, index) => block(index, size))
  const directory = await filled(blocks)
  flip(packPaths(directory)[0], 9)
  fs.rmSync(join(directory, 'block-index.mdb'))
  const repository = await open(directory)
  expect(await collect(repository.blocks.cids())).toHaveLength(blocks.length - 1)
  for (const { cid, bytes } of blocks.slice(1)) expect(Buffer.compare(await repository.blocks.get(cid), bytes)).toBe(0)
  expect(await repository.datastore.get('root')).toEqual(text('x'))
})

test.each([
  ['block-index.mdb', (path) => fs.writeFileSync(path, Buffer.alloc(20_000, 7)), /delete it/],
  ['data.mdb', (path) => fs.writeFileSync(path, Buffer.alloc(20_000, 7)), /damaged/],
  ['data.mdb', (path) => fs.rmSync(path), /data\.mdb is missing/],
  ['format', (path) => fs.writeFileSync(path, 'what'), /format/],
])('a repository whose %s is lost does not open as an empty one', async (name, spoil, message) => {
  const directory = await filled([block('a')])
  spoil(join(directory, name))
  await expect(openDiskRepository(directory)).rejects.toMatchObject({
    code: 'ERR_CORRUPT',
    message: expect.stringMatching(message),
  })
})

test('damage to the flushed part of the journal is reported, not taken for a crash', async () => {
  const directory = temporaryDirectory()
  const repository = await open(directory, 'disk')
  for (const key of ['a', 'b', 'c']) await repository.commit({ changes: [{ key, value: text(key) }] })
  const copy = temporaryDirectory()
  fs.cpSync(directory, copy, { recursive: true })
  flip(journalPath(copy), 22)
  const before = fs.readFileSync(journalPath(copy))
  await expect(openDiskRepository(copy)).rejects.toThrow(/journal-\d+ is damaged at byte 0/)
  expect(fs.readFileSync(journalPath(copy))).toEqual(before)
})

test('a flipped byte in a key or value of the data table stops a collection, until the table is accepted as it is', async () => {
  const directory = await filled([block('a')])
  const path = join(directory, 'data.mdb')
  const sound = fs.readFileSync(path)
  const row = sound.indexOf('rootx')
  for (let offset = row; offset < row + 'rootx'.length; offset++) {
    const copy = temporaryDirectory()
    fs.cpSync(directory, copy, { recursive: true })
    flip(join(copy, 'data.mdb'), offset)
    const repository = await open(copy)
    const damaged = { code: 'ERR_CORRUPT', message: expect.stringContaining('data.mdb is damaged') }
    await expect(repository.checkData()).rejects.toMatchObject(damaged)
    await expect(repository.startCollection()).rejects.toMatchObject(damaged)
    await repository.checkData({ accept: true })
    await expect(repository.checkData()).resolves.toBeUndefined()
  }
})

test('accepting the data table puts a damaged key back in order, so that every row can be found', async () => {
  const directory = temporaryDirectory()
  const keys = Array.from({ length: 1000 }, (_, index) => `db/a${1000 + index}`)
  const first = await openDiskRepository(directory)
  await first.commit({ changes: keys.map((key) => ({ key, value: text(key.slice(4)) })) })
  await first.close()
  const path = join(directory, 'data.mdb')
  fs.writeFileSync(path, fs.readFileSync(path, 'latin1').replaceAll('db/a15001500', 'db/q15001500'), 'latin1')
  const repository = await open(directory)
  expect(await repository.datastore.get('db/q1500')).toBeUndefined()
  await repository.checkData({ accept: true })
  const expected = [...keys.toSpliced(500, 1), 'db/q1500']
  expect((await collect(repository.datastore.range())).map(({ key }) => key)).toEqual(expected)
  for (const key of expected) expect(await repository.datastore.get(key)).toEqual(text(key.slice(4)))
  await expect(repository.checkData()).resolves.toBeUndefined()
})

test('a sound data table passes its check after rows are added, replaced and deleted in folds of several steps', async () => {
  const directory = temporaryDirectory()
  const keys = Array.from({ length: 9000 }, (_, index) => `${['a', 'db/', 'é'][index % 3]}${index}`)
  keys.push('long'.repeat(1000))
  const values = [text('one'), new Uint8Array(0), undefined, text('two')]
  for (let round = 0; round < 3; round++) {
    const repository = await openDiskRepository(directory)
    await repository.commit({ changes: keys.map((key, index) => ({ key, value: values[(index + round) % 4] })) })
    await repository.close()
    await expect((await open(directory)).checkData()).resolves.toBeUndefined()
  }
})

test('a data table in which a key out of order hides the number of its journal is refused', async () => {
  const directory = await filled([block('a')])
  const path = join(directory, 'data.mdb')
  flip(path, fs.readFileSync(path).indexOf('drootx'))
  await expect(open(directory)).rejects.toThrow(/data\.mdb is damaged.* from a backup$/)
})

test('a data table that has gone back to an earlier commit is refused', async () => {
  const directory = await filled([])
  const earlier = fs.readFileSync(join(directory, 'data.mdb'))
  const repository = await openDiskRepository(directory)
  await repository.commit({ changes: [{ key: 'later', value: text('y') }] })
  await repository.close()
  fs.writeFileSync(join(directory, 'data.mdb'), earlier)
  await expect(openDiskRepository(directory)).rejects.toThrow(/data\.mdb is damaged, or older than journal-/)
})

test('a newer format is refused untouched', async () => {
  const directory = temporaryDirectory()
  fs.writeFileSync(join(directory, 'format'), 'hashloom 2\n')
  await expect(openDiskRepository(directory)).rejects.toMatchObject({ code: 'ERR_VERSION' })
  expect(fs.readdirSync(directory)).toEqual(['format'])
})

test('a file is no repository', async () => {
  const path = join(temporaryDirectory(), 'file')
  fs.writeFileSync(path, '')
  await expect(openDiskRepository(path)).rejects.toThrow(`${path} is not a directory`)
})

test.runIf(process.platform === 'linux')('a folder that cannot be made is named', async () => {
  await expect(openDiskRepository('/proc/none/data')).rejects.toThrow('cannot use the repository /proc/none/data')
})
