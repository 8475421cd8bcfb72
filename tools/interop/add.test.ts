import { chmodSync, lutimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createKubo, type Kubo } from '../peers/kubo.ts'
import { type Cli, temporaryCli } from '../testing/cli.ts'
import { seededBytes } from '../testing/random.ts'
import { temporaryDirectory } from '../testing/temporary.ts'
import { type TreeEntry, writeEntries } from '../testing/unixfs-vectors.ts'

let kubo: Kubo
beforeAll(() => {
  kubo = createKubo()
})
afterAll(() => kubo.remove())

async function same(
  cli: Cli,
  args: string[],
  options: { cwd?: string; input?: string } = {},
  order = (text: string) => text,
) {
  const results = await Promise.all([cli.run(args, options), kubo.runAsync(args, { cwd: cli.cwd, ...options })])
  // Kubo prints an entry before it fails to keep it, and we print only what is kept.
  const [ours, theirs] = results.map(({ status, stdout }) => ({ status, stdout: status ? '' : order(String(stdout)) }))
  expect(ours, `${args.join(' ')}\n${results[0].stderr}`).toEqual(theirs)
  return theirs!
}

const NAMES = [
  'a',
  'b.log',
  '.hidden',
  'sp ace',
  '^\\+%#?',
  'new\nline',
  'é',
  'e\u0301',
  '😀',
  '～',
  '__proto__',
  'constructor',
]

const tree = fc
  .array(
    fc.record({
      parents: fc.array(fc.constantFrom('d', '.d', 'é d'), { maxLength: 2 }),
      name: fc.constantFrom(...NAMES),
      kind: fc.constantFrom('file', 'file', 'file', 'large', 'directory', 'symlink'),
      size: fc.nat(3000),
    }),
    { minLength: 3, maxLength: 30 },
  )
  .map((items): TreeEntry[] => {
    const entries = items.map(({ parents, name, kind, size }) => ({
      path: ['top', ...parents, name].join('/'),
      content:
        kind === 'file' || kind === 'large' ? seededBytes(kind === 'large' ? 100 * size : size, name) : undefined,
      target: kind === 'symlink' ? `../${name}` : undefined,
    }))
    return [...new Map(entries.map((entry) => [entry.path, entry])).values()]
  })

const oneOf = (...choices: string[]) => fc.constantFrom('', ...choices)
const flags = fc
  .tuple(
    oneOf('--cid-version=1', '--hash=blake3', '--hash=sha2-512', '--raw-leaves', '--cid-version=1 --raw-leaves=false'),
    oneOf('--chunker=size-1000', '--chunker=rabin-2000', '--chunker=rabin-300-1000-5000', '--chunker=buzhash'),
    oneOf('--trickle'),
    oneOf('--max-file-links=2', '--max-file-links=7'),
    oneOf('--max-directory-links=3', '--max-directory-links=2 --max-hamt-fanout=8'),
    oneOf('', '--inline', '--inline --inline-limit=100'),
    oneOf('', '', '--preserve-mode --preserve-mtime', '--mode=0640', '--mtime=1700000000 --mtime-nsecs=5'),
    oneOf('--hidden'),
    oneOf('--empty-dirs=false'),
    oneOf('--ignore=*.log'),
    oneOf('--wrap-with-directory'),
  )
  .map((chosen) =>
    chosen
      .join(' ')
      .split(' ')
      .filter((flag) => flag !== ''),
  )

test('random trees and options give the entries and CIDs that Kubo prints', async () => {
  const cli = temporaryCli()
  // Kubo lists the directories under a sharded one in the order of their hashes.
  const sorted = (text: string) => text.split('\n').sort().join('\n')
  let imported = 0
  await fc.assert(
    fc.asyncProperty(tree, flags, async (entries, flags) => {
      const cwd = temporaryDirectory()
      writeEntries(cwd, entries)
      for (const [index, { path, content }] of entries.entries()) {
        if (content !== undefined) chmodSync(join(cwd, path), [0o644, 0o600, 0o4755][index % 3]!)
        lutimesSync(join(cwd, path), 0, 1_600_000_000.25 + index)
      }
      if ((await same(cli, ['add', '-r', '--pin=false', ...flags, 'top'], { cwd }, sorted)).status === 0) imported++
    }),
    { numRuns: Number(process.env.HASHLOOM_RUNS ?? 30), endOnFailure: true },
  )
  expect(imported).toBeGreaterThan(20)
})

test("arguments, standard input and ignore rules give Kubo's output", async () => {
  const cli = temporaryCli()
  const names = [
    'a.txt',
    'ab',
    'a?',
    'b+c',
    'bbc',
    'x.log',
    'keep.log',
    '#x',
    '!y',
    'build/out',
    'src/build',
    'src/m.c',
    'star*',
  ]
  writeEntries(
    cli.cwd,
    names.map((name) => ({ path: `d/${name}`, content: Buffer.from(name) })),
  )
  writeFileSync(join(cli.cwd, 'rules'), '# comment\r\n*.log\r\n\r\n  !keep.log  \r\n\\#x\r\n\\!y\r\nstar\\*\r\n')
  for (const args of [
    ['-r', 'd/src', 'd/a.txt', 'd/build/'],
    ['-rwq', 'd/src', 'd/a.txt'],
    ['-Q', 'd/ab', 'd/a.txt'],
    ['-r', '--ignore-rules-path=rules', '--ignore=a?', '--ignore=b+c', '--ignore=src/*.c', 'd'],
    ['-r', '--ignore=build/', '--ignore=/m.c', '--ignore=**/out', '--ignore=[ab]b*', 'd'],
    ['-r', '--ignore=src/**', '--ignore=*.*', '--ignore=!a.txt', '--cid-base=base32', 'd'],
    ['d'],
  ]) {
    await same(cli, ['add', ...args])
  }
  for (const args of [[], ['-w'], ['-w', '--stdin-name=n.txt']]) await same(cli, ['add', ...args], { input: 'text' })
})

test("the files commands give Kubo's output and exit status", async () => {
  const cli = temporaryCli()
  writeEntries(cli.cwd, [
    { path: 'd/f', content: seededBytes(600_000) },
    { path: 'd/😀', content: Buffer.from('text') },
    { path: 'd/～' },
  ])
  for (const line of [
    'add -r --to-files=/ d',
    'add --to-files=/named d/😀',
    'add --to-files=/named d/😀',
    'add --to-files=/one d/f d/😀',
    'files mkdir -p /a/b',
    'files cp /named /a/b/',
    'files chmod 0640 /named',
    'files touch --mtime=1700000000 --mtime-nsecs=7 /named',
    'files stat /named',
    'files stat --with-local /d',
    'files stat --format=<mtime-secs>,<mtime-nsecs>,<childs>,<other> /named',
    'files stat --hash --size /d',
    'files ls -l /d',
    'files ls -l /named',
    'files ls',
    'files read -o 1 -n 2 /named',
    'files mv /a/b /c',
    'files ls /a',
    'files rm -r /a',
    'files flush',
  ]) {
    await same(cli, line.split(' '))
  }
})
