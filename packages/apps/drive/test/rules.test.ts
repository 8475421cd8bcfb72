import { expect, test } from 'vitest'
import { heal, listing } from './drives.ts'
import { exchange, users } from './folders.ts'

test('what the rules name is neither pushed nor pulled, and the nearest rule decides', async () => {
  const [a, b] = await users({
    '/.hashloomignore': 'node_modules/\n*.log\n/.env\n',
    '/.env': 'secret',
    '/app/.env': 'sample',
    '/app/.hashloomignore': '!kept.log',
    '/app/kept.log': 'kept',
    '/app/other.log': 'noise',
    '/app/node_modules/left/index.js': 'code',
  })
  const shared = ['/.hashloomignore', '/app', '/app/.env', '/app/.hashloomignore', '/app/kept.log']
  expect(Object.keys(await listing(a.drive)).sort()).toEqual(shared)
  expect(Object.keys(b.files()).sort()).toEqual(shared)

  await a.drive.write('/written.log', 'by a program')
  expect(await a.pull()).toEqual([])
  expect(await a.push()).toEqual([])
  expect((await listing(a.drive))['/written.log']).toBe('by a program')
})

test.each([
  ['a byte order mark and CRLF', Buffer.from('\ufeff.env\r\nother\r\n')],
  ['UTF-16', Buffer.from('\ufeff.env\r\n', 'utf16le')],
])('rules saved with %s hold', async (_, bytes) => {
  const [a] = await users()
  a.write('/.hashloomignore', bytes)
  a.write('/.env', 'secret')
  expect(await a.push()).toEqual(['push added .hashloomignore'])
})

test('to ignore a path deletes it nowhere, and it is synced again once the rule goes', async () => {
  const [a, b] = await users({ '/build/out.js': 'one', '/note': 'text' })
  a.write('/.hashloomignore', 'build\n')
  await exchange(a, b)
  await exchange(a, b)
  for (const files of [a.files(), b.files(), await listing(a.drive)]) expect(files['/build/out.js']).toBe('one')

  a.rm('/build')
  b.write('/build/out.js', 'two')
  await exchange(a, b)
  expect((await listing(a.drive))['/build/out.js']).toBe('one')

  b.rm('/.hashloomignore')
  await exchange(a, b)
  await exchange(a, b)
  await exchange(a, b)
  for (const each of [a, b]) expect(each.files()['/build/out.js']).toBe('two')
})

test('the removal of a directory elsewhere leaves the files in it that are ignored here', async () => {
  const [a, b] = await users({ '/.hashloomignore': '.env', '/app/main.js': 'code' })
  b.write('/app/.env', 'only here')
  a.rm('/app')
  await exchange(a, b)
  expect(b.files()).toEqual({ '/.hashloomignore': '.env', '/app': null, '/app/.env': 'only here' })
})

test('.gitignore counts on request, is remembered, and does not reach into .git', async () => {
  const [a] = await users()
  for (const path of ['/a.pack', '/.git/objects/b.pack']) a.write(path, 'x')
  a.write('/.gitignore', '*.pack')
  await a.push({ gitignore: true })
  await a.push()
  const paths = Object.keys(await listing(a.drive))
  expect(paths.filter((path) => path.endsWith('.pack'))).toEqual(['/.git/objects/b.pack'])
})

test('a first push tells of .git and node_modules, unless they are ignored', async () => {
  const [a] = await users()
  a.write('/.hashloomignore', '/node_modules')
  for (const path of ['/.git/HEAD', '/node_modules/a', '/web/node_modules/b/node_modules/c']) a.write(path, 'x')
  const told: string[] = []
  await a.push({ reset: true, onBulky: (path) => told.push(path) })
  expect(told.sort()).toEqual(['.git', 'web/node_modules'])
})

test('a folder that takes some directories fetches only those, and removes no other', async () => {
  const [a, b] = await users()
  for (const path of ['/photos/2025/a', '/photos/2026/b', '/top']) a.write(path, path)
  await a.push()
  await heal(a, b)
  await b.pull({ only: ['photos/2026'] })
  expect(b.files()).toEqual({ '/photos': null, '/photos/2026': null, '/photos/2026/b': '/photos/2026/b' })
  expect(b.fetched).toHaveLength(1)

  b.write('/photos/2026/c', 'new')
  b.write('/private', 'not taken')
  expect(await b.push()).toEqual(['push added photos/2026/c'])
  await b.pull({ only: [] })
  expect(b.files()).toMatchObject({ '/top': '/top', '/photos/2025/a': '/photos/2025/a', '/private': 'not taken' })
})
