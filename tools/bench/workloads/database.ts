import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Durability } from '@hashloom/interface'
import { npmPeer, peerNode } from '../../peers/install.ts'
import { selfTimed, selfTimedScript } from '../measure.ts'
import type { Bench, Peer, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/database.ts', import.meta.url)
const ENTRIES = 10_000
const MILLION = 1_000_000
const READS = 100_000

function ours(
  { checkout }: Bench,
  directory: string,
  durability: Durability,
  work: string,
  ...numbers: number[]
): Promise<Sample> {
  return selfTimedScript(SCRIPT, [directory, durability, work, ...numbers.map(String)], checkout)
}

function orbitdb(directory: string, work: string, ...numbers: number[]): Promise<Sample> {
  return selfTimed(peerNode(), [join(npmPeer('orbitdb'), 'bench-store.mjs'), directory, work, ...numbers.map(String)])
}

function hypercore(directory: string, work: string, ...numbers: number[]): Promise<Sample> {
  return selfTimed(peerNode(), [join(npmPeer('hypercore'), 'bench.mjs'), directory, work, ...numbers.map(String)])
}

const fills = new Map<string, Promise<string>>()

/** Filling takes minutes, so the workloads that only read share the result. */
function filled(bench: Bench, work: string, entries: number): Promise<string> {
  const key = `${bench.checkout} ${work} ${entries}`
  if (!fills.has(key)) {
    const directory = mkdtempSync(join(tmpdir(), 'hashloom-bench', `${work}-`))
    process.on('exit', () => rmSync(directory, { recursive: true, force: true }))
    const fill = work.startsWith('fill')
      ? orbitdb(directory, work, entries)
      : ours(bench, directory, 'process', work, entries)
    fills.set(
      key,
      fill.then(() => directory),
    )
  }
  return fills.get(key)!
}

/** OrbitDB takes a minute to write 10,000 entries, so at a larger scale it keeps that size, which is in its favour. */
function sizes({ scale }: Bench): { entries: number; theirs: number } {
  const entries = Math.ceil(ENTRIES * scale)
  return { entries, theirs: Math.min(entries, ENTRIES) }
}

function writing(name: string, work: string, target: number): Workload {
  return {
    name,
    besideRelease: ['process', 'disk'],
    async prepare(bench) {
      const { entries } = sizes(bench)
      const amount = Math.min(entries, 1000)
      return {
        amount: entries,
        unit: 'entries',
        writes: true,
        run: (durability) => ours(bench, bench.directory(), durability, work, entries),
        peers: [
          { name: 'OrbitDB', target, amount, run: () => orbitdb(bench.directory(), 'fill', amount) },
          ...(work === 'put' ? [{ name: 'Hyperbee', run: () => hypercore(bench.directory(), 'put', entries) }] : []),
        ],
      }
    },
  }
}

async function readingPeers(bench: Bench, entries: number): Promise<Peer[]> {
  const [plain, indexed] = await Promise.all([filled(bench, 'fill', entries), filled(bench, 'fill-indexed', entries)])
  const bee = bench.directory()
  await hypercore(bee, 'put', entries)
  return [
    { name: 'OrbitDB', target: 1000, amount: 5, run: () => orbitdb(plain, 'get', entries, 5) },
    { name: 'OrbitDB, indexed', target: 2, run: () => orbitdb(indexed, 'get-indexed', entries, READS) },
    { name: 'Hyperbee', amount: 5000, run: () => hypercore(bee, 'get', entries, 5000) },
  ]
}

function atAMillion(name: string, work: string, amount: number, unit: string): Workload {
  return {
    name,
    long: true,
    besideRelease: ['process'],
    memoryTarget: 200,
    async prepare(bench) {
      const entries = Math.ceil(MILLION * Math.min(bench.scale, 1))
      const [large, small] = [await filled(bench, 'putMany', entries), await filled(bench, 'putMany', ENTRIES)]
      return {
        amount,
        unit,
        run: (durability) => ours(bench, large, durability, work, entries, amount),
        peers: [
          { name: 'ours at 10,000', target: 0.5, run: () => ours(bench, small, 'process', work, ENTRIES, amount) },
        ],
      }
    },
  }
}

export const workloads: Workload[] = [
  writing('database: awaited puts', 'put', 25),
  writing('database: putMany, 1,000 at a time', 'putMany', 40),
  {
    name: 'database: awaited appends to an event log',
    besideRelease: ['process', 'disk'],
    async prepare(bench) {
      const { entries } = sizes(bench)
      return {
        amount: entries,
        unit: 'entries',
        writes: true,
        run: (durability) => ours(bench, bench.directory(), durability, 'add', entries),
        peers: [{ name: 'Hypercore', run: () => hypercore(bench.directory(), 'append', entries) }],
      }
    },
  },
  {
    name: 'database: random get among 10,000',
    besideRelease: ['process'],
    async prepare(bench) {
      const { entries, theirs } = sizes(bench)
      const own = await filled(bench, 'putMany', entries)
      return {
        amount: READS,
        unit: 'gets',
        run: (durability) => ours(bench, own, durability, 'get', entries, READS),
        peers: bench.peers ? await readingPeers(bench, theirs) : [],
      }
    },
  },
  {
    name: 'database: reopen and read the oldest key of 10,000',
    besideRelease: ['process'],
    async prepare(bench) {
      const { entries, theirs } = sizes(bench)
      const own = await filled(bench, 'putMany', entries)
      return {
        amount: 1,
        unit: 'opens',
        run: (durability) => ours(bench, own, durability, 'reopen', entries),
        peers: [
          {
            name: 'OrbitDB',
            target: 30,
            run: async () => orbitdb(await filled(bench, 'fill', theirs), 'reopen', theirs),
          },
        ],
      }
    },
  },
  {
    name: 'database: indexed query for 10 of 100,000 documents',
    besideRelease: ['process'],
    async prepare(bench) {
      const entries = Math.ceil(100_000 * Math.min(bench.scale, 1))
      const directory = await filled(bench, 'documents', entries)
      return {
        amount: 1000,
        unit: 'queries',
        run: (durability) => ours(bench, directory, durability, 'find', entries, 1000),
        peers: [
          {
            name: 'our scan',
            target: 100,
            amount: 3,
            run: () => ours(bench, directory, 'process', 'scan', entries, 3),
          },
        ],
      }
    },
  },
  atAMillion('database: random get among 1,000,000', 'get', READS, 'gets'),
  atAMillion('database: reopen and read the oldest key of 1,000,000', 'reopen', 1, 'opens'),
]
