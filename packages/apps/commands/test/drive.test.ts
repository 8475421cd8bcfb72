import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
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
