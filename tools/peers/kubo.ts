import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { condaProgram } from './install.ts'

/** Left alone, Kubo dials public hosts. With these it knows none but loopback. */
const LOOPBACK_ONLY = {
  'AutoConf.Enabled': false,
  'AutoTLS.Enabled': false,
  Bootstrap: [],
  'Routing.Type': 'none',
  'Routing.DelegatedRouters': [],
  'DNS.Resolvers': {},
  'Ipns.DelegatedPublishers': [],
  'Discovery.MDNS.Enabled': false,
  'Swarm.DisableNatPortMap': true,
  'Addresses.Swarm': ['/ip4/127.0.0.1/tcp/0'],
  'Addresses.API': '/ip4/127.0.0.1/tcp/0',
  'Addresses.Gateway': '/ip4/127.0.0.1/tcp/0',
}

export interface KuboResult {
  readonly status: number | null
  readonly stdout: Buffer
  readonly stderr: string
}

export interface KuboDaemon {
  /** The URLs of the RPC server and the gateway, with no trailing slash. */
  readonly api: string
  readonly gateway: string
  /** Its libp2p address, ending in /p2p/<id>. */
  readonly address: string
  readonly pid: number
  stop(): Promise<void>
}

export interface Kubo {
  readonly program: string
  readonly directory: string
  readonly env: NodeJS.ProcessEnv
  /** Runs `ipfs`, blocking this process: use `runAsync` when Kubo has to talk to something in it. */
  run(args: string[], options?: { input?: Uint8Array | string; cwd?: string }): KuboResult
  runAsync(args: string[], options?: { input?: Uint8Array | string; cwd?: string }): Promise<KuboResult>
  /** Standard output, trimmed. Throws if the command fails. */
  text(...args: string[]): string
  /** Sets values by dotted key, such as `Import.CidVersion`. */
  configure(values: Record<string, unknown>): void
  daemon(...args: string[]): Promise<KuboDaemon>
  remove(): void
}

/** A fresh Kubo repository in a temporary directory. `profiles` are for `ipfs init`, such as `pebbleds`. */
export function createKubo(config: Record<string, unknown> = {}, profiles: string[] = []): Kubo {
  const program = condaProgram('kubo', '0.40.1', 'ipfs')
  const directory = mkdtempSync(join(tmpdir(), 'hashloom-kubo-'))
  const env = { ...process.env, IPFS_PATH: directory, IPFS_TELEMETRY: 'off' }

  const kubo: Kubo = {
    program,
    directory,
    env,
    run(args, options) {
      const { status, stdout, stderr } = spawnSync(program, args, { ...options, env, maxBuffer: 1 << 30 })
      return { status, stdout, stderr: String(stderr) }
    },
    async runAsync(args, { input, cwd } = {}) {
      const child = spawn(program, args, { env, cwd })
      // A command that fails early closes its input; its status says why.
      child.stdin.on('error', () => {}).end(input)
      const [stdout, stderr, [status]] = await Promise.all([
        child.stdout.toArray(),
        child.stderr.toArray(),
        once(child, 'close'),
      ])
      return { status, stdout: Buffer.concat(stdout), stderr: String(Buffer.concat(stderr)) }
    },
    text(...args) {
      const { status, stdout, stderr } = kubo.run(args)
      if (status !== 0) throw new Error(`ipfs ${args.join(' ')}: ${stderr}`)
      return String(stdout).trim()
    },
    configure(values) {
      const path = join(directory, 'config')
      const file = JSON.parse(readFileSync(path, 'utf8'))
      for (const [key, value] of Object.entries(values)) {
        const names = key.split('.')
        let section = file
        for (const name of names.slice(0, -1)) {
          section[name] ??= {}
          section = section[name]
        }
        section[names.at(-1)!] = value
      }
      writeFileSync(path, JSON.stringify(file, null, 2))
    },
    daemon: (...args) => startDaemon(kubo, args),
    remove: () => rmSync(directory, { recursive: true, force: true }),
  }
  kubo.text('init', `--profile=${['test', ...profiles]}`)
  kubo.configure({ ...LOOPBACK_ONLY, ...config })
  return kubo
}

async function startDaemon(kubo: Kubo, args: string[]): Promise<KuboDaemon> {
  const child = spawn(kubo.program, ['daemon', ...args], { env: kubo.env, stdio: ['ignore', 'pipe', 'pipe'] })
  const exited = once(child, 'exit')
  let output = ''
  await new Promise<void>((resolve, reject) => {
    const read = (chunk: Buffer): void => {
      output += chunk
      if (output.includes('Daemon is ready')) resolve()
    }
    child.stdout.on('data', read)
    child.stderr.on('data', read)
    exited.then(() => reject(new Error(`Kubo did not start:\n${output}`)), reject)
  })
  const url = (server: string): string =>
    `http://127.0.0.1:${new RegExp(`${server} server listening on /ip4/127.0.0.1/tcp/(\\d+)`).exec(output)?.[1]}`
  return {
    api: url('RPC API'),
    gateway: url('Gateway'),
    address: JSON.parse(kubo.text('id', ...args.filter((arg) => arg.startsWith('--api-auth')))).Addresses?.[0],
    pid: child.pid!,
    async stop() {
      child.kill('SIGTERM')
      await exited
    },
  }
}
