import * as fs from 'node:fs'
import { expect, test } from 'vitest'
import { heal, importedRoot } from './drives.ts'
import { exchange, type User, users } from './folders.ts'

const TIME = new Date('2020-02-03T04:05:06.789Z')
const modeOf = (user: User, path: string) => fs.statSync(user.root + path).mode & 0o777
const timeOf = (user: User, path: string) => fs.statSync(user.root + path).mtime

async function carrying(): Promise<[User, User]> {
  const [a, b] = await users()
  a.write('/bin/run', 'script')
  fs.chmodSync(`${a.root}/bin/run`, 0o750)
  fs.chmodSync(`${a.root}/bin`, 0o710)
  fs.utimesSync(`${a.root}/bin/run`, TIME, TIME)
  await a.push({ metadata: true })
  await heal(a, b)
  await b.pull({ metadata: true })
  return [a, b]
}

test('modes and times are carried, the root is that of the content alone, and nothing echoes', async () => {
  const [a, b] = await carrying()
  expect([modeOf(b, '/bin/run'), modeOf(b, '/bin'), timeOf(b, '/bin/run')]).toEqual([0o750, 0o710, TIME])
  expect(String(await b.drive.root())).toBe(await importedRoot({ '/bin/run': 'script' }))
  for (const each of [a, b]) expect([await each.push(), await each.pull()]).toEqual([[], []])
})

test('a change of the mode alone travels, and fetches nothing', async () => {
  const [a, b] = await carrying()
  fs.chmodSync(`${b.root}/bin/run`, 0o640)
  await exchange(a, b)
  expect([modeOf(a, '/bin/run'), timeOf(a, '/bin/run')]).toEqual([0o640, TIME])
  expect(a.fetched).toEqual([])
})

test('a touch on one machine does not undo an edit on another', async () => {
  const [a, b] = await carrying()
  a.write('/bin/run', 'edited')
  fs.utimesSync(`${b.root}/bin/run`, new Date(), new Date())
  await a.push()
  await heal(a, b)
  await exchange(a, b)
  await exchange(a, b)
  for (const each of [a, b]) expect(each.files()).toEqual({ '/bin': null, '/bin/run': 'edited' })
})

test('two folders with the same files, at different times, join with no transfer and no conflict', async () => {
  const [a, b] = await users()
  for (const each of [a, b]) each.write('/docs/plan', 'same')
  fs.utimesSync(`${a.root}/docs/plan`, TIME, TIME)
  for (const each of [a, b]) await each.push({ metadata: true })
  await exchange(a, b)
  await exchange(a, b)
  expect([a.fetched, b.fetched, await a.drive.conflicts()]).toEqual([[], [], []])
  expect(b.files()).toEqual({ '/docs': null, '/docs/plan': 'same' })
  expect(timeOf(a, '/docs/plan')).toEqual(timeOf(b, '/docs/plan'))
})

test('a folder that has not asked for them neither sends nor takes them', async () => {
  const [a, b] = await users()
  a.write('/run', 'script')
  fs.chmodSync(`${a.root}/run`, 0o755)
  await a.push({ metadata: true })
  await exchange(a, b)
  expect(modeOf(b, '/run') & 0o111).toBe(0)
  b.write('/run', 'edited')
  await exchange(a, b)
  expect([a.files(), modeOf(a, '/run')]).toEqual([{ '/run': 'edited' }, 0o755])
})
