import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { FileLock, isLocked } from '@hashloom/file-lock'
import { expect, test } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'

test('one lock on a file keeps out another, until it is given up', () => {
  const path = join(temporaryDirectory(), 'lock')
  expect(isLocked(path)).toBe(false)
  const [first, second] = [new FileLock(path), new FileLock(path)]
  expect([first.tryLock(), isLocked(path), second.tryLock()]).toEqual([true, true, false])
  first.unlock()
  expect([isLocked(path), second.tryLock(), first.tryLock()]).toEqual([false, true, false])
  second.close()
  expect([first.tryLock(), first.deleted]).toEqual([true, false])
  rmSync(path)
  expect(first.deleted).toBe(true)
  first.close()
})

test('a lock lasts while its process is stopped, and ends when it is killed', async () => {
  const path = join(temporaryDirectory(), 'lock')
  const program = `
    import { FileLock } from ${JSON.stringify(new URL('../dist/index.js', import.meta.url).href)}
    console.log(new FileLock(process.argv[1]).tryLock())
    setInterval(() => {}, 1000)`
  const child = spawn(process.execPath, ['--input-type=module', '-e', program, path])
  await once(child.stdout, 'data')
  child.kill('SIGSTOP')
  expect(isLocked(path)).toBe(true)
  child.kill('SIGKILL')
  await once(child, 'exit')
  expect(isLocked(path)).toBe(false)
})
