import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { RepeatFinder } from '../src/groups/db/repeats.ts'

async function setUp() {
  const cli = temporaryCli()
  const node = await createNode({ directory: cli.directory, durability: 'process' })
  onTestFinished(() => node.close())
  const env = { TMPDIR: join(cli.cwd, 'tmp') }
  mkdirSync(env.TMPDIR)
  async function load(input: string | Uint8Array, ...flags: string[]) {
    const { stdout, stderr } = await cli.run(['db', 'load', 'a', ...flags], { input, env })
    return `${stderr}${stdout}`.trim().split('\n')
  }
  return { cli, db: await node.documents('a'), load, temporary: env.TMPDIR }
}

test('the last row of a pipe decides its column, and repeated keys are counted once', async () => {
  const { db, load, temporary } = await setUp()
  const rows = Array.from({ length: 10_200 }, (_, n) => `p${n % 10_000};${n % 7};3\n`)
  expect(await load(`id;kg;price\n${rows.join('')}late;1,250;3,50\n`)).toEqual([
    expect.stringMatching(/^note: line 10202: .*"1,250" is 1.25; .*--decimal$/),
    'note: 200 records replace an earlier one; the first: line 10002 replaces line 2, which has the same key, "p0"',
    'loaded 10001 records',
  ])
  expect(await db.get('late')).toMatchObject({ kg: 1.25, price: 3.5 })
  expect(await db.get('p0')).toMatchObject({ kg: 10_000 % 7 })
  expect(readdirSync(temporary)).toEqual([])
})

test('keys stay as typed, and flags name the decimal mark and the encoding', async () => {
  const { db, load } = await setUp()
  const file = Buffer.from('id;n;name\n1.1;1,250;Gr\xf6\xdfe\n1.10;2;\n', 'latin1')
  expect(await load(file, '--decimal=.')).toEqual([
    expect.stringMatching(/^note: line 2: .*Windows-1252.*--charset$/),
    'loaded 2 records',
  ])
  expect([await db.get(1.1), await db.get('1.10')]).toEqual([
    { _id: 1.1, id: 1.1, n: 1250, name: 'Größe' },
    { _id: '1.10', id: '1.10', n: 2, name: '' },
  ])
})

test('half a surrogate pair and bytes that are not UTF-8 are refused, and nothing is written', async () => {
  const { cli, db, load } = await setUp()
  expect(await load('{"_id":"a"}\n{"_id":"b","v":"\\ud83d"}\n')).toEqual([expect.stringMatching(/line 2: .*surrogate/)])
  expect(await load(Buffer.from('_id\n\xff\n', 'latin1'), '--charset=utf-8')).toEqual([
    expect.stringMatching(/line 2: the text is not valid UTF-8.*--charset$/),
  ])
  expect((await cli.run(['db', 'put', 'a', '{"_id":"c","\\udc00":1}'])).stderr).toContain('surrogate')
  expect((await cli.run(['db', 'query', 'a', 'v="\\ud83d"'])).stderr).toContain('surrogate')
  expect(await db.heads()).toEqual([])
})

test('repeats are the same however little memory there is for the keys', async () => {
  const finder = new RepeatFinder()
  onTestFinished(() => finder.close())
  const keys = Array.from({ length: 25_000 }, (_, n) => (n % 2 ? String : Number)((n * n) % 9973))
  for (const [line, key] of keys.entries()) await finder.add(key, line)
  const seen = new Set<unknown>()
  const line = keys.findIndex((key) => seen.size === seen.add(key).size)
  const first = { key: keys[line], line, earlierLine: keys.indexOf(keys[line]!) }
  for (const memory of [1e9, 200_000])
    expect(await finder.find(new AbortController().signal, memory)).toEqual({
      count: keys.length - new Set(keys).size,
      first,
    })
})
