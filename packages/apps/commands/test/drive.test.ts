import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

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
