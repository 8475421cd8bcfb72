// Two machines that share a folder, beside Syncthing. Both programs flush, as they do by default.
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { startSyncthings } from '../../peers/syncthing.ts'
import { createCli } from '../../testing/cli.ts'
import { seededBytes } from '../../testing/random.ts'
import { timeProgram } from '../measure.ts'
import type { Bench, Contest, Sample, Workload } from '../workload.ts'

/** Two programs that are running, and have not yet been told to sync. */
interface Pair {
  readonly pids: readonly number[]
  share(): Promise<unknown>
  /** The bytes that the first has sent. */
  sent(): Promise<number>
}
type Start = (bench: Bench, from: string, to: string) => Promise<Pair>
type Measure = (pair: Pair, from: string, to: string) => Promise<Sample>

async function until(isDone: () => unknown, pause = 20): Promise<void> {
  for (const end = Date.now() + 1_800_000; !(await isDone()); await sleep(pause)) {
    if (Date.now() > end) throw new Error('the folders did not become equal')
  }
}

function hashloom(isPrivate: boolean): Start {
  return async ({ defer }, from, to) => {
    const [first, second] = [createCli(), createCli()]
    defer(() => Promise.all([first.remove(), second.remove()]))
    const daemons = await Promise.all([first.daemon(), second.daemon()])
    return {
      pids: daemons.map(({ pid }) => pid),
      async share() {
        if (isPrivate) return second.text('drive', 'join', await first.text('drive', 'share', from), to)
        const drive = `--drive=${await first.text('drive', 'mirror', from, '--detach')}`
        return second.text('drive', 'mirror', to, '--detach', drive, `--peer=${daemons[0].address}`)
      },
      sent: async () => (await first.json<{ TotalOut: number }>('stats', 'bw'))[0]!.TotalOut,
    }
  }
}

const syncthing: Start = async ({ defer, directory }, ...folders) => {
  const both = await startSyncthings(folders.map((folder) => ({ home: directory(), folder })))
  defer(() => Promise.all(both.map((each) => each.stop())))
  type Connections = { total: { outBytesTotal: number }; connections: Record<string, { connected: boolean }> }
  const look = (index: number): Promise<Connections> => both[index]!.rest('system/connections')
  const isConnected = ({ connections }: Connections): boolean => Object.values(connections).some((it) => it.connected)
  for (const index of [0, 1]) await until(() => look(index).then(isConnected, () => false))
  return {
    pids: both.map(({ pid }) => pid),
    share: () => Promise.all(both.map((each) => each.rest('config/folders/shared', 'PATCH', { paused: false }))),
    sent: async () => (await look(0)).total.outBytesTotal,
  }
}

/** Both programs rename a file into place when it is whole. */
async function firstSync(pair: Pair, from: string, to: string): Promise<Sample> {
  const waiting = fs.readdirSync(from, { recursive: true, encoding: 'utf8' })
  const start = performance.now()
  await pair.share()
  await until(() => {
    while (waiting.length > 0 && fs.existsSync(join(to, waiting.at(-1)!))) waiting.pop()
    return waiting.length === 0
  })
  const seconds = (performance.now() - start) / 1000
  await timeProgram('diff', ['-r', '--exclude=.stfolder', from, to])
  return { seconds }
}

/** The time from each of five saves until the other side has it. */
const saves: Measure = async (pair, from, to) => {
  await firstSync(pair, from, to)
  let seconds = 0
  for (let count = 0; count < 5; count++) {
    await sleep(2000)
    const start = performance.now()
    fs.writeFileSync(join(from, 'saved'), `version ${count}`)
    const path = join(to, 'saved')
    await until(() => fs.existsSync(path) && fs.readFileSync(path, 'utf8') === `version ${count}`, 5)
    seconds += (performance.now() - start) / 1000
  }
  return { seconds, note: `${Math.round(seconds * 200)} ms each` }
}

const overwrite: Measure = async (pair, from, to) => {
  await firstSync(pair, from, to)
  await sleep(2000)
  const [before, start, patch] = [await pair.sent(), performance.now(), seededBytes(1024, 'patch')]
  const middle = fs.statSync(join(from, 'large')).size / 2
  const writing = fs.openSync(join(from, 'large'), 'r+')
  fs.writeSync(writing, patch, 0, patch.length, middle)
  fs.closeSync(writing)
  await until(() => {
    // Syncthing removes the old file before it renames the new one.
    if (!fs.existsSync(join(to, 'large'))) return false
    const [reading, found] = [fs.openSync(join(to, 'large'), 'r'), Buffer.alloc(patch.length)]
    fs.readSync(reading, found, 0, found.length, middle)
    fs.closeSync(reading)
    return found.equals(patch)
  })
  const seconds = (performance.now() - start) / 1000
  return { seconds, note: `${(((await pair.sent()) - before) / 2 ** 20).toFixed(2)} MiB sent` }
}

/** Its seconds are the CPU time of the busier side in a minute. */
const idle: Measure = async (pair, from, to) => {
  await firstSync(pair, from, to)
  await sleep(30_000)
  const ticks = (pid: number): number => {
    const fields = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]!.split(' ')
    return Number(fields[11]) + Number(fields[12])
  }
  const before = pair.pids.map(ticks)
  await sleep(60_000)
  const seconds = Math.max(1, ...pair.pids.map((pid, index) => ticks(pid) - before[index]!)) / 100
  return { seconds, note: `${(seconds / 0.6).toFixed(2)}% of a core` }
}

interface Setting {
  readonly amount: number
  readonly unit: string
  fill(folder: string): void
  readonly target?: number
  readonly isPrivate?: boolean
}

function workload(name: string, measure: Measure, setting: (bench: Bench) => Setting): Workload {
  async function prepare(bench: Bench): Promise<Contest> {
    const { amount, unit, fill, target, isPrivate = true } = setting(bench)
    async function run(start: Start): Promise<Sample> {
      const [from, to] = [bench.directory(), bench.directory()]
      fill(from)
      return measure(await start(bench, from, to), from, to)
    }
    const peers = [{ name: 'Syncthing', ...(target && { target }), run: () => run(syncthing) }]
    return { amount, unit, run: () => run(hashloom(isPrivate)), peers }
  }
  return { name: `shared folder: ${name}`, long: true, prepare }
}

function small({ inputs, scale }: Bench, files: number): Setting {
  const amount = Math.round(files * scale)
  return { amount, unit: 'files', fill: (folder) => fs.cpSync(inputs.tree(amount), folder, { recursive: true }) }
}

function large({ inputs, scale }: Bench): Setting {
  const amount = 1024 * scale
  return { amount, unit: 'MiB', fill: (folder) => fs.copyFileSync(inputs.file(amount), join(folder, 'large')) }
}

export const workloads: Workload[] = [
  workload('first sync of 10,000 small files', firstSync, (bench) => ({ ...small(bench, 10_000), target: 1.5 })),
  workload('first sync of a 1 GiB file', firstSync, (bench) => ({ ...large(bench), target: 1 })),
  workload('a saved file appears', saves, (bench) => ({ ...small(bench, 1000), amount: 5, unit: 'saves' })),
  workload('1 KiB overwritten in 1 GiB, public', overwrite, (bench) => ({ ...large(bench), isPrivate: false })),
  workload('1 KiB overwritten in 1 GiB, private', overwrite, large),
  workload('idle with 100,000 files', idle, (bench) => ({ ...small(bench, 100_000), amount: 60, unit: 'seconds' })),
]
