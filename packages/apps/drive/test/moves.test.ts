import * as fs from 'node:fs'
import { dirname } from 'node:path'
import { expect, test } from 'vitest'
import { heal } from './drives.ts'
import { exchange, onDisk, type User, users } from './folders.ts'

type Modes = Record<string, number>

const modesOf = ({ root }: User, paths: readonly string[]): Modes =>
  Object.fromEntries(paths.map((path) => [path, fs.statSync(root + path).mode & 0o7777]))

function move({ root }: User, from: string, to: string) {
  fs.mkdirSync(dirname(root + to), { recursive: true })
  fs.renameSync(root + from, root + to)
}

/** Two folders with the same files, which have these modes in the first. */
async function withModes(modes: Modes) {
  const [a, b] = await users({
    '/d/run.sh': 'script',
    '/d/key': 'secret',
    '/d/sub/empty': '',
    '/d/sub/other-empty': '',
    '/notes': 'public',
  })
  for (const [path, mode] of Object.entries(modes)) fs.chmodSync(a.root + path, mode)
  return [a, b] as const
}

const MODES = { '/d': 0o710, '/d/run.sh': 0o775, '/d/key': 0o600, '/d/sub/empty': 0o400, '/d/sub/other-empty': 0o664 }
const MOVED = Object.fromEntries(Object.entries(MODES).map(([path, mode]) => [path.replace('/d', '/e'), mode]))

test.each<[string, (there: User) => void, Modes]>([
  ['a directory', (b) => move(b, '/d', '/e'), MOVED],
  ['a file', (b) => move(b, '/d/key', '/renamed'), { '/renamed': 0o600 }],
  ['a file over another', (b) => move(b, '/d/key', '/notes'), { '/notes': 0o600 }],
  ['a file over a private one', (b) => move(b, '/notes', '/d/key'), { '/d/key': 0o600 }],
  [
    'a directory whose files were edited too',
    (b) => {
      move(b, '/d', '/e')
      for (const path of ['/e/key', '/e/run.sh']) b.write(path, `edited ${path}`)
    },
    MOVED,
  ],
])('moving %s elsewhere keeps the permissions here', async (_, change, expected) => {
  const [a, b] = await withModes(MODES)
  change(b)
  await exchange(a, b)
  expect([a.files(), modesOf(a, Object.keys(expected))]).toEqual([b.files(), expected])
})

test('so does a move whose halves come in two pulls', async () => {
  const [a, b] = await withModes(MODES)
  b.write('/e/key', 'secret')
  await exchange(a, b)
  b.rm('/d')
  await exchange(a, b)
  expect(modesOf(a, ['/e', '/e/key'])).toEqual({ '/e': 0o710, '/e/key': 0o600 })
})

test('so does a pull that stopped between the removals and the additions', async () => {
  const [a, b] = await withModes(MODES)
  move(b, '/d', '/e')
  await b.push()
  await heal(a, b)
  const stopping = new AbortController()
  const stopped = a.pull({ signal: stopping.signal, onEvent: ({ path }) => path === 'd/' && stopping.abort('stop') })
  await expect(stopped).rejects.toBe('stop')
  expect([Object.keys(onDisk(a.root)), await a.push()]).toEqual([['/notes'], []])
  await a.pull()
  expect(modesOf(a, Object.keys(MOVED))).toEqual(MOVED)
})

test('the copy of a conflict is as private as its original', async () => {
  const [a, b] = await withModes(MODES)
  a.write('/d/key', 'from a')
  b.write('/d/key', 'from b')
  await exchange(a, b)
  expect(Object.values(modesOf(a, ['/d/key', a.copy()]))).toEqual([0o600, 0o600])
})

test.runIf(process.getuid?.() === 0)('a pull by root keeps the owner of what it replaces or moves', async () => {
  const [a, b] = await withModes({})
  for (const path of ['/notes', '/d', '/d/key']) fs.chownSync(a.root + path, 1234, 5678)
  b.write('/notes', 'edited')
  move(b, '/d', '/e')
  await exchange(a, b)
  for (const path of ['/notes', '/e', '/e/key'])
    expect(fs.statSync(a.root + path)).toMatchObject({ uid: 1234, gid: 5678 })
})
