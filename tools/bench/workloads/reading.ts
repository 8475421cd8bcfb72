import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { createKubo, type Kubo } from '../../peers/kubo.ts'
import { type Cli, cliPath, createCli } from '../../testing/cli.ts'
import { MODERN } from '../inputs.ts'
import { timeHashloom, timeProgram, watchMemory } from '../measure.ts'
import type { Bench, Contest, Sample, Workload } from '../workload.ts'

const MiB = 2 ** 20

export const workloads: readonly Workload[] = [
  { name: 'cat 512 MiB, default profile', memoryTarget: 150, prepare: (bench) => cat(bench, 512, []) },
  { name: 'cat 512 MiB, 1 MiB raw leaves', memoryTarget: 150, prepare: (bench) => cat(bench, 512, MODERN) },
  { name: 'cat 512 MiB, the first read after adding it', memoryTarget: 150, prepare: firstRead },
  { name: 'cat 5 GiB', memoryTarget: 150, long: true, prepare: (bench) => cat(bench, 5120, []) },
  { name: 'ls of 20,000 entries with sizes', memoryTarget: 150, prepare: ls },
  { name: 'get 10,000 small files', memoryTarget: 150, prepare: get },
  { name: 'gateway, small file at 16 connections', memoryTarget: 300, prepare: smallFile },
  { name: 'gateway, large file', memoryTarget: 300, prepare: largeFile },
  { name: '5 GiB from the gateway to a slow client', memoryTarget: 300, long: true, prepare: slowClient },
]

interface Stored {
  readonly cli: Cli
  readonly kubo: Kubo
  readonly cid: string
}

/** The same content in a repository of each. */
async function store({ defer }: Bench, path: string, flags: readonly string[] = []): Promise<Stored> {
  const [cli, kubo] = [createCli(), createKubo()]
  defer(cli.remove)
  defer(kubo.remove)
  const cid = await cli.text('add', '-rQ', ...flags, path)
  if (kubo.text('add', '-rQ', ...flags, path) !== cid) throw new Error(`Kubo gives ${path} another CID`)
  return { cli, kubo, cid }
}

/** Its result is the checksum of what the program prints. */
function summed(words: readonly string[], env: NodeJS.ProcessEnv): Promise<Sample> {
  return timeProgram('bash', ['-o', 'pipefail', '-c', '"$@" | cksum', 'bash', ...words], { env })
}

/** Output is compared once, and then timed into /dev/null. */
async function printing(
  { cli, kubo }: Stored,
  args: string[],
  target: number,
): Promise<Pick<Contest, 'run' | 'peers'>> {
  const { result: ours } = await summed([process.execPath, cliPath, ...args], cli.env)
  const { result: theirs } = await summed([kubo.program, ...args], kubo.env)
  const output = '/dev/null'
  const onKubo = async (): Promise<Sample> => ({
    ...(await timeProgram(kubo.program, args, { env: kubo.env, output })),
    result: theirs,
  })
  return {
    run: async () => ({ ...(await timeHashloom(cli.directory, args, { output })), result: ours }),
    peers: [{ name: 'Kubo', target, run: onKubo }],
  }
}

async function cat(bench: Bench, size: number, flags: readonly string[]): Promise<Contest> {
  const amount = size * bench.scale
  const stored = await store(bench, bench.inputs.file(amount), flags)
  return { amount, unit: 'MiB', ...(await printing(stored, ['cat', stored.cid], 1.2)) }
}

/** Kubo's blocks are still in the page cache then, and ours may have gone straight to the disk. */
async function firstRead(bench: Bench): Promise<Contest> {
  const amount = 512 * bench.scale
  const file = bench.inputs.file(amount)
  async function run(): Promise<Sample> {
    const directory = bench.directory()
    const cid = (await timeHashloom(directory, ['add', '-Q', '--durability=process', file])).result!
    return summed([process.execPath, cliPath, `--repo-dir=${directory}`, 'cat', cid], process.env)
  }
  async function onKubo(): Promise<Sample> {
    const kubo = createKubo()
    bench.defer(kubo.remove)
    return summed([kubo.program, 'cat', kubo.text('add', '-Q', file)], kubo.env)
  }
  return { amount, unit: 'MiB', run, peers: [{ name: 'Kubo', run: onKubo }] }
}

async function ls(bench: Bench): Promise<Contest> {
  const amount = 20_000 * bench.scale
  const stored = await store(bench, bench.inputs.flat(amount))
  return { amount, unit: 'entries', ...(await printing(stored, ['ls', stored.cid], 2)) }
}

