import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const CYCLES = effort(60, 1000)

test(`${CYCLES} cycles of open and close leak nothing, and the process then exits by itself`, async () => {
  const script = await bundleScript(new URL('cycles-script.ts', import.meta.url))
  const args = ['--expose-gc', script, temporaryDirectory(), String(CYCLES)]
  const { before, after } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout)
  expect({ ...after, heap: 0 }).toEqual({ ...before, heap: 0 })
  // Room for compiled code.
  expect(after.heap - before.heap).toBeLessThan(2_000_000)
})
