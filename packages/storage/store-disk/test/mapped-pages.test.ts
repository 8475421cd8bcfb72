import { readFileSync } from 'node:fs'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const MiB = 2 ** 20

test.runIf(process.platform === 'linux')('a long run of writes leaves few pages of the table mapped', async () => {
  const directory = temporaryDirectory()
  const { datastore, close } = await openDiskRepository(directory, { durability: 'process' })
  onTestFinished(close)
  const row = (n) => ({ key: String(n).padStart(6, '0'), value: seededBytes(1000, n) })
  for (let start = 0; start < 70_000; start += 1000) {
    await datastore.commit({ changes: Array.from({ length: 1000 }, (_, n) => row(start + n)) })
  }
  const mappings = readFileSync('/proc/self/smaps', 'utf8').split(`${directory}/data.mdb\n`).slice(1)
  expect(mappings).toHaveLength(1)
  expect(1024 * Number(/Rss:\s+(\d+)/.exec(mappings[0])[1])).toBeLessThan(8 * MiB)
  for (const n of [0, 33_333, 69_999]) expect(new Uint8Array(await datastore.get(row(n).key))).toEqual(row(n).value)
})
