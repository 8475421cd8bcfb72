import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { bundleScript } from '../../testing/script.ts'
import { selfTimedScript } from '../measure.ts'
import { inProfile } from '../profile.ts'
import { EDITS } from '../scripts/records.ts'
import type { Bench, Contest, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/compaction.ts', import.meta.url)
const RECORDS = 50_000
const RECORD_BYTES = 500
const PUTS = 100_000

const PAGE = `
  import { browserNetwork } from '@hashloom/libp2p/browser'
  import { createNode } from '@hashloom/node'
  import { joinAndAsk } from './tools/bench/scripts/records.ts'
  globalThis.joinAs = async (invitation) =>
    joinAndAsk(await createNode({ directory: 'bench', network: browserNetwork({ webRtc: false }) }), invitation)`

declare function joinAs(invitation: string): Promise<Sample>

const run = (directory: string, ...args: (string | number)[]): Promise<Sample> =>
  selfTimedScript(SCRIPT, [directory, 'process', ...args.map(String)])

/** The reserve holds no data, so it is given apart. */
function diskUse(directory: string): { bytes: number; reserve: string } {
  const sizeOf = (name: string): number => statSync(join(directory, name)).size
  const names = (readdirSync(directory, { recursive: true }) as string[]).filter((name) => name !== 'reserve')
  const reserve = `beside a reserve of ${Math.round(sizeOf('reserve') / 2 ** 20)} MiB`
  return { bytes: names.reduce((sum, name) => sum + sizeOf(name), 0), reserve }
}

/** Compacts a copy of the repository. */
async function compacted(bench: Bench, full: string): Promise<{ directory: string; sample: Sample }> {
  const directory = bench.directory()
  cpSync(full, directory, { recursive: true })
  return { directory, sample: await run(directory, 'compact') }
}

/** Resolves to an invitation. */
async function serve(bench: Bench, directory: string): Promise<string> {
  const args = [await bundleScript(SCRIPT), directory, 'process', 'serve']
  const server = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] })
  const exited = once(server, 'exit')
  bench.defer(() => server.stdin.end() && exited)
  const [line] = await Promise.race([once(createInterface({ input: server.stdout }), 'line'), exited])
  if (typeof line !== 'string') throw new Error('the serving process has exited')
  return line
}

/** A device joins the compacted database, and as its peer the same device joins one that has all its history. */
async function joining(
  bench: Bench,
  target: number,
  device: (invitation: string) => Promise<Sample>,
): Promise<Contest> {
  const [amount, full] = [Math.ceil(RECORDS * bench.scale), bench.directory()]
  await run(full, 'records', amount)
  const sealed = await serve(bench, (await compacted(bench, full)).directory)
  const whole = bench.peers && (await serve(bench, full))
  const peers = whole ? [{ name: 'the replay', target, run: () => device(whole) }] : []
  return { amount, unit: 'records', run: () => device(sealed), peers }
}

export const workloads: Workload[] = [
  {
    name: `compaction: records with two indexes, each edited ${EDITS} times`,
    long: true,
    async prepare(bench) {
      const [amount, full] = [Math.ceil(RECORDS * bench.scale), bench.directory()]
      await run(full, 'records', amount)
      const times = (directory: string): string => (diskUse(directory).bytes / (amount * RECORD_BYTES)).toFixed(1)
      async function compact(): Promise<Sample> {
        const { directory, sample } = await compacted(bench, full)
        const disk = `${times(directory)} times the live data on disk (target 4), from ${times(full)}`
        return { ...sample, note: `${disk}, ${diskUse(directory).reserve}; ${sample.note}` }
      }
      return { amount, unit: 'records', run: compact }
    },
  },
  {
    name: 'compaction: one key overwritten',
    long: true,
    async prepare(bench) {
      const [amount, full] = [Math.ceil(PUTS * bench.scale), bench.directory()]
      await run(full, 'puts', amount, 1, 'members')
      async function compact(): Promise<Sample> {
        const { directory, sample } = await compacted(bench, full)
        const { bytes, reserve } = diskUse(directory)
        return { ...sample, note: `${bytes} bytes on disk (target ${64 * amount + 1e6}), ${reserve}; ${sample.note}` }
      }
      return { amount, unit: 'entries', run: compact }
    },
  },
  {
    name: 'compaction: a new Node device joins',
    long: true,
    memoryTarget: 250,
    prepare: (bench) => joining(bench, 10, (invitation) => run(bench.directory(), 'join', invitation)),
  },
  {
    name: 'compaction: a new Chromium device joins',
    long: true,
    prepare: (bench) =>
      joining(bench, 30, (invitation) =>
        inProfile(bench, PAGE, (page) => page.evaluate((invitation) => joinAs(invitation), invitation)),
      ),
  },
  ...['members', 'capabilities'].map(
    (access): Workload => ({
      name: `compaction: the disk for puts of one integer, with ${access}`,
      long: true,
      async prepare(bench) {
        const amount = Math.ceil(PUTS * bench.scale)
        async function put(): Promise<Sample> {
          const directory = bench.directory()
          const sample = await run(directory, 'puts', amount, amount, access)
          const { bytes, reserve } = diskUse(directory)
          return { ...sample, note: `${Math.round(bytes / amount)} bytes on disk for each (target 1,200), ${reserve}` }
        }
        return { amount, unit: 'puts', run: put }
      },
    }),
  ),
]
