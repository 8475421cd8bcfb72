// Set-up for a machine that has only Node and npm. Plain JavaScript, since nothing is installed yet.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

const pinned = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).packageManager
const pnpmHome = join(root, '.cache', pinned.replace('@', '-'))
const bin = (directory) => join(directory, 'node_modules', '.bin')

const environment = {
  ...process.env,
  PATH: [bin(root), bin(pnpmHome), process.env.PATH].join(delimiter),
  TURBO_TELEMETRY_DISABLED: '1',
  // Part of the cache key of the tests: a pass on one Node says nothing about another.
  HASHLOOM_NODE_VERSION: process.version,
  npm_config_update_notifier: 'false',
}

/** Runs a program to its end, and ends this process if it fails. A quiet one prints only then. */
export function run(command, args, { cwd = root, quiet = false, env = {} } = {}) {
  const result = spawnSync(command, args, {
    cwd,
    env: { ...environment, ...env },
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit',
    maxBuffer: 1 << 28,
    // On Windows, installed commands are batch files.
    shell: process.platform === 'win32' && command !== process.execPath,
  })
  if (result.status === 0) return
  if (result.error) console.error(`cannot run ${command}: ${result.error.message}`)
  else if (quiet) console.error(`${result.stdout}${result.stderr}`)
  process.exit(result.status ?? 1)
}

/** Fetches the pinned pnpm into the checkout and installs from the lock file, unless that is done already. */
export function install() {
  const [major, minor] = process.versions.node.split('.').map(Number)
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`Hashloom needs Node 20.19 or later; this is ${process.versions.node}.`)
    process.exit(1)
  }
  if (!existsSync(join(bin(pnpmHome), 'pnpm'))) {
    console.error(`Fetching ${pinned}`)
    mkdirSync(pnpmHome, { recursive: true })
    run('npm', ['install', '--prefix', pnpmHome, '--no-save', '--ignore-scripts', pinned], { quiet: true })
  }
  const stamp = join(root, 'node_modules', '.installed')
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'pnpm-lock.yaml')))
    .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  console.error('Installing dependencies')
  run('pnpm', ['install', '--frozen-lockfile', '--config.confirmModulesPurge=false'], { quiet: true })
  writeFileSync(stamp, lock)
}
