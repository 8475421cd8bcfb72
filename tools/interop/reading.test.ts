import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { saveTar } from '@hashloom/exporter/node'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { createKubo } from '../peers/kubo.ts'

let kubo
let cli
/** Roots that Kubo made, and that we have through a CAR. */
const roots = { plain: '', sharded: '', dated: '', cbor: '' }

beforeAll(async () => {
  kubo = createKubo()
  cli = createCli()
  const source = join(cli.cwd, 'source')
  fs.mkdirSync(join(source, 'sub', 'void'), { recursive: true })
  const names = [
    'a b',
    'back\\slash',
    'line\nbreak',
    '\uff5e',
    '\u{1f600}',
    'e\u0301',
    'sub/twin',
    'sub/n'.padEnd(200, 'n'),
  ]
  for (const name of names) fs.writeFileSync(join(source, name), 'same')
  fs.writeFileSync(join(source, 'large'), seededBytes(2500), { mode: 0o750 })
  fs.utimesSync(join(source, 'large'), 1e9, 1e9 + 0.25)
  fs.writeFileSync(join(source, 'empty'), '')
  fs.symlinkSync('sub/twin', join(source, 'link'))
  fs.chmodSync(join(source, 'sub'), 0o1755)
  const add = (...flags) => kubo.text('add', '-rQ', '--chunker=size-500', '--max-file-links=2', ...flags, source)
  roots.plain = add()
  roots.sharded = add('--cid-version=1', '--max-directory-links=2', '--max-hamt-fanout=8')
  roots.dated = add('--preserve-mode', '--preserve-mtime')
  const input = JSON.stringify({
    x: Object.values(roots)
      .slice(0, 3)
      .map((cid) => ({ '/': cid })),
  })
  roots.cbor = String(kubo.run(['dag', 'put'], { input }).stdout).trim()
  const imported = await cli.run(['dag', 'import'], { input: kubo.run(['dag', 'export', roots.cbor]).stdout })
  expect(imported.status).toBe(0)
})

afterAll(async () => {
  kubo?.remove()
  await cli?.remove()
})

const wordsOf = (line) => line.split(' ').map((word) => word.replace(/\$(\w+)/, (_, name) => roots[name]))

test.each([
  'ls $plain',
  'ls -v $sharded $plain/sub $plain/sub/void',
  'ls -l -v $dated',
  'ls -l --size=false $plain',
  'ls --size=false --resolve-type=false $sharded',
  'ls -s -v $plain $plain/sub',
  'ls $plain/large $cbor',
  'ls --cid-base=base36 $cbor/x/0/sub',
  'ls $plain/absent',
  'cat $sharded/large $plain/empty $plain/link',
  'cat -o 2490 -l 13 $plain/large $plain/sub/twin $plain/absent',
  'cat -o 9999 $plain/large',
  'cat $plain',
  'refs $plain $sharded',
  'refs -r -e $sharded',
  'refs -r -u --format=<linkname>:<src>:<dst> $cbor $plain',
  'refs -r -u --max-depth=3 $cbor',
  'refs -r --max-depth=0 $plain',
  'refs -e --format=<src> $plain',
])('%s prints what Kubo prints', async (line) => {
  const args = wordsOf(line)
  const [ours, theirs] = await Promise.all([cli.run(args), kubo.runAsync(args)])
  expect([ours.status, ours.stdout.toString('latin1')], ours.stderr).toEqual([
    theirs.status,
    theirs.stdout.toString('latin1'),
  ])
})

/** Every path with its type, target and content, and its mode and time if the tree has them. */
function snapshot(top, dated) {
  return fs
    .readdirSync(top, { recursive: true })
    .sort()
    .map((name) => {
      const path = join(top, name)
      const stats = fs.lstatSync(path)
      const content = stats.isSymbolicLink() ? fs.readlinkSync(path) : stats.isFile() && fs.readFileSync(path, 'hex')
      return { name, content, ...(dated && { mode: stats.mode, time: Math.floor(stats.mtimeMs) }) }
    })
}

test.each(['sharded', 'dated'])('get of the %s tree writes what Kubo writes, plain or as an archive', async (name) => {
  const [ours, theirs] = [temporaryDirectory(), temporaryDirectory()]
  const cid = roots[name]
  for (const args of [
    ['get', cid],
    ['get', '-a', '-C', `${cid}/sub`],
    ['get', '-a', '-o', 'all', cid],
  ]) {
    const [a, b] = await Promise.all([cli.run(args, { cwd: ours }), kubo.runAsync(args, { cwd: theirs })])
    expect([a.status, String(a.stdout)], a.stderr).toEqual([0, String(b.stdout)])
  }
  expect(snapshot(join(ours, cid), name === 'dated')).toEqual(snapshot(join(theirs, cid), name === 'dated'))
  // Kubo rounds the times in an archive, so they are left out.
  const listing = (cwd) =>
    String(execFileSync('tar', ['-tvf', 'sub.tar.gz'], { cwd })).replace(/ \d{4}-\d\d-\d\d \d\d:\d\d/g, '')
  expect(listing(ours)).toBe(listing(theirs))
  await saveTar(fs.createReadStream(join(theirs, 'all.tar')), join(ours, 'theirs'))
  expect(snapshot(join(ours, 'theirs'), false)).toEqual(snapshot(join(theirs, cid), false))
})

test('over RPC the answers are those of Kubo, and get works through either daemon with either client', async () => {
  const [ours, theirs] = await Promise.all([cli.daemon(), kubo.daemon('--offline')])
  onTestFinished(() => Promise.all([ours.stop(), theirs.stop()]).then(() => {}))
  for (const route of [
    'ls?arg=$dated&arg=$sharded/sub/void',
    'ls?arg=$plain&stream=true&size=false&resolve-type=false',
    'refs?arg=$sharded&recursive=true&unique=true',
    'cat?arg=$plain/large&offset=7&length=600',
  ]) {
    const ask = async ({ api }) => {
      const path = route.replace(/\$(\w+)/g, (_, name) => roots[name])
      const response = await fetch(`${api}/api/v0/${path}`, { method: 'POST' })
      return [response.status, response.headers.get('x-content-length'), await response.text()]
    }
    expect(await ask(ours), route).toEqual(await ask(theirs))
  }
  const cwd = temporaryDirectory()
  const api = `--api=/ip4/127.0.0.1/tcp/${new URL(ours.api).port}`
  await kubo.runAsync(['get', roots.dated, '-o', 'expected'], { cwd })
  const fetched = await kubo.runAsync([api, 'get', roots.dated, '-o', 'by-kubo'], { cwd })
  expect(fetched.status, fetched.stderr).toBe(0)
  await cli.run(['get', roots.dated, '-o', 'by-us'], { cwd })
  for (const name of ['by-kubo', 'by-us']) {
    expect(snapshot(join(cwd, name), true)).toEqual(snapshot(join(cwd, 'expected'), true))
  }
})
