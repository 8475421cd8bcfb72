import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { onTestFinished, vi } from 'vitest'
import { bundleScript } from './script.ts'

/** A process that has been stopped, as by Ctrl-Z, while it holds the write lock of a repository. */
export async function suspendedWriter(directory: string, during: 'append' | 'fold' = 'append'): Promise<ChildProcess> {
  const script = await bundleScript(new URL('suspended-script.ts', import.meta.url))
  const call = during === 'append' ? 'writeSync' : 'fdatasyncSync'
  const child = spawn(process.execPath, [script, directory, call], { stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => void child.kill('SIGKILL'))
  await once(child.stdout, 'data')
  // It says so just before it stops, and a signal to continue that came in between would be lost.
  const state = (): string => readFileSync(`/proc/${child.pid}/stat`, 'latin1')
  await vi.waitUntil(() => state().includes(') T '), { timeout: 60_000, interval: 2 })
  return child
}
