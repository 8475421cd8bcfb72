import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'
import { createKubo } from '../../peers/kubo.ts'
import { bundleScript } from '../../testing/script.ts'
import { selfTimedScript, timeHashloom } from '../measure.ts'
import type { Bench, Sample, Workload } from '../workload.ts'

const script = new URL('../scripts/network.ts', import.meta.url)

/** Starts the script as a server, and resolves to the address that it prints. */
async function serve(bench: Bench, ...args: string[]): Promise<string> {
  const child = spawn(process.execPath, [await bundleScript(script), ...args], { stdio: ['pipe', 'pipe', 'inherit'] })
  const exited = once(child, 'exit')
  bench.defer(() => child.stdin.end() && exited)
  return String((await Promise.race([once(child.stdout, 'data'), exited]))[0]).trim()
}

/** The address of a proxy whose every answer is late by `milliseconds`. */
async function delayed(bench: Bench, address: string, milliseconds: number): Promise<string> {
  const port = /tcp\/(\d+)/.exec(address)![1]!
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(port), host: '127.0.0.1', noDelay: true })
    near.on('error', () => far.destroy()).pipe(far)
    far.on('error', () => near.destroy())
    far.on('data', (chunk) => setTimeout(() => near.write(chunk), milliseconds))
    far.on('end', () => setTimeout(() => near.end(), milliseconds))
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  bench.defer(() => proxy.close())
  return address.replace(`tcp/${port}`, `tcp/${(proxy.address() as AddressInfo).port}`)
}

interface Fetched {
  readonly amount: number
  readonly unit: string
  /** What `add` takes. */
  readonly args: readonly string[]
  /** Milliseconds by which every answer is late. */
  readonly delay?: number
}

const file =
  (...flags: string[]) =>
  ({ inputs, scale }: Bench): Fetched => ({
    amount: 512 * scale,
    unit: 'MiB',
    args: [...flags, inputs.file(512 * scale)],
  })

function fetching(name: string, target: number, what: (bench: Bench) => Fetched): Workload {
  return {
    name,
    memoryTarget: 250,
    async prepare(bench) {
      const { amount, unit, args, delay } = what(bench)
      const source = bench.directory()
      const cid = (await timeHashloom(source, ['add', '-rQ', ...args])).result!
      const late = (address: string): Promise<string> | string =>
        delay === undefined ? address : delayed(bench, address, delay)
      const address = await late(await serve(bench, 'serve', source))

      const kubo = createKubo()
      bench.defer(kubo.remove)
      kubo.text('add', '-rQ', ...args)
      const daemon = await kubo.daemon()
      bench.defer(daemon.stop)
      const theirs = await late(daemon.address)

      async function kuboToKubo(): Promise<Sample> {
        const empty = createKubo()
        bench.defer(empty.remove)
        const { api, stop } = await empty.daemon()
        bench.defer(stop)
        // Not by a synchronous call, since this process may be the proxy.
        await fetch(`${api}/api/v0/swarm/connect?arg=${theirs}`, { method: 'POST' })
        const start = performance.now()
        const { Pins } = await (await fetch(`${api}/api/v0/pin/add?arg=${cid}`, { method: 'POST' })).json()
        return { seconds: (performance.now() - start) / 1000, result: Pins[0] }
      }

      return {
        amount,
        unit,
        writes: true,
        run: (durability) => selfTimedScript(script, ['pin', bench.directory(), durability, address, cid]),
        peers: [{ name: 'Kubo to Kubo', target, run: kuboToKubo }],
      }
    },
  }
}

export const workloads: Workload[] = [
  fetching('fetch a file over loopback, 1 MiB blocks', 2, file('--cid-version=1', '--chunker=size-1048576')),
  fetching('fetch a file over loopback, 256 KiB blocks', 2, file()),
  {
    ...fetching('fetch 10,000 small files, 100 ms a request', 5, ({ inputs, scale }) => ({
      amount: 10_000 * scale,
      unit: 'files',
      args: [inputs.tree(10_000 * scale)],
      delay: 100,
    })),
    long: true,
  },
  {
    name: 'list a remote sharded directory, 50 ms a request',
    async prepare(bench) {
      const amount = 20_000 * bench.scale
      const source = bench.directory()
      const cid = (await timeHashloom(source, ['add', '-rQ', bench.inputs.flat(amount)])).result!
      const address = await delayed(bench, await serve(bench, 'serve', source), 50)
      const list = (...limit: string[]): Promise<Sample> => selfTimedScript(script, ['list', address, cid, ...limit])
      return {
        amount,
        unit: 'entries',
        run: () => list(),
        peers: [{ name: 'one request at a time', target: 20, amount: 100, run: () => list('100') }],
      }
    },
  },
  {
    name: 'limit: a bare libp2p stream',
    async prepare(bench) {
      const amount = 512 * bench.scale
      const address = await serve(bench, 'serve', bench.directory())
      return { amount, unit: 'MiB', run: () => selfTimedScript(script, ['stream', address, String(amount)]) }
    },
  },
]
