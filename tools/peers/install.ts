import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { lockSync } from 'proper-lockfile'
import { root } from '../testing/paths.ts'

const home = join(root, '.peers')

/** Runs a step of an installation, and throws with its output if it fails. */
export function run(command: string, args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}): void {
  const result = spawnSync(command, args, { ...options, encoding: 'utf8', maxBuffer: 1 << 28 })
  if (result.error)
    throw new Error(`the peers are installed with ${command}, which did not run: ${result.error.message}`)
  if (result.status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${result.stdout}${result.stderr}`)
}

/** The folder `.peers/<name>`, filled on first use. Test files run side by side, so one installs while the others wait. */
export function once(name: string, install: (directory: string) => void): string {
  const directory = join(home, name)
  const done = join(directory, '.installed')
  mkdirSync(home, { recursive: true })
  while (!existsSync(done)) {
    let unlock: () => void
    try {
      unlock = lockSync(directory, { realpath: false, stale: 600_000 })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500)
      continue
    }
    try {
      if (existsSync(done)) break
      rmSync(directory, { recursive: true, force: true })
      install(directory)
      writeFileSync(done, '')
    } finally {
      unlock()
    }
  }
  return directory
}

/** The path of `program` from a pinned conda-forge package, installed under `.peers/` on first use. */
export function condaProgram(name: string, version: string, program: string): string {
  const directory = once(`${name}-${version}`, (prefix) =>
    run('micromamba', [
      'create',
      '-y',
      '-q',
      '-p',
      prefix,
      '--override-channels',
      '-c',
      'conda-forge',
      `${name}=${version}`,
    ]),
  )
  return join(directory, 'bin', program)
}

/** OrbitDB and Helia do not run on Node 20. */
export function peerNode(): string {
  return condaProgram('nodejs', '24', 'node')
}

/**
 * Installs the npm project in `tools/peers/<name>` under `.peers/`, copies its scripts there, and returns that
 * directory. The peers stay out of the workspace, so that the product cannot come to depend on one.
 */
export function npmPeer(name: string): string {
  const source = join(root, 'tools', 'peers', name)
  const version = createHash('sha256')
    .update(readFileSync(join(source, 'package.json')))
    .digest('hex')
    .slice(0, 8)
  const env = { ...process.env, PATH: `${dirname(peerNode())}${delimiter}${process.env.PATH}` }
  const directory = once(`${name}-${version}`, (target) => {
    cpSync(source, target, { recursive: true })
    run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: target, env })
  })
  cpSync(source, directory, { recursive: true, filter: (path) => differs(path, path.replace(source, directory)) })
  return directory
}

function differs(source: string, copy: string): boolean {
  return !source.endsWith('.mjs') || !existsSync(copy) || !readFileSync(source).equals(readFileSync(copy))
}
