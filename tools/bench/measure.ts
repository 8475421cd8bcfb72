import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import { bundleScript } from '../testing/script.ts'
import type { Sample } from './workload.ts'

export interface RunOptions {
  readonly env?: NodeJS.ProcessEnv
  readonly cwd?: string
  /** A file that takes standard output, such as `/dev/null`. Otherwise that becomes the result. */
  readonly output?: string
}

const CLI = join(root, 'packages/apps/cli/bin/hashloom.js')
const GNU_TIME = '/usr/bin/time'

/** Runs a whole process. Its result is its standard output, trimmed. Peak memory needs GNU time. */
export async function timeProgram(program: string, args: readonly string[], options: RunOptions = {}): Promise<Sample> {
  const output = options.output === undefined ? 'pipe' : openSync(options.output, 'w')
  const measured = process.platform === 'linux' && existsSync(GNU_TIME)
  const [command, ...rest] = [...(measured ? [GNU_TIME, '-f', '\npeak %M'] : []), program, ...args]
  const start = performance.now()
  const child = spawn(command!, rest, { env: options.env, cwd: options.cwd, stdio: ['ignore', output, 'pipe'] })
  const [stdout, stderr, [status]] = await Promise.all([
    child.stdout?.toArray(),
    child.stderr!.toArray(),
    once(child, 'close'),
  ])
  const seconds = (performance.now() - start) / 1000
  if (output !== 'pipe') closeSync(output)
  const errors = String(Buffer.concat(stderr))
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${errors}`)
  return {
    seconds,
    result: stdout && String(Buffer.concat(stdout)).trim(),
    peakMiB: measured ? Number(/peak (\d+)\s*$/.exec(errors)?.[1]) / 1024 : undefined,
  }
}

/** Runs `hashloom` on the repository in `directory`. */
export function timeHashloom(directory: string, args: readonly string[], options: RunOptions = {}): Promise<Sample> {
  return timeProgram(process.execPath, [CLI, `--repo-dir=${directory}`, ...args], options)
}

/** Runs a program that times itself, and prints a `Sample` as JSON on its last line. */
export async function selfTimed(program: string, args: readonly string[], options: RunOptions = {}): Promise<Sample> {
  const { result, peakMiB } = await timeProgram(program, args, options)
  return { peakMiB, ...JSON.parse(result!.split('\n').at(-1)!) }
}

/** The same for one of ours, written in TypeScript. */
export async function selfTimedScript(script: URL, args: readonly string[], checkout?: string): Promise<Sample> {
  return selfTimed(process.execPath, [await bundleScript(script, checkout), ...args])
}

export interface MemoryPeaks {
  /** All resident pages, since the process began. */
  readonly peakMiB: number
  /** Sampled peaks of the pages that no file backs, and of those that one does. */
  readonly anonymousMiB: number
  readonly mappedMiB: number
}

/** Follows a running process, such as a daemon or this one, until the returned function is called. Linux only. */
export function watchMemory(pid: number = process.pid): () => MemoryPeaks {
  const peaks = { peakMiB: 0, anonymousMiB: 0, mappedMiB: 0 }
  function look(): void {
    const path = `/proc/${pid}/status`
    const status = existsSync(path) ? readFileSync(path, 'utf8') : ''
    const field = (name: string): number => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) / 1024
    peaks.peakMiB = Math.max(peaks.peakMiB, field('VmHWM'))
    peaks.anonymousMiB = Math.max(peaks.anonymousMiB, field('RssAnon'))
    peaks.mappedMiB = Math.max(peaks.mappedMiB, field('RssFile'))
  }
  const timer = setInterval(look, 50).unref()
  return () => {
    clearInterval(timer)
    look()
    return peaks
  }
}
