import { existsSync, readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { writeEntries } from '#testing/unixfs-vectors.ts'

function withSite() {
  const cli = temporaryCli()
  writeEntries(cli.cwd, [{ path: 'site/sub/a.txt', content: Buffer.from('hello world\n') }])
  return cli
}

test('--car writes a CAR of the import, and makes no repository', async () => {
  const cli = withSite()
  const root = await cli.text('add', '-rQ', '--car=site.car', 'site')
  expect(existsSync(cli.directory)).toBe(false)
  await cli.text('dag', 'import', 'site.car')
  expect(await cli.text('cat', `${root}/sub/a.txt`)).toBe('hello world')
})

test('a slip gives one line that names it, and leaves nothing behind', async () => {
  const cli = withSite()
  const slips = {
    nocopy: ['--nocopy', '-r', 'site'],
    'rabin-1': ['--chunker=rabin-1', '--car=x.car', '-r', 'site'],
    absent: ['-r', 'site', 'absent'],
    '/no/': ['--to-files=/no/such', '-r', 'site'],
  }
  for (const [named, args] of Object.entries(slips)) {
    const { status, stdout, stderr } = await cli.run(['add', ...args])
    expect([status, String(stdout), stderr.split('\n').length]).toEqual([1, '', 2])
    expect(stderr).toContain(named.replace(/\/$/, ''))
  }
  expect([readdirSync(cli.cwd), await cli.text('pin', 'ls')]).toEqual([['site'], ''])
})

test('an ignore rule that can match nothing is pointed out', async () => {
  const { status, stderr } = await withSite().run(['add', '-rn', '--ignore=sub/', 'site'])
  expect([status, stderr]).toEqual([0, expect.stringContaining('"sub/" ignores nothing')])
})
