import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Durability } from '@hashloom/interface'
import { npmPeer, peerNode } from '../../peers/install.ts'
import { bundleScript } from '../../testing/script.ts'
import { selfTimed, selfTimedScript } from '../measure.ts'
import type { Bench, Peer, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/collection.ts', import.meta.url)
const RECORDS = 50_000
const FEW = 10_000
const QUERIES = 2000

function ours(directory: string, durability: Durability, work: string, ...args: (number | string)[]): Promise<Sample> {
  return selfTimedScript(SCRIPT, [directory, durability, work, ...args.map(String)])
}

function peers(bench: Bench, records: number, pouchdb: string, hyperbee: string): Peer[] {
  const run = (peer: string, work: string) => (): Promise<Sample> =>
    selfTimed(peerNode(), [join(npmPeer(peer), 'bench.mjs'), bench.directory(), work, String(records)])
  return [
    { name: 'PouchDB on LevelDB', target: 2, run: run('pouchdb', pouchdb) },
    { name: 'Hyperbee in batches', target: 2, run: run('hypercore', hyperbee) },
  ]
}

function amongAMillion(name: string, work: string): Workload {
  return {
    name,
    long: true,
    async prepare(bench) {
      const many = Math.ceil(1000 * Math.min(bench.scale, 1)) * 1000
      const [large, small] = [bench.directory(), bench.directory()]
      await ours(large, 'process', 'fill', many)
      await ours(small, 'process', 'fill', FEW)
      return {
        amount: QUERIES,
        unit: 'queries',
        run: (durability) => ours(large, durability, work, many, QUERIES),
        peers: [{ name: 'ours at 10,000', target: 0.5, run: () => ours(small, 'process', work, FEW, QUERIES) }],
      }
    },
  }
}

export const workloads: Workload[] = [
  {
    name: 'collection: load 50,000 records, 1,000 at a time',
    async prepare(bench) {
      const amount = Math.ceil(RECORDS * bench.scale)
      return {
        amount,
        unit: 'records',
        writes: true,
        run: (durability) => ours(bench.directory(), durability, 'load', amount),
        peers: peers(bench, amount, 'load', 'batches'),
      }
    },
  },
  {
    name: 'collection: an empty node replicates 50,000 records',
    async prepare(bench) {
      const amount = Math.ceil(RECORDS * bench.scale)
      const args = [await bundleScript(SCRIPT), bench.directory(), 'process', 'serve', String(amount)]
      const server = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] })
      const exited = once(server, 'exit')
      bench.defer(() => server.stdin.end() && exited)
      const [line] = await Promise.race([once(createInterface({ input: server.stdout }), 'line'), exited])
      if (typeof line !== 'string') throw new Error('the serving process has exited')
      return {
        amount,
        unit: 'records',
        writes: true,
        run: (durability) => ours(bench.directory(), durability, 'replicate', ...JSON.parse(line)),
        peers: peers(bench, amount, 'replicate', 'replicate-batches'),
      }
    },
  },
  amongAMillion('collection: a page of 25 among 1,000,000', 'page'),
  amongAMillion('collection: a count of 100 among 1,000,000', 'count'),
  {
    name: 'collection: awaited patches with 100 live queries open',
    async prepare(bench) {
      const amount = Math.ceil(5000 * bench.scale)
      const write = (durability: Durability, lives: number): Promise<Sample> =>
        ours(bench.directory(), durability, 'write', FEW, amount, lives)
      return {
        amount,
        unit: 'patches',
        writes: true,
        run: (durability) => write(durability, 100),
        peers: [{ name: 'ours with none', target: 0.5, run: () => write('process', 0) }],
      }
    },
  },
  {
    name: 'collection: 10,000 keystrokes in a shared text',
    async prepare(bench) {
      const amount = Math.ceil(10_000 * bench.scale)
      const script = new URL('../scripts/shared-text.ts', import.meta.url)
      return {
        amount,
        unit: 'keys',
        run: (durability) => selfTimedScript(script, [bench.directory(), durability, `${amount}`]),
      }
    },
  },
]
