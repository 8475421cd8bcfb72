import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createNode } from '@hashloom/node'
import { expect, test } from 'vitest'
import { type Cli, temporaryCli } from '#testing/cli.ts'

test('push prints the root that add gives, leaves the repository out, and refuses a folder that has vanished', async () => {
  const cli = temporaryCli()
  mkdirSync(join(cli.cwd, 'notes/sub'), { recursive: true })
  writeFileSync(join(cli.cwd, 'notes/sub/.a\x1b[31m'), 'one')
  const root = await cli.text('add', '-r', '--hidden', '-Q', '--only-hash', 'notes')
  const inside = '--repo-dir=notes/repository'
  expect(await cli.text('drive', 'push', 'notes', inside)).toBe(
    `push added    sub/\npush added    sub/.a\\x1b[31m\n${root}`,
  )
  expect(await cli.text('drive', 'pull', 'copy', '--drive=notes', '-q', '--offline', inside)).toBe(root)
  expect(await cli.json('drive', 'ls', 'notes', '/sub', inside)).toMatchObject([
    { path: '/sub/.a\x1b[31m', size: 3, conflict: false },
  ])
  renameSync(join(cli.cwd, 'copy'), join(cli.cwd, 'away'))
  await expect(cli.text('drive', 'push', 'copy', inside)).rejects.toThrow(/has vanished/)
  await expect(cli.text('drive', 'status', 'away', inside)).rejects.toThrow(/no drive named "away"/)
})

test('two machines share a folder, one through its daemon, and a search log is searched from a peer', async () => {
  const [home, away] = [temporaryCli(), temporaryCli()]
  const daemon = await home.daemon()
  const address = await home.text('drive', 'create', 'team', '--write=*')
  mkdirSync(join(home.cwd, 'team'))
  writeFileSync(join(home.cwd, 'team/from-home'), 'home')
  await home.text('drive', 'push', 'team')

  const patient = { timeout: 90_000 }
  const text = (path: string) => existsSync(path) && readFileSync(path, 'utf8')
  away.spawn(['drive', 'mirror', 'here', `--drive=${address}`, `--peer=${daemon.address}`])
  await expect.poll(() => text(join(away.cwd, 'here/from-home')), patient).toBe('home')
  home.spawn(['drive', 'mirror', 'team'])
  writeFileSync(join(away.cwd, 'here/from-away'), 'away')
  await expect.poll(() => text(join(home.cwd, 'team/from-away')), patient).toBe('away')

  const lines = Array.from({ length: 500 }, (_, n) => `line number${n}\n`).join('')
  const cid = String((await home.run(['search', 'index'], { input: lines })).stdout).trim()
  expect(await temporaryCli().text('search', 'find', cid, 'number77', `--peer=${daemon.address}`)).toBe(
    '77\tline number77',
  )
})

function put({ cwd }: Cli, path: string, text = path) {
  mkdirSync(dirname(join(cwd, path)), { recursive: true })
  writeFileSync(join(cwd, path), text)
}

test('a folder does not join a drive by the accident of its name', async () => {
  const cli = temporaryCli()
  for (const path of ['work/docs/plan', 'home/docs/taxes']) put(cli, path)
  const address = await cli.text('drive', 'create', 'docs')
  await cli.text('drive', 'push', 'work/docs')
  const taken = /"docs" is in use by the folder ".*work\/docs".*--drive=docs/
  for (const verb of ['push', 'pull'])
    await expect(cli.text('drive', verb, 'home/docs', '--offline')).rejects.toThrow(taken)

  // Nor after a drop, since the same name gives the same address again.
  await cli.text('db', 'drop', address)
  await expect(cli.text('drive', 'push', 'home/docs')).rejects.toThrow(taken)
  const pull = await cli.run(['drive', 'pull', 'work/docs', '--offline'])
  expect([pull.stderr, readdirSync(join(cli.cwd, 'work/docs'))]).toEqual([
    expect.stringMatching(/lacks 1 file/),
    ['plan'],
  ])

  renameSync(join(cli.cwd, 'work'), join(cli.cwd, 'job'))
  expect(await cli.text('drive', 'push', 'job/docs')).toMatch(/^push added +plan/)
  expect(await cli.text('drive', 'push', 'home/docs', '--drive=docs')).toMatch(/^push added +taxes/)
})

test("nor does it join one that holds another writer's files", async () => {
  const [mine, theirs] = [temporaryCli(), temporaryCli()]
  put(theirs, 'docs/plan')
  put(mine, 'docs/taxes')
  await theirs.text('drive', 'create', 'docs', '--write=*')
  await theirs.text('drive', 'push', 'docs')
  await mine.run(['db', 'import'], { input: (await theirs.run(['db', 'export', 'docs'])).stdout })
  await expect(mine.text('drive', 'push', 'docs')).rejects.toThrow(/in use by another writer/)
  expect(await mine.text('drive', 'pull', 'new/docs', '--offline')).toMatch(/^pull added +plan/)
})

test('it does join one that only a program of this identity has written to', async () => {
  const cli = temporaryCli()
  const node = await createNode({ directory: cli.directory })
  await (await node.drive('docs')).write('/plan', 'by a program')
  await node.close()
  put(cli, 'docs/notes')
  expect(await cli.text('drive', 'status', 'docs')).toBe('push added    notes\npull added    plan')
})

test('a push says when it starts a new drive inside a synced folder, or in a renamed one', async () => {
  const cli = temporaryCli()
  put(cli, 'notes/sub/f')
  const said = async (folder: string) => (await cli.run(['drive', 'push', folder])).stderr
  expect(await said('notes')).toBe('')
  expect(await said('notes/sub')).toMatch(/^Starting a new drive for .*notes\/sub\. This folder is inside .*notes,/)
  renameSync(join(cli.cwd, 'notes'), join(cli.cwd, 'papers'))
  expect(await said('papers')).toMatch(/^Starting a new drive .* renamed from .*notes; .*--drive=\/orbitdb\//)
  expect(await said(cli.directory)).toMatch(/is the repository, which holds private keys/)
})

test.each([
  ['HASHLOOM_DB_PASSWORD', 'without'],
  ['HASHLOOM_DB_ENTRY_PASSWORD', 'with'],
])('%s encrypts the entries %s a daemon, and a warning says that it does no more', async (variable, mode) => {
  const cli = temporaryCli()
  if (mode === 'with') await cli.daemon()
  for (let n = 0; n < 20; n++) put(cli, `diary/secret-name-${n}`)
  const drive = async (...args: string[]) => {
    const { status, stdout, stderr } = await cli.run(['drive', ...args], { env: { [variable]: 'correct horse' } })
    expect(status, stderr).toBe(0)
    return { out: String(stdout), stderr }
  }
  for (const verb of ['create', 'push'])
    expect((await drive(verb, 'diary')).stderr).toMatch(/contents are NOT encrypted/)
  // With a daemon, many files are fetched at once under one signal, which must not look like a leak to Node.
  expect((await drive('pull', 'copy', '--drive=diary')).stderr).toBe('')
  expect(readdirSync(join(cli.cwd, 'copy'))).toHaveLength(20)
  expect((await drive('ls', 'diary')).out).toContain('secret-name-7')
  const exported = await cli.run(['db', 'export', 'diary', '--links=false'])
  expect([exported.status, exported.stdout.includes('secret-name')]).toEqual([0, false])

  await expect(cli.text('drive', 'push', 'diary')).rejects.toThrow(variable)
  await cli.text('db', 'drop', 'diary')
  await expect(cli.text('drive', 'push', 'diary')).rejects.toThrow(/was encrypted/)
})
