import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Durability } from '@hashloom/interface'
import { npmPeer, peerNode } from '../../peers/install.ts'
import { startOrbitDb } from '../../peers/orbitdb-replica.ts'
import { bundleScript } from '../../testing/script.ts'
import { selfTimed, selfTimedScript } from '../measure.ts'
import { inProfile } from '../profile.ts'
import type { Bench, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/sync.ts', import.meta.url)
const ENTRIES = 10_000
/** OrbitDB's rate is about the same at 1,000 entries as at 10,000, which would take it over a minute a run. */
const THEIRS = 1000

const PAGE = `
  import { browserNetwork } from '@hashloom/libp2p/browser'
  import { createNode } from '@hashloom/node'
  import { replicate } from './tools/bench/scripts/replicate.ts'
  globalThis.replicateAs = async (durability, peer, address) =>
    replicate(await createNode({ directory: 'bench', durability, network: browserNetwork({ webRtc: false }) }), peer, address)`

declare function replicateAs(durability: Durability, peer: string, address: string): Promise<Sample>

type Replicate = (durability: Durability) => Promise<Sample>

/** Starts a process that has a database, and resolves to functions that replicate it into an empty node. */
async function hashloom(bench: Bench, entries: number): Promise<{ inNode: Replicate; inChromium: Replicate }> {
  const args = [await bundleScript(SCRIPT, bench.checkout), bench.directory(), 'process', 'serve', String(entries)]
  const server = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] })
  const exited = once(server, 'exit')
  bench.defer(() => server.stdin.end() && exited)
  const [line] = await Promise.race([once(createInterface({ input: server.stdout }), 'line'), exited])
  if (typeof line !== 'string') throw new Error('the serving process has exited')
  const { tcp, webSocket, address } = JSON.parse(line)
  function checked(sample: Sample): Sample {
    if (sample.result !== String(entries)) throw new Error(`replicated ${sample.result} entries of ${entries}`)
    return { ...sample, result: undefined }
  }
  return {
    inNode: async (durability) =>
      checked(
        await selfTimedScript(SCRIPT, [bench.directory(), durability, 'replicate', tcp, address], bench.checkout),
      ),
    inChromium: async (durability) =>
      checked(
        await inProfile(bench, PAGE, (page) =>
          page.evaluate((args) => replicateAs(...args), [durability, webSocket, address] as const),
        ),
      ),
  }
}

async function orbitdb(bench: Bench, entries: number): Promise<() => Promise<Sample>> {
  const server = await startOrbitDb(bench.directory())
  bench.defer(server.stop)
  const address = await server.call('open', 'bench', { type: 'keyvalue' })
  await server.call('fill', address, entries)
  return async () => {
    const replica = await startOrbitDb(bench.directory())
    bench.defer(replica.stop)
    return replica.call('replicate', server.address, address)
  }
}

function hypercore(bench: Bench, entries: number): Promise<Sample> {
  return selfTimed(peerNode(), [
    join(npmPeer('hypercore'), 'bench.mjs'),
    bench.directory(),
    'replicate',
    String(entries),
  ])
}

export const workloads: Workload[] = [
  {
    name: 'sync: an empty node replicates a database',
    memoryTarget: 250,
    besideRelease: ['process', 'disk'],
    async prepare(bench) {
      const amount = Math.ceil(ENTRIES * bench.scale)
      const theirs = Math.min(amount, THEIRS)
      const peers = bench.peers
        ? [
            { name: 'OrbitDB', target: 50, amount: theirs, run: await orbitdb(bench, theirs) },
            { name: 'Hypercore', target: 1.5, run: () => hypercore(bench, amount) },
          ]
        : []
      return { amount, unit: 'entries', writes: true, run: (await hashloom(bench, amount)).inNode, peers }
    },
  },
  {
    name: 'sync: Chromium replicates a database',
    async prepare(bench) {
      const amount = Math.ceil(ENTRIES * bench.scale)
      const { inNode, inChromium } = await hashloom(bench, amount)
      const peers = [{ name: 'ours in Node', target: 0.3, run: () => inNode('process') }]
      return { amount, unit: 'entries', writes: true, run: inChromium, peers }
    },
  },
  {
    name: 'sync: an empty node replicates a million entries',
    long: true,
    memoryTarget: 300,
    besideRelease: ['process'],
    async prepare(bench) {
      const amount = Math.ceil(1_000_000 * Math.min(bench.scale, 1))
      const small = await hashloom(bench, ENTRIES)
      const peers = [{ name: 'ours at 10,000', target: 1, amount: ENTRIES, run: () => small.inNode('process') }]
      return { amount, unit: 'entries', run: (await hashloom(bench, amount)).inNode, peers }
    },
  },
]
