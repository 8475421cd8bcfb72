import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { onTestFinished } from 'vitest'
import { bundleScript } from './script.ts'

/** A process that has been stopped, as by Ctrl-Z, while it holds the write lock of a repository. */
export async function suspendedWriter(directory: string, during: 'append' | 'fold' = 'append'): Promise<ChildProcess> {
  const script = await bundleScript(new URL('suspended-script.ts', import.meta.url))
  const call = during === 'append' ? 'writeSync' : 'fdatasyncSync'
  const child = spawn(process.execPath, [script, directory, call], { stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => void child.kill('SIGKILL'))
  await once(child.stdout, 'data')
  return child
}
