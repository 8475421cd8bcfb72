import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { debianProgram } from '../peers/debian.ts'

test('fish completes commands and options', async () => {
  const input = await temporaryCli().text('commands', 'completion', 'fish')
  const asks = ['block p', 'add file --wr', 'pin remote s'].map((words) => `complete -C "hashloom ${words}"`)
  // Fish completes only a command that exists.
  const script = ['function hashloom; end', 'cat | source', ...asks].join('; ')
  const offered = execFileSync(debianProgram('fish', 'fish'), ['-N', '-c', script], { input, encoding: 'utf8' })
  expect(offered).toBe('put\n--wrap-with-directory\nservice\n')
})
