import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import type { Durability } from '@hashloom/interface'
import { bundleScript } from '../../testing/script.ts'
import { selfTimedScript } from '../measure.ts'
import type { Bench, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/members.ts', import.meta.url)
const UNENCRYPTED = 'ours, unencrypted'
const PAGES = 2000

type Kind = 'private' | 'public' | 'open'
type Run = (durability: Durability) => Promise<Sample>

function script(directory: string, durability: Durability, kind: Kind, ...args: unknown[]): Promise<Sample> {
  return selfTimedScript(SCRIPT, [directory, durability, kind, ...args.map(String)])
}

/**
 * The same work on a private database, and on one with a fixed list and no encryption. A public one with members stores
 * its rows as a private one does, so it shows the cost of encryption alone.
 */
function beside(
  name: string,
  { size, unit, target, writes }: { size: number; unit?: string; target: number; writes: boolean },
  prepare: (bench: Bench, kind: Kind, entries: number) => Run | Promise<Run>,
): Workload {
  return {
    name: `members: ${name}`,
    async prepare(bench) {
      const entries = Math.max(200, Math.ceil(size * bench.scale))
      const [run, open] = [await prepare(bench, 'private', entries), await prepare(bench, 'open', entries)]
      const clear = await prepare(bench, 'public', entries)
      const peers = [
        { name: UNENCRYPTED, target, run: () => open('process') },
        { name: 'ours, members and public', target, run: () => clear('process') },
      ]
      return { amount: unit ? PAGES : entries, unit: unit ?? 'entries', writes, run, peers }
    },
  }
}

function writing(name: string, work: string): Workload {
  return beside(
    name,
    { size: 10_000, target: 0.7, writes: true },
    (bench, kind, entries) => (durability) => script(bench.directory(), durability, kind, work, entries),
  )
}

async function serving(bench: Bench, kind: Kind, entries: number): Promise<Run> {
  const args = [await bundleScript(SCRIPT), bench.directory(), 'process', kind, 'serve', String(entries)]
  const server = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] })
  const exited = once(server, 'exit')
  bench.defer(() => server.stdin.end() && exited)
  const [line] = await Promise.race([once(createInterface({ input: server.stdout }), 'line'), exited])
  if (typeof line !== 'string') throw new Error('the serving process has exited')
  return (durability) => script(bench.directory(), durability, kind, 'replicate', entries, ...JSON.parse(line))
}

export const workloads: Workload[] = [
  writing('awaited puts', 'put'),
  writing('putMany, 1,000 at a time', 'putMany'),
  beside('an empty node joins and replicates', { size: 10_000, target: 0.7, writes: true }, serving),
  beside(
    'an indexed page of 25 among 50,000',
    { size: 50_000, unit: 'pages', target: 0.84, writes: false },
    async (bench, kind, entries) => {
      const directory = bench.directory()
      await script(directory, 'process', kind, 'documents', entries)
      return (durability) => script(directory, durability, kind, 'page', entries, PAGES)
    },
  ),
  {
    name: 'members: open, remove one of 1,000 devices and write',
    async prepare(bench) {
      const devices = Math.max(50, Math.ceil(1000 * Math.min(bench.scale, 1)))
      const [full, empty] = [bench.directory(), bench.directory()]
      await script(full, 'process', 'private', 'team', devices, Math.ceil(50_000 * bench.scale))
      await script(empty, 'process', 'private', 'team', devices, 0)
      const remove =
        (directory: string): Run =>
        (durability) =>
          script(directory, durability, 'private', 'remove', 1)
      const peers = [{ name: 'ours with no data', target: 0.8, run: () => remove(empty)('process') }]
      return { amount: 1, unit: 'removals', writes: true, run: remove(full), peers }
    },
  },
]
