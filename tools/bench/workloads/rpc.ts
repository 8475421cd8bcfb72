import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { callRpc, parseHttpAddress } from '@hashloom/rpc/internal'
import { createKubo } from '../../peers/kubo.ts'
import { createCli } from '../../testing/cli.ts'
import { seededBytes } from '../../testing/random.ts'
import { timeHashloom, timeProgram, watchMemory } from '../measure.ts'
import type { Bench, Contest, Sample, Workload } from '../workload.ts'

const MiB = 2 ** 20
const STARTS = 10

export const workloads: readonly Workload[] = [
  { name: 'CLI start-up (cat of a tiny file)', prepare: startUp },
  {
    name: 'add 512 MiB over RPC',
    memoryTarget: 300,
    prepare: async (bench) => addOverRpc(bench, bench.inputs.file(512 * bench.scale), 512 * bench.scale, 'MiB'),
  },
  {
    name: 'add 10,000 small files over RPC',
    memoryTarget: 300,
    prepare: async (bench) => addOverRpc(bench, bench.inputs.tree(10_000 * bench.scale), 10_000 * bench.scale, 'files'),
  },
  { name: '5 GiB over RPC, up and then down to a slow client', memoryTarget: 300, long: true, prepare: slowClient },
]

async function startUp({ directory, defer }: Bench): Promise<Contest> {
  const kubo = createKubo()
  defer(kubo.remove)
  const [repository, file] = [directory(), join(directory(), 'tiny')]
  writeFileSync(file, 'hello world\n')
  const cid = kubo.text('add', '-Q', file)
  await timeHashloom(repository, ['add', file])
  // The first run of a command writes its code cache.
  await timeHashloom(repository, ['cat', cid])

  // With this variable set, Node reads certificates before it runs any script, which is the machine's cost and not ours.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env

  async function repeat(run: () => Promise<Sample>): Promise<Sample> {
    const samples: Sample[] = []
    while (samples.length < STARTS) samples.push(await run())
    return { ...samples[0], seconds: samples.reduce((sum, { seconds }) => sum + seconds, 0) }
  }
  return {
    amount: STARTS,
    unit: 'starts',
    run: () => repeat(() => timeHashloom(repository, ['cat', cid], { env })),
    peers: [
      {
        name: 'Kubo',
        target: 0.5,
        run: () => repeat(() => timeProgram(kubo.program, ['cat', cid], { env: kubo.env })),
      },
    ],
  }
}

/** The real `ipfs` is the client of both daemons. The memory is the daemon's. */
function addOverRpc({ defer }: Bench, path: string, amount: number, unit: string): Contest {
  const client = createKubo()
  defer(client.remove)
  async function add({ api, pid }: { api: string; pid: number }): Promise<Sample> {
    const memory = watchMemory(pid)
    const args = [`--api=/ip4/127.0.0.1/tcp/${new URL(api).port}`, 'add', '-rQ', path]
    return { ...(await timeProgram(client.program, args, { env: client.env })), peakMiB: memory().peakMiB }
  }
  async function onKubo(): Promise<Sample> {
    const kubo = createKubo()
    defer(kubo.remove)
    const daemon = await kubo.daemon()
    defer(daemon.stop)
    return add(daemon)
  }
  return {
    amount,
    unit,
    writes: true,
    async run(durability) {
      const cli = createCli()
      defer(cli.remove)
      return add(await cli.daemon(`--durability=${durability}`))
    },
    peers: [{ name: 'Kubo', target: 1, run: onKubo }],
  }
}

async function slowClient({ scale, defer }: Bench): Promise<Contest> {
  const size = Math.ceil(5120 * scale)
  /** Long enough for a daemon without back-pressure to pass the memory target. */
  const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 2000))

  async function run(): Promise<Sample> {
    const cli = createCli()
    defer(cli.remove)
    const daemon = await cli.daemon('--durability=process')
    const target = { address: parseHttpAddress(daemon.api) }
    const memory = watchMemory(daemon.pid)
    const [sent, received] = [createHash('sha256'), createHash('sha256')]
    async function* content(): AsyncIterable<Uint8Array> {
      for (let index = 0; index < size; index++) {
        const bytes = seededBytes(MiB, index)
        sent.update(bytes)
        yield bytes
      }
    }

    const start = performance.now()
    let cid = ''
    for await (const added of callRpc(target, { route: '/api/v0/add', files: [{ path: 'a', content: content() }] })) {
      cid = (added as { Hash: string }).Hash
    }
    let nextPause = 0
    for await (const bytes of callRpc(target, { route: '/api/v0/cat', words: [cid] }) as AsyncIterable<Uint8Array>) {
      received.update(bytes)
      nextPause -= bytes.length
      if (nextPause > 0) continue
      nextPause = 512 * MiB
      await pause()
    }
    if (sent.digest('hex') !== received.digest('hex')) throw new Error('what came back is not what was sent')
    return {
      seconds: (performance.now() - start) / 1000,
      peakMiB: memory().peakMiB,
      note: 'the time includes the pauses',
    }
  }
  return { amount: 2 * size, unit: 'MiB', run }
}
