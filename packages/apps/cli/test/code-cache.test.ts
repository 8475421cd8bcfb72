import { cpSync, readdirSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cliPath, temporaryCli } from '#testing/cli.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

test('a command that changes the flags of V8 saves a code cache that its next run can use', async () => {
  const [source, copy] = [join(cliPath, '..', '..'), temporaryDirectory()]
  for (const part of ['bin', 'dist/local.cjs']) cpSync(join(source, part), join(copy, part), { recursive: true })
  symlinkSync(join(source, 'node_modules'), join(copy, 'node_modules'), 'junction')
  const cli = temporaryCli({ program: join(copy, 'bin', 'hashloom.js') })
  const cache = join(copy, 'dist', 'cache')
  async function inodesAfterRun() {
    await cli.text('files', 'ls', '/')
    return readdirSync(cache).map((name) => statSync(join(cache, name)).ino)
  }
  const first = await inodesAfterRun()
  expect(first).toHaveLength(1)
  expect(await inodesAfterRun()).toEqual(first)
})
