import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, onTestFinished, test, vi } from 'vitest'
import { bundleScript } from '#testing/script.ts'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, text } from './fixtures.ts'
import { open } from './open.ts'

const MARKER = 'a-marker-to-be-wiped'

function filesWith(directory: string, marker: string): string[] {
  return (fs.readdirSync(directory, { recursive: true }) as string[]).filter((name) => {
    // Closing a file ends the locks that LMDB holds on it.
    if (name.endsWith('-lock') || !fs.statSync(join(directory, name), { throwIfNoEntry: false })?.isFile()) return false
    return fs.readFileSync(join(directory, name)).includes(marker)
  })
}

/** Keys, values and one small block with the marker, folded into the tables among many others, and then deleted. */
async function deleted(directory: string) {
  const { cid } = block('secret')
  const blocks = Array.from({ length: 200 }, (_, index) => block(index, 200))
  const rows = Array.from({ length: 2000 }, (_, index) => ({ key: `row ${1000 + index}`, value: text(index) }))
  const secrets = rows.map(({ key }) => ({ key: `${key} ${MARKER}`, value: text(MARKER) }))
  const first = await openDiskRepository(directory)
  await first.commit({ blocks: blocks.toSpliced(100, 0, { cid, bytes: text(MARKER) }), changes: [...rows, ...secrets] })
  await first.close()
  const repository = await open(directory)
  await repository.commit({ changes: secrets.map(({ key }) => ({ key, value: undefined })) })
  await repository.blocks.delete(cid)
  expect(
    filesWith(directory, MARKER)
      .map((name) => name.slice(0, 4))
      .sort(),
  ).toEqual(['data', 'jour', 'pack'])
  async function check(reader) {
    expect(await collect(reader.datastore.range({ prefix: 'row' }))).toEqual(rows)
    for (const { cid, bytes } of blocks) expect(await reader.blocks.get(cid)).toEqual(bytes)
    await reader.checkData()
  }
  return { repository, check }
}

test('wiping leaves no deleted byte in a pack, the journal or a table', async () => {
  const directory = temporaryDirectory()
  const { repository, check } = await deleted(directory)
  await repository.shrink({ wipe: true })
  expect(filesWith(directory, MARKER)).toEqual([])
  await check(repository)
  await repository.close()
  fs.rmSync(join(directory, 'block-index.mdb'))
  await check(await open(directory))
})

test('a snapshot and another opening read on while the tables are replaced', async () => {
  const directory = temporaryDirectory()
  const { repository, check } = await deleted(directory)
  const [reader, sleeper] = [await open(directory), await open(directory)]
  const snapshot = await reader.datastore.snapshot()
  for (const value of ['one', 'two']) {
    await reader.commit({ changes: [{ key: 'later', value: text(value) }] })
    await repository.shrink({ wipe: true })
  }
  expect(filesWith(directory, MARKER)).toEqual([])
  expect([await snapshot.get('later'), await snapshot.get('row 1000')]).toEqual([undefined, text(0)])
  snapshot.release()
  await sleeper.commit({ changes: [{ key: 'last', value: text('three') }] })
  for (const each of [repository, reader, sleeper, await open(directory)]) {
    expect([await each.datastore.get('later'), await each.datastore.get('last')]).toEqual([text('two'), text('three')])
    await check(each)
  }
})

test('a process that writes all the while loses nothing', async () => {
  const directory = temporaryDirectory()
  const { repository, check } = await deleted(directory)
  const child = spawn(process.execPath, [await bundleScript(new URL('steady-writer.ts', import.meta.url)), directory], {
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  onTestFinished(() => void child.kill())
  let written = 0
  const lines = createInterface(child.stdout).on('line', () => written++)
  for (let round = 0; round < 4; round++) {
    const before = written
    await vi.waitUntil(() => written > before + 5, 60_000)
    await vi.waitFor(() => repository.shrink({ wipe: true }), 60_000)
  }
  child.stdin.end()
  await Promise.all([once(lines, 'close'), once(child, 'exit')])
  expect([child.exitCode, filesWith(directory, MARKER)]).toEqual([0, []])
  for (const reader of [repository, await open(directory)]) {
    expect(await collect(reader.datastore.range({ prefix: 'steady' }))).toHaveLength(written)
    for (let n = 0; n < written; n++) expect(await reader.blocks.get(block(`steady ${n}`).cid)).toBeDefined()
    await check(reader)
  }
})

test.each([0, 1, 2])('a swap that ends after %i renames is finished by whoever comes next', async (renames) => {
  const directory = temporaryDirectory()
  const { repository, check } = await deleted(directory)
  const other = await open(directory)
  const { renameSync, rmSync } = fs
  let dead = false
  const die = () => {
    dead = true
    throw new Error('died')
  }
  const spies = [
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => (renames-- > 0 ? renameSync(from, to) : die())),
    vi.spyOn(fs, 'rmSync').mockImplementation((path, options) => {
      return dead || fs.existsSync(join(directory, 'tables.swap')) ? die() : rmSync(path, options)
    }),
  ]
  await expect(repository.shrink({ wipe: true })).rejects.toThrow('died')
  for (const spy of spies) spy.mockRestore()
  expect(fs.existsSync(join(directory, 'tables.swap'))).toBe(true)
  await other.commit({ changes: [{ key: 'later', value: text('kept') }] })
  await other.shrink({ wipe: true })
  expect(filesWith(directory, MARKER)).toEqual([])
  for (const each of [other, repository, await open(directory)]) {
    expect(await each.datastore.get('later')).toEqual(text('kept'))
    await check(each)
  }
})
