import { spawn } from 'node:child_process'
import { once } from 'node:events'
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

function fetchFile(name: string, flags: readonly string[]): Workload {
  return {
    name,
    memoryTarget: 250,
    async prepare(bench) {
      const amount = 512 * bench.scale
      const file = bench.inputs.file(amount)
      const source = bench.directory()
      const cid = (await timeHashloom(source, ['add', '-Q', ...flags, file])).result!
      const address = await serve(bench, 'serve', source)

      const kubo = createKubo()
      bench.defer(kubo.remove)
      kubo.text('add', '-Q', ...flags, file)
      const daemon = await kubo.daemon()
      bench.defer(daemon.stop)

      async function kuboToKubo(): Promise<Sample> {
        const empty = createKubo()
        bench.defer(empty.remove)
        const { api, stop } = await empty.daemon()
        bench.defer(stop)
        empty.text('swarm', 'connect', daemon.address)
        const start = performance.now()
        const { Pins } = await (await fetch(`${api}/api/v0/pin/add?arg=${cid}`, { method: 'POST' })).json()
        return { seconds: (performance.now() - start) / 1000, result: Pins[0] }
      }

      return {
        amount,
        unit: 'MiB',
        writes: true,
        run: (durability) => selfTimedScript(script, ['pin', bench.directory(), durability, address, cid]),
        peers: [{ name: 'Kubo to Kubo', target: 1, run: kuboToKubo }],
      }
    },
  }
}

export const workloads: Workload[] = [
  fetchFile('fetch a file over loopback, 1 MiB blocks', ['--cid-version=1', '--chunker=size-1048576']),
  fetchFile('fetch a file over loopback, 256 KiB blocks', []),
  {
    name: 'list a remote sharded directory, 50 ms a request',
    async prepare(bench) {
      const amount = 20_000 * bench.scale
      const source = bench.directory()
      const cid = (await timeHashloom(source, ['add', '-rQ', bench.inputs.flat(amount)])).result!
      const address = await serve(bench, 'serve', source, '50')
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
