import fs from 'node:fs'
import { join } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, text } from './fixtures.ts'
import { open } from './open.ts'

const tableBytes = (directory) =>
  fs.statSync(join(directory, 'data.mdb')).size + fs.statSync(join(directory, 'block-index.mdb')).size

/** A repository in which a hundred rows and blocks are left of thousands. */
async function emptied() {
  const directory = temporaryDirectory()
  const blocks = Array.from({ length: 5000 }, (_, index) => block(index, 8))
  const rows = blocks.map((_, index) => ({
    key: String(index).padStart(4, '0'),
    value: new Uint8Array(1000).fill(index),
  }))
  const writer = await openDiskRepository(directory)
  await writer.commit({ blocks, changes: rows })
  await writer.close()
  const repository = await open(directory)
  await repository.commit({ changes: rows.slice(100).map(({ key }) => ({ key, value: undefined })) })
  const live = new Set(blocks.slice(0, 100).map(({ cid }) => String(cid)))
  await collect((await repository.startCollection()).sweep((cid) => live.has(String(cid))))
  return { directory, repository, rows: rows.slice(0, 100), blocks: blocks.slice(0, 100) }
}

test('compacting frees what `waste` says, and loses nothing that was written before, meanwhile or after', async () => {
  const { directory, repository, rows, blocks } = await emptied()
  const [before, waste] = [tableBytes(directory), await repository.waste()]
  let done = false
  const compacting = repository.compact().finally(() => {
    done = true
  })
  for (let index = 0; !done || index < 3; index++) {
    blocks.push(block(`later ${index}`))
    rows.push({ key: `later ${String(index).padStart(6, '0')}`, value: text(index) })
    await repository.commit({ blocks: blocks.slice(-1), changes: rows.slice(-1) })
    await new Promise(setImmediate)
  }
  expect(await compacting).toBeGreaterThan(0.95 * waste)
  expect(tableBytes(directory)).toBeLessThan(before / 10)
  expect(fs.statSync(join(directory, 'data.mdb')).mode & 0o777).toBe(0o600)
  for (const reader of [repository, await open(directory)]) {
    expect(await collect(reader.datastore.range())).toEqual(rows)
    for (const { cid, bytes } of blocks) expect(await reader.blocks.get(cid)).toEqual(bytes)
    await reader.checkData()
  }
})

test('compacting waits for a snapshot, and is refused while another has the repository open', async () => {
  const { directory, repository, rows } = await emptied()
  const other = await openDiskRepository(directory)
  const before = tableBytes(directory)
  await expect(repository.compact()).rejects.toMatchObject({
    code: 'ERR_BUSY',
    message: expect.stringContaining(`process ${process.pid} `),
  })
  await other.close()
  const snapshot = await repository.datastore.snapshot()
  const compacting = repository.compact()
  await expect.poll(() => fs.existsSync(join(directory, 'block-index.mdb.copy')), { timeout: 60_000 }).toBe(true)
  expect(tableBytes(directory)).toBeGreaterThanOrEqual(before)
  expect(await collect(snapshot.range())).toEqual(rows)
  snapshot.release()
  expect(await compacting).toBeGreaterThan(before / 2)
  expect(fs.readdirSync(directory).filter((name) => name.endsWith('.copy'))).toEqual([])
})
