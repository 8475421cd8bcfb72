import { execFileSync } from 'node:child_process'
import { chmodSync, lutimesSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { writeEntries } from '#testing/unixfs-vectors.ts'
import { importFile } from '../src/index.ts'
import { folderEntries, globEntries, uselessRules } from '../src/node/index.ts'

const paths = (entries: Iterable<{ path: string }>) => Array.from(entries, ({ path }) => path)

function folder(...files: string[]): string {
  const directory = temporaryDirectory()
  writeEntries(
    directory,
    files.map((path) => ({ path, content: Buffer.from(path) })),
  )
  return directory
}

test('a folder is walked by the bytes of its names, parents first, without hidden names', () => {
  const directory = folder('😀', '～', 'b/.secret', 'b/c', 'a', '.git/x')
  expect(paths(folderEntries(directory, { name: 'd' }))).toEqual(['d', 'd/a', 'd/b', 'd/b/c', 'd/～', 'd/😀'])
  expect(paths(folderEntries(join(directory, '.git')))).toEqual(['.git', '.git/x'])
})

test('ignore rules match single names, and the last that matches decides', () => {
  const directory = folder('a.log', 'keep.log', 'build/x', 'src/build', 'src/main.c')
  const ignore = ['# a comment', '*.log', '!keep.log', '/build\r', 'src/']
  expect(paths(folderEntries(directory, { name: '', ignore }))).toEqual(['', 'keep.log', 'src', 'src/main.c'])
  expect(uselessRules([...ignore, 'src/*.c', '**/x', 'x/**'])).toEqual(['src/', 'src/*.c'])
})

test('a glob takes what matches, and enters no folder that cannot hold a match', () => {
  const directory = folder('a.md', 'docs/b.md', 'docs/c.txt', 'docs/deep/d.md', 'docs/.e.md', 'other/f.md')
  expect(paths(globEntries(directory, '*.md'))).toEqual(['a.md'])
  expect(paths(globEntries(directory, ['**/*.md', '!other/**'], { name: 'x' }))).toEqual([
    'x/a.md',
    'x/docs/b.md',
    'x/docs/deep/d.md',
  ])
  execFileSync('mkfifo', [join(directory, 'other/pipe')])
  expect(paths(globEntries(directory, './docs/*.{md,txt}', { hidden: true }))).toEqual([
    'docs/.e.md',
    'docs/b.md',
    'docs/c.txt',
  ])
  expect(() => paths(globEntries(directory, '../*'))).toThrow('inside the folder')
})

test.each([0, 262_143, 262_144, 5_000_000])('a file of %i bytes reads the same lent and copied', async (size) => {
  const path = join(temporaryDirectory(), 'f')
  const bytes = seededBytes(size)
  writeFileSync(path, bytes)
  const [{ content }] = [...folderEntries(path)] as [{ content: AsyncIterable<Uint8Array> }]
  const nowhere = { async putMany() {} }
  expect(Buffer.compare(await collectBytes(content), bytes)).toBe(0)
  expect(await importFile(nowhere, content)).toEqual(await importFile(nowhere, bytes))
})

test('modes and times are read when asked for, of a symlink its own', () => {
  const directory = folder('f')
  chmodSync(join(directory, 'f'), 0o4750)
  symlinkSync('f', join(directory, 'l'))
  lutimesSync(join(directory, 'l'), 0, new Date(-1500))
  const [, file, link] = folderEntries(directory, { preserveMode: true, preserveMtime: true })
  expect([file!.mode, link!.mode, link!.mtime]).toEqual([0o4750, undefined, { secs: -2, nsecs: 500_000_000 }])
})

test('names that are not UTF-8 come in the order of their bytes, apart from one that holds U+FFFD', () => {
  const top = folder('caf\ufffd', 'caf\u00e9')
  for (const name of ['caf\xf0', 'caf\x80']) writeFileSync(Buffer.from(`${top}/${name}`, 'latin1'), '')
  expect(paths(folderEntries(top, { name: '' }))).toEqual(['', 'caf\udc80', 'caf\u00e9', 'caf\ufffd', 'caf\udcf0'])
})

test('what cannot be imported is refused by name', async () => {
  const walk =
    (directory: string, options = {}) =>
    () =>
      paths(folderEntries(directory, options))
  const [loop, pipe, vanishing] = [folder('d/f'), folder(), folder('f')]
  symlinkSync('..', join(loop, 'd/up'))
  expect(walk(loop, { dereferenceSymlinks: true })).toThrow('d/up" makes a loop')
  execFileSync('mkfifo', [join(pipe, 'pipe')])
  expect(walk(pipe)).toThrow(`unrecognized file type for ${join(pipe, 'pipe')}: prw`)
  expect(walk(join(pipe, 'absent'))).toThrow('absent": no such file')
  const [, entry] = folderEntries(vanishing)
  rmSync(join(vanishing, 'f'))
  await expect(collectBytes(entry!.content!)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
})
