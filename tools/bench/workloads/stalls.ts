import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import type { Durability } from '@hashloom/interface'
import { type Cli, createCli } from '../../testing/cli.ts'
import { bundleScript } from '../../testing/script.ts'
import type { Bench, Sample, Workload } from '../workload.ts'

const TARGET_MS = 50
const PROBE = new URL('../scripts/stall-probe.ts', import.meta.url)

/** Fills the repository, before the daemon starts. Resolves to the command that is then watched. */
type Setup = (bench: Bench, cli: Cli) => Promise<string[]> | string[]

/** The figure is the gateway's slowest answer, which a client waits for. It also counts waits for the disk. */
async function watch(bench: Bench, setup: Setup, durability: Durability): Promise<Sample> {
  const cli = createCli()
  bench.defer(cli.remove)
  const command = await setup(bench, cli)
  const cid = String((await cli.run(['add', '-Q'], { input: 'hello world\n' })).stdout).trim()
  cli.env.NODE_OPTIONS = `--import=${pathToFileURL(await bundleScript(PROBE))}`
  const daemon = await cli.daemon(`--durability=${durability}`)
  cli.env.NODE_OPTIONS = undefined

  async function ask(): Promise<number> {
    const start = performance.now()
    const text = await (await fetch(`${daemon.gateway}/ipfs/${cid}`)).text()
    if (text !== 'hello world\n') throw new Error(`the gateway has answered ${text}`)
    return performance.now() - start
  }
  await ask()
  const printed = daemon.output().length
  const work = cli.text(`--api=${daemon.api}`, ...command).then(() => true)
  let [slowest, answers] = [0, 0]
  for (; !(await Promise.race([work, setTimeout(5, false)])); answers++) slowest = Math.max(slowest, await ask())

  const turns = Array.from(
    daemon
      .output()
      .slice(printed)
      .matchAll(/^stall (\d+)$/gm),
    ([, ms]) => Number(ms),
  )
  const longest = turns.length > 0 ? Math.max(...turns) : 'at most 10'
  const verdict = `${slowest <= TARGET_MS ? 'met' : '**missed**'} ${TARGET_MS} ms`
  const cpu = `the longest turn took ${longest} ms of CPU, and ${turns.filter((ms) => ms > TARGET_MS).length} took over ${TARGET_MS}`
  return { seconds: slowest / 1000, note: `${verdict}; ${answers} answers; ${cpu}` }
}

function during(name: string, setup: Setup): Workload {
  return {
    name: `stall: the gateway's slowest answer during ${name}`,
    prepare: async (bench) => ({
      amount: 1,
      unit: 'answers',
      writes: true,
      run: (durability) => watch(bench, setup, durability),
    }),
  }
}

export const workloads: readonly Workload[] = [
  during('an add of 512 MiB', ({ inputs, scale }) => ['add', '-Q', inputs.file(512 * scale)]),
  during('an add of 50,000 files in one folder', ({ inputs, scale }) => ['add', '-rQ', inputs.flat(50_000 * scale)]),
  during('a load of 50,000 records', async ({ scale }, cli) => {
    const line = (_: unknown, n: number): string => `{"key":"key ${(n * 7919) % 1_000_003}","value":{"n":${n}}}\n`
    writeFileSync(join(cli.cwd, 'records.jsonl'), Array.from({ length: 50_000 * scale }, line).join(''))
    return ['db', 'load', await cli.text('db', 'create', 'loaded'), 'records.jsonl']
  }),
  during('a collection of 50,000 blocks among 60,000', async ({ inputs, scale }, cli) => {
    await cli.text('add', '-rQ', '--pin=false', inputs.flat(50_000 * scale))
    await cli.text('add', '-rQ', inputs.tree(10_000 * scale))
    return ['repo', 'gc', '--silent']
  }),
]
