import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readLevelDb } from '@hashloom/leveldb'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { npmPeer, peerNode } from '../peers/install.ts'

type Write = [key: string, value?: string]

function write(directory: string, writes: readonly Write[]): void {
  const file = join(temporaryDirectory(), 'writes.json')
  writeFileSync(file, JSON.stringify(writes))
  execFileSync(peerNode(), [join(npmPeer('orbitdb'), 'level.mjs'), directory, file])
}

const read = (directory: string, prefix?: string): Write[] =>
  Array.from(readLevelDb(directory).entries(prefix), ([key, value]) => [key, String(Buffer.from(value))])
const fileWith = (directory: string, ending: string): string =>
  join(directory, readdirSync(directory).findLast((name) => name.endsWith(ending))!)

test('any writes of the real LevelDB read as in a map, across its tables, levels and log', () => {
  const directory = temporaryDirectory()
  const choices = seededBytes(3 * 3000, 'writes')
  const writes = Array.from({ length: 3000 }, (_, index): Write => {
    const [group, number, size] = choices.subarray(3 * index)
    const key = `/${'aéb'[group! % 3]}/${number}`
    return size! < 60 ? [key] : [key, `${index} `.repeat(size! === 255 ? 9000 : size! - 60)]
  })
  write(directory, writes)
  const model = [...new Map(writes as [string, string?][])]
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))

  expect(readdirSync(directory).filter((name) => name.endsWith('.ldb')).length).toBeGreaterThan(1)
  expect(read(directory)).toEqual(model)
  expect(read(directory, '/é/1')).toEqual(model.filter(([key]) => key.startsWith('/é/1')))
  const db = readLevelDb(directory)
  for (const [key] of writes.slice(0, 40)) {
    const value = db.get(key)
    expect(value && String(Buffer.from(value))).toBe(new Map(model as [string, string][]).get(key))
  }
})

test('what a crash leaves is passed over, and damage is an error', () => {
  const directory = temporaryDirectory()
  write(directory, [['old', '1']])
  const earlier = readLevelDb(directory)
  expect(earlier.hasChanged()).toBe(false)
  write(directory, [
    ['kept', '2'],
    ['torn', '3'],
  ])
  expect(earlier.hasChanged()).toBe(true)

  const [log, table] = [fileWith(directory, '.log'), fileWith(directory, '.ldb')]
  truncateSync(log, statSync(log).size - 1)
  writeFileSync(join(directory, '000900.ldb'), 'half a table')
  expect(read(directory)).toEqual([
    ['kept', '2'],
    ['old', '1'],
  ])

  for (const path of [log, table, fileWith(directory, readFileSync(join(directory, 'CURRENT'), 'utf8').trim())]) {
    const sound = readFileSync(path)
    writeFileSync(path, sound.with(10, sound[10]! ^ 1))
    expect(() => read(directory)).toThrow(new RegExp(`${path} is not a sound LevelDB file: .*checksum`))
    writeFileSync(path, sound)
  }
})
