import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { bundleScript } from '#testing/script.ts'

test('after close the process exits by itself', async () => {
  const script = await bundleScript(new URL('exit-script.ts', import.meta.url))
  expect(await promisify(execFile)(process.execPath, [script], { timeout: 100_000 })).toEqual({
    stdout: 'ERR_CLOSED\n',
    stderr: '',
  })
})
