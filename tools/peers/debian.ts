import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'

const POSTGRES = '/usr/lib/postgresql'

export function findProgram(name: string): string | undefined {
  // Debian keeps PostgreSQL's server off the PATH, in a folder for each version.
  const versions = existsSync(POSTGRES) ? readdirSync(POSTGRES).map((version) => join(POSTGRES, version, 'bin')) : []
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', ...versions]
  return folders.map((folder) => join(folder, name)).find(existsSync)
}

/** The path of a program. If it is missing and this is root, Debian's `packages` are installed first. */
export function debianProgram(name: string, ...packages: string[]): string {
  return installed(name, () => findProgram(name), packages)
}

/** The same for a file that is no program, such as a header. */
export function debianFile(path: string, ...packages: string[]): string {
  return installed(path, () => (existsSync(path) ? path : undefined), packages)
}

function installed(name: string, find: () => string | undefined, packages: string[]): string {
  const found = find()
  if (found !== undefined) return found
  if (process.getuid?.() !== 0) {
    throw new Error(`${name} was not found; install it, for example with: sudo apt-get install ${packages.join(' ')}`)
  }
  const script = 'apt-get update && apt-get install -y --no-install-recommends "$@"'
  // Test files run side by side, and apt lets only one of them in.
  const result = spawnSync('flock', [join(tmpdir(), 'hashloom-apt.lock'), 'sh', '-c', script, 'sh', ...packages], {
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
  const path = find()
  if (path === undefined) throw new Error(`apt-get did not install ${name}:\n${result.error?.message ?? result.stderr}`)
  return path
}
