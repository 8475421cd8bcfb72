import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { encodeName } from '@hashloom/filenames'
import { sha256 } from '@hashloom/hashes'
import { createNode } from '@hashloom/node'
import { blockCid, DAG_PB, encodeFile, encodeNode, RAW } from '@hashloom/unixfs'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'

const NAMES = [' a b ', '^\\+%#?', '%41', 'line\nbreak', '\u00e9', 'e\u0301', '\u{1f600}', '__proto__', 'constructor']

test('names, empty files, empty directories and symlinks survive add, ls, cat and get', async () => {
  const cli = temporaryCli()
  const source = join(cli.cwd, 'source')
  fs.mkdirSync(join(source, 'void'), { recursive: true })
  fs.writeFileSync(join(source, 'empty'), '')
  fs.symlinkSync('../nowhere', join(source, 'link'))
  for (const name of NAMES) fs.writeFileSync(join(source, name), `<${name}>`)
  const all = [...NAMES, 'void', 'empty', 'link'].sort()

  for (const flags of [[], ['--max-directory-links=2']]) {
    const cid = await cli.text('add', '-rQ', ...flags, 'source')
    const [{ Objects }] = await cli.json('ls', cid)
    expect(Objects[0].Links.map((link) => link.Name).sort()).toEqual(all)
    expect(await cli.text('cat', ...NAMES.map((name) => `${cid}/${name}`))).toBe(
      NAMES.map((name) => `<${name}>`).join(''),
    )
    expect(await cli.text('get', cid)).toBe(`Saving file(s) to ${cid}`)
    const out = join(cli.cwd, cid)
    expect(fs.readdirSync(out).sort()).toEqual(all)
    for (const name of NAMES) expect(fs.readFileSync(join(out, name), 'utf8')).toBe(`<${name}>`)
    expect(fs.readFileSync(join(out, 'empty'), 'utf8')).toBe('')
    expect(fs.readdirSync(join(out, 'void'))).toEqual([])
    expect(fs.readlinkSync(join(out, 'link'))).toBe('../nowhere')
  }
})

test('cat feeds add on the same repository, and ends quietly when its pipe closes', async () => {
  const cli = temporaryCli()
  // With a block that repeats, since cat frees each chunk that it has printed.
  const bytes = Buffer.concat([new Uint8Array(2 ** 20), seededBytes(2_000_000)])
  const cid = String((await cli.run(['add', '-Q'], { input: bytes })).stdout).trim()
  const [cat, add] = [cli.spawn(['cat', cid]), cli.spawn(['add', '-Q'])]
  cat.stdout.pipe(add.stdin)
  expect(String(Buffer.concat(await add.stdout.toArray())).trim()).toBe(cid)

  const cut = cli.spawn(['cat', cid])
  cut.stdout.once('data', () => cut.stdout.destroy())
  const [stderr] = await Promise.all([cut.stderr.toArray(), once(cut, 'close')])
  expect(stderr).toEqual([])

  await cli.text('get', cid, '-C', '-o', 'packed')
  expect(gunzipSync(fs.readFileSync(join(cli.cwd, 'packed.gz'))).equals(bytes)).toBe(true)
})

test('bad input gives one line that names it, a failing status, and nothing on disk', async () => {
  const cli = temporaryCli()
  const node = await createNode({ directory: cli.directory })
  const cidOf = async (bytes, codec) => blockCid(bytes, codec, { cidVersion: 1, hasher: sha256 })
  async function put(bytes, codec = DAG_PB) {
    await node.blocks.put(await cidOf(bytes, codec), bytes)
    return cidOf(bytes, codec)
  }
  const leaf = await put(encodeName('12345'), RAW)
  const missing = await cidOf(encodeName('missing'), RAW)
  const garbage = await put(seededBytes(40))
  const over = (cid, size) => put(encodeFile({ children: [{ cid, size, tsize: size }] }))
  const [gap, misSized] = [await over(missing, 7), await over(leaf, 4)]
  const escaping = await put(
    encodeNode({ type: 'directory' }, [{ name: encodeName('../x'), hash: leaf.bytes, tsize: 5 }]),
  )
  await node.close()

  const cases = [
    [['cat', 'nonsense'], 'nonsense'],
    [['cat', `${escaping}/absent`], 'no link named "absent"'],
    [['cat', escaping], 'is a directory'],
    [['cat', '--offset=-1', leaf], 'negative offset'],
    [['cat', gap], missing],
    [['cat', misSized], `${leaf} holds 5 bytes`],
    [['ls', garbage], `${garbage} is not valid dag-pb`],
    [['refs', gap], missing],
    [['get', gap], missing],
    [['get', '-a', gap], missing],
    [['get', escaping], '"../x"'],
    [['get', '-C', '-l', '10', leaf], 'between 1 and 9'],
  ]
  for (const [args, named] of cases) {
    const { status, stderr } = await cli.run(args.map(String))
    expect(stderr, args.join(' ')).toContain(`${named}`)
    expect([status, stderr.trimEnd().split('\n').length]).toEqual([1, 1])
  }
  expect(fs.readdirSync(cli.cwd)).toEqual([])
})
