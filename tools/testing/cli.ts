import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { root } from './paths.ts'

export const cliPath: string = join(root, 'packages/apps/cli/bin/hashloom.js')

export interface CliResult {
  readonly status: number | null
  readonly stdout: Buffer
  readonly stderr: string
}

export interface CliOptions {
  readonly input?: Uint8Array | string
  readonly cwd?: string
  readonly env?: NodeJS.ProcessEnv
  /** A command that runs it, such as `IN_CONTAINER`. */
  readonly within?: readonly string[]
}

export interface CliDaemon {
  /** The URLs of the RPC server and the gateway, with no trailing slash. */
  readonly api: string
  readonly gateway: string
  /** Its libp2p address, ending in /p2p/<id>. */
  readonly address: string
  readonly pid: number
  /** All that it has printed so far. */
  output(): string
  /** Its exit status, once it has ended. */
  readonly exited: Promise<number | null>
  /** Sends SIGTERM, and resolves to the exit status. */
  stop(): Promise<number | null>
}

export interface Cli {
  /** The repository, and an empty folder in which commands run. */
  readonly directory: string
  readonly cwd: string
  readonly env: NodeJS.ProcessEnv
  spawn(args: readonly string[], options?: CliOptions): ChildProcessWithoutNullStreams
  run(args: readonly string[], options?: CliOptions): Promise<CliResult>
  /** Standard output, trimmed. Rejects, with standard error, if the command fails. */
  text(...args: string[]): Promise<string>
  /** The values printed under `--json`. */
  json<T = unknown>(...args: string[]): Promise<T[]>
  /** Starts a daemon on free loopback ports. */
  daemon(...args: string[]): Promise<CliDaemon>
  /** Ends what is still running, and deletes both folders. */
  remove(): Promise<void>
}

export interface CliSetup {
  /** Another build's `hashloom`, such as `releasedCli()`. */
  readonly program?: string
  /** A repository to use, such as another `Cli`'s. It is not removed. */
  readonly directory?: string
  /** As in `CliOptions`, for every command. */
  readonly within?: readonly string[]
}

/** The built command line on a fresh repository, removed when the running test ends. */
export function temporaryCli(setup?: CliSetup): Cli {
  const cli = createCli(setup)
  onTestFinished(() => cli.remove())
  return cli
}

/** The same for use outside a test, as in `beforeAll`. Call `remove` afterwards. */
export function createCli(setup: CliSetup = {}): Cli {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'hashloom-cli-')))
  const { program = cliPath, directory = join(home, 'repository') } = setup
  const cwd = join(home, 'work')
  const env = { ...process.env, HASHLOOM_PATH: directory }
  const running = new Set<ChildProcessWithoutNullStreams>()
  mkdirSync(cwd)

  const cli: Cli = {
    directory,
    cwd,
    env,
    spawn(args, options = {}) {
      const [first, ...words] = [...(options.within ?? setup.within ?? []), process.execPath, program, ...args]
      const child = spawn(first!, words, {
        cwd: options.cwd ?? cwd,
        env: { ...env, ...options.env },
      })
      running.add(child)
      child.on('exit', () => running.delete(child))
      // A command that fails early closes its input; its status says why.
      child.stdin.on('error', () => {})
      return child
    },
    async run(args, options = {}) {
      const child = cli.spawn(args, options)
      child.stdin.end(options.input)
      const [stdout, stderr, [status]] = await Promise.all([
        child.stdout.toArray(),
        child.stderr.toArray(),
        once(child, 'close'),
      ])
      return { status, stdout: Buffer.concat(stdout), stderr: String(Buffer.concat(stderr)) }
    },
    async text(...args) {
      const { status, stdout, stderr } = await cli.run(args)
      if (status !== 0) throw new Error(`hashloom ${args.join(' ')}: ${stderr}`)
      return String(stdout).trim()
    },
    async json(...args) {
      const lines = (await cli.text('--json', ...args)).split('\n')
      return lines.filter((line) => line !== '').map((line) => JSON.parse(line))
    },
    daemon: (...args) => startDaemon(cli, args),
    async remove() {
      await Promise.all([...running].map((child) => child.kill('SIGKILL') && once(child, 'exit')))
      rmSync(home, { recursive: true, force: true })
    },
  }
  return cli
}

async function startDaemon(cli: Cli, args: string[]): Promise<CliDaemon> {
  const defaults = ['--api=127.0.0.1:0', '--gateway=127.0.0.1:0', '--listen=/ip4/127.0.0.1/tcp/0'].filter(
    (flag) => !args.some((arg) => arg.split('=')[0] === flag.split('=')[0]),
  )
  const child = cli.spawn(['daemon', ...defaults, ...args])
  const closed = once(child, 'close')
  let output = ''
  await new Promise<void>((resolve, reject) => {
    const read = (chunk: Buffer): void => {
      output += chunk
      if (output.includes('Daemon is ready')) resolve()
    }
    child.stdout.on('data', read)
    child.stderr.on('data', read)
    closed.then(() => reject(new Error(`the daemon did not start:\n${output}`)), reject)
  })
  const url = (server: string): string =>
    `http://127.0.0.1:${new RegExp(`${server} server listening on /ip4/[\\d.]+/tcp/(\\d+)`).exec(output)?.[1]}`
  return {
    api: url('RPC API'),
    gateway: url('Gateway'),
    address: /Swarm listening on (\S+)/.exec(output)?.[1] ?? '',
    pid: child.pid!,
    output: () => output,
    exited: closed.then(([status]) => status),
    async stop() {
      child.kill('SIGTERM')
      return (await closed)[0]
    },
  }
}