async function get(bench: Bench): Promise<Contest> {
  const amount = 10_000 * bench.scale
  const { cli, kubo, cid } = await store(bench, bench.inputs.tree(amount))
  async function writing(run: (args: string[]) => Promise<Sample>): Promise<Sample> {
    const target = join(bench.directory(), 'tree')
    return { ...(await run(['get', cid, '-o', target])), result: await cli.text('add', '-rQn', target) }
  }
  return {
    amount,
    unit: 'files',
    run: () => writing((args) => timeHashloom(cli.directory, args)),
    peers: [{ name: 'Kubo', run: () => writing((args) => timeProgram(kubo.program, args, { env: kubo.env })) }],
  }
}

/** Asks for a path `count` times over one connection. `node:http` would cost as much as the server that it measures. */
async function fetchRepeatedly(origin: string, path: string, count: number): Promise<void> {
  const { hostname, port, host } = new URL(origin)
  const request = Buffer.from(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`)
  let head = ''
  let body = 0
  let left = count
  function receive(length: number, buffer: Uint8Array): boolean {
    if (body > 0) body -= length
    else {
      const before = head.length
      head += Buffer.from(buffer.buffer, 0, Math.min(length, 4096)).toString('latin1')
      const end = head.indexOf('\r\n\r\n')
      if (end < 0) return true
      if (!head.startsWith('HTTP/1.1 200')) socket.destroy(new Error(head))
      body = Number(/^content-length: (\d+)/im.exec(head)?.[1]) - (before + length - end - 4)
      head = ''
    }
    if (body === 0 && --left > 0) socket.write(request)
    else if (body === 0) socket.destroy()
    return true
  }
  const socket = connect({
    host: hostname,
    port: Number(port),
    onread: { buffer: new Uint8Array(MiB), callback: receive },
  })
  socket.write(request)
  await once(socket, 'close')
  if (left > 0) throw new Error(`${origin} closed the connection early`)
}

async function downloaded(url: string, onChunk?: (length: number) => Promise<void>): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of (await fetch(url)).body!) {
    hash.update(chunk)
    await onChunk?.(chunk.length)
  }
  return hash.digest('hex')
}

/** Both daemons stay up, and each is warmed by one run. The memory is the daemon's. */
async function serving(
  { defer }: Bench,
  { cli, kubo }: Stored,
  path: string,
  load: (origin: string) => Promise<unknown>,
  target: number,
): Promise<Pick<Contest, 'run' | 'peers'>> {
  const sides: (() => Promise<Sample>)[] = []
  for (const start of [cli.daemon, kubo.daemon]) {
    const { gateway, pid, stop } = await start()
    defer(stop)
    const result = await downloaded(gateway + path)
    await load(gateway)
    sides.push(async () => {
      const memory = watchMemory(pid)
      const begin = performance.now()
      await load(gateway)
      return { seconds: (performance.now() - begin) / 1000, result, peakMiB: memory().peakMiB }
    })
  }
  return { run: sides[0]!, peers: [{ name: 'Kubo', target, run: sides[1]! }] }
}

async function smallFile(bench: Bench): Promise<Contest> {
  const each = Math.ceil(500 * bench.scale)
  const site = join(bench.directory(), 'site')
  mkdirSync(site)
  writeFileSync(join(site, 'hello.txt'), 'hello world\n')
  const stored = await store(bench, site)
  const path = `/ipfs/${stored.cid}/hello.txt`
  const load = (origin: string): Promise<unknown> =>
    Promise.all(Array.from({ length: 16 }, () => fetchRepeatedly(origin, path, each)))
  return { amount: 16 * each, unit: 'requests', ...(await serving(bench, stored, path, load, 2)) }
}

async function largeFile(bench: Bench): Promise<Contest> {
  const amount = 512 * bench.scale
  const stored = await store(bench, bench.inputs.file(amount))
  const path = `/ipfs/${stored.cid}`
  return {
    amount,
    unit: 'MiB',
    ...(await serving(bench, stored, path, (origin) => fetchRepeatedly(origin, path, 1), 1)),
  }
}

async function slowClient({ scale, inputs, defer }: Bench): Promise<Contest> {
  const amount = 5120 * scale
  const cli = createCli()
  defer(cli.remove)
  const cid = await cli.text('add', '-Q', '--durability=process', inputs.file(amount))
  async function run(): Promise<Sample> {
    const { gateway, pid, stop } = await cli.daemon()
    defer(stop)
    const memory = watchMemory(pid)
    const begin = performance.now()
    let nextPause = 0
    // Each pause is long enough for a daemon without back-pressure to pass the memory target.
    await downloaded(`${gateway}/ipfs/${cid}`, async (length) => {
      nextPause -= length
      if (nextPause > 0) return
      nextPause = 1024 * MiB
      await new Promise((resolve) => setTimeout(resolve, 2000))
    })
    return {
      seconds: (performance.now() - begin) / 1000,
      peakMiB: memory().peakMiB,
      note: 'the time includes the pauses',
    }
  }
  return { amount, unit: 'MiB', run }
}
