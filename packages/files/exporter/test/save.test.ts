import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { encodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { tar } from '../src/index.ts'
import { saveTar, saveTree } from '../src/node.ts'
import { decodeHeader, encodeHeader } from '../src/tar-header.ts'
import { coded, dags } from './dags.ts'

const NAMES = [
  'a b',
  '^\\+%#?',
  'line\nbreak',
  '\u00e9',
  'e\u0301',
  '\u{1f600}',
  '__proto__',
  '\ufeffx',
  'n'.repeat(255),
]

async function* stream(...chunks) {
  yield* chunks
}

async function systemTar(blocks, cid, target) {
  const input = await collectBytes(tar(blocks, cid, { name: 'out' }))
  execFileSync('tar', ['-xpf', '-', '-C', join(target, '..')], { input, stdio: 'pipe' })
}
const ways = {
  saveTree,
  saveTar: (blocks, cid, target) => saveTar(tar(blocks, cid), target),
}

test.each(Object.entries({ ...ways, systemTar }))('%s keeps names, links, modes and times', async (_, save) => {
  const { blocks, raw, file, directory, symlink } = dags()
  const entries = await Promise.all(NAMES.map(async (name) => [name, await raw(name)]))
  const dated = await file([await raw('x'), await raw('y')], { mode: 0o751, mtime: { secs: 1e9, nsecs: 123_456_000 } })
  const { cid } = await directory([
    ...entries,
    ['empty', await raw('')],
    ['void', await directory([])],
    ['link', await symlink(`../${'é'.repeat(80)}`, { mtime: { secs: 5 } })],
    ['old', await directory([['dated', dated]], { mode: 0o750, mtime: { secs: -2, nsecs: 0 } })],
  ])
  const out = join(temporaryDirectory(), 'out')
  await save(blocks, cid, out)
  expect(fs.readdirSync(out).sort()).toEqual([...NAMES, 'empty', 'void', 'link', 'old'].sort())
  for (const name of NAMES) expect(fs.readFileSync(join(out, name), 'utf8')).toBe(name)
  expect([fs.readFileSync(join(out, 'empty'), 'utf8'), fs.readdirSync(join(out, 'void'))]).toEqual(['', []])
  expect(fs.readlinkSync(join(out, 'link'))).toBe(`../${'é'.repeat(80)}`)
  const details = (path) => {
    const { mode, mtimeNs } = fs.lstatSync(join(out, path), { bigint: true })
    return [Number(mode) & 0o7777, mtimeNs]
  }
  // Times are promised to the microsecond. Node takes a float, and Node 24 stores its stray nanoseconds too.
  const [mode, nanoseconds] = details('old/dated')
  expect([mode, nanoseconds / 1000n]).toEqual([0o751, 1_000_000_000_123_456n])
  expect(details('old')).toEqual([0o750, -2_000_000_000n])
  expect(details('link')[1]).toBe(5_000_000_000n)
})

describe.each(Object.entries(ways))('%s', (_, save) => {
  function sandbox() {
    const home = temporaryDirectory()
    const outside = join(home, 'outside')
    fs.mkdirSync(outside, { mode: 0o755 })
    fs.writeFileSync(join(outside, 'secret'), 'untouched')
    function expectUntouched() {
      expect(fs.readdirSync(home).filter((name) => name !== 'out')).toEqual(['outside'])
      expect(fs.readdirSync(outside)).toEqual(['secret'])
      expect(fs.readFileSync(join(outside, 'secret'), 'utf8')).toBe('untouched')
    }
    return { out: join(home, 'out'), outside, expectUntouched }
  }

  test('a name that leads elsewhere is refused', async () => {
    const { blocks, raw, unchecked } = dags()
    const { out, outside, expectUntouched } = sandbox()
    for (const name of ['..', '.', '', '../escaped', join(outside, 'secret'), 'a\0b']) {
      const { cid } = await unchecked([[name, await raw('changed')]])
      await expect(save(blocks, cid, out)).rejects.toEqual(coded('ERR_CORRUPT', 'has an entry named'))
    }
    expectUntouched()
  })

  test('no symlink is followed, whether the DAG or an earlier run put it there', async () => {
    const { blocks, raw, unchecked, symlink } = dags()
    const { out, outside, expectUntouched } = sandbox()
    const inner = await unchecked([['secret', await raw('changed')]])
    const twice = await unchecked([
      ['a', await symlink(outside)],
      ['a', inner],
    ])
    await expect(save(blocks, twice.cid, out)).rejects.toEqual(coded('ERR_EXISTS', join(out, 'a')))
    await expect(save(blocks, inner.cid, join(out, 'a'))).rejects.toEqual(coded('ERR_EXISTS'))
    const reversed = await unchecked([
      ['b', inner],
      ['b', await symlink(outside)],
    ])
    await expect(save(blocks, reversed.cid, out)).rejects.toEqual(coded('ERR_IO', join(out, 'b')))
    const overFile = await unchecked([
      ['c', await symlink(join(outside, 'secret'))],
      ['c', await raw('changed')],
    ])
    await save(blocks, overFile.cid, out)
    expect(fs.lstatSync(join(out, 'c')).isFile()).toBe(true)
    expectUntouched()
  })

  test('a file that fails midway leaves the old one and no scrap', async () => {
    const { blocks, store, raw, file, directory } = dags()
    const out = temporaryDirectory()
    const missing = await raw('missing')
    const { cid } = await directory([['f', await file([await raw('first'), missing])]])
    await store.delete(missing.cid)
    fs.writeFileSync(join(out, 'f'), 'old')
    await expect(save(blocks, cid, out)).rejects.toEqual(coded('ERR_NOT_FOUND', `${missing.cid}`))
    expect([fs.readdirSync(out), fs.readFileSync(join(out, 'f'), 'utf8')]).toEqual([['f'], 'old'])
  })

  test('one file goes into a directory under its own name, without setuid; one larger than the disk is refused', async () => {
    const { blocks, raw, file, directory } = dags()
    const out = temporaryDirectory()
    let huge = await file([], { data: encodeName('ab'), mode: 0o4755 })
    const { cid } = await directory([['f', huge]])
    expect(await save(blocks, `${cid}/f`, out)).toEqual({ entries: 1, bytes: 2 })
    expect(fs.statSync(join(out, 'f')).mode & 0o7777).toBe(0o755)
    huge = await raw('ab')
    for (let i = 0; i < 51; i++) huge = await file([huge, huge])
    await expect(save(blocks, huge.cid, out)).rejects.toEqual(coded('ERR_IO', 'no room'))
  })
})

test('an archive whose paths leave its top directory, or that is cut short, is refused', async () => {
  const home = temporaryDirectory()
  const entry = (path, flag = '0') => encodeHeader({ path, flag, size: 0, target: home })
  for (const rest of [
    entry('top/../x'),
    entry('top/..', '5'),
    entry('/x'),
    entry('other'),
    entry('top/hard', '1'),
    [...entry('top/link', '2'), ...entry('top/link/x')],
  ]) {
    const archive = stream(...entry('top', '5'), ...rest, new Uint8Array(1024))
    await expect(saveTar(archive, join(home, 'out'))).rejects.toBeInstanceOf(HashloomError)
  }
  await expect(saveTar(stream(...entry('top', '5')), join(home, 'out'))).rejects.toThrow('ends early')
  expect(fs.readdirSync(home)).toEqual(['out'])
})

test('a header keeps any path, size and time', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 120, size: 'max' }).filter((value) => !value.includes('\0'))
  const mtime = fc.record({ secs: fc.integer({ min: -1e12, max: 1e12 }), nsecs: fc.nat(999_999_999) })
  fc.assert(
    fc.property(
      fc.record({ path: text, target: text, size: fc.maxSafeNat(), mode: fc.nat(0o7777), mtime }),
      (fields) => {
        const pieces = encodeHeader({ ...fields, flag: '0' })
        expect(decodeHeader(pieces.at(-1), pieces[1])).toEqual({ ...fields, flag: '0' })
      },
    ),
  )
})

test('the parents of a target are made, and one that cannot be is an error', async () => {
  const { blocks, raw } = dags()
  const { cid } = await raw('x')
  const target = join(temporaryDirectory(), 'a/b/c')
  await saveTree(blocks, cid, target)
  expect(fs.readFileSync(target, 'utf8')).toBe('x')
  await expect(saveTree(blocks, cid, join(target, 'd/e'))).rejects.toEqual(coded('ERR_IO'))
  if (process.platform === 'linux') await expect(saveTree(blocks, cid, '/proc/a/b')).rejects.toEqual(coded('ERR_IO'))
})
