import { fork } from 'node:child_process'
import { once } from 'node:events'
import { cpSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { bundleScript } from '../../testing/script.ts'
import { type MemoryPeaks, timeProgram } from '../measure.ts'
import type { Bench, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/many-databases.ts', import.meta.url)
/** Long enough for the logs that were opened to be closed, and for the garbage to be collected. */
const SETTLE_SECONDS = 20
const IDLE_SECONDS = 20

type Ask = <Answer = number>(...request: unknown[]) => Promise<Answer>

async function start(bench: Bench, template: string, args: readonly (string | number)[]): Promise<Ask> {
  const directory = bench.directory()
  cpSync(template, directory, { recursive: true })
  const child = fork(await bundleScript(SCRIPT), [directory, ...args.map(String)], { execArgv: [] })
  const exited = once(child, 'exit')
  bench.defer(() => {
    if (child.connected) child.disconnect()
    return exited
  })
  const next = async () =>
    (await Promise.race([once(child, 'message'), exited.then(() => Promise.reject(new Error('a node has exited')))]))[0]
  await next()
  return async (...request) => {
    child.send(request)
    return (await next())[0]
  }
}

/** `served` is a node after `databases.serve()`, and `open` one whose program holds a handle of each. */
function meeting(name: string, role: 'served' | 'open'): Workload {
  return {
    name,
    long: true,
    memoryTarget: 400,
    async prepare(bench) {
      const amount = Math.ceil(10_000 * bench.scale)
      const each = Math.ceil(amount / 200)
      const template = bench.directory()
      await timeProgram(process.execPath, [await bundleScript(SCRIPT), template, 'make', String(amount)])
      return {
        amount,
        unit: 'databases',
        async run() {
          const firsts = [Math.floor(amount / 2), amount - each]
          const sides = await Promise.all(firsts.map((first) => start(bench, template, [role, amount, first, each])))
          const both = <Answer = number>(name: string) => Promise.all(sides.map((ask) => ask<Answer>(name)))
          const cpuSince = async (before: number[]) =>
            Math.max(...(await both('cpu')).map((now, side) => now - before[side]!))
          const [changes, address, before] = [await both('changes'), await sides[0]!('address'), await both('cpu')]

          const began = performance.now()
          await sides[1]!('connect', address)
          await Promise.all(sides.map((ask, side) => ask('reach', changes[1 - side])))
          const seconds = (performance.now() - began) / 1000
          const [cpu, sent] = [await cpuSince(before), (await both('sent')).reduce((sum, bytes) => sum + bytes)]

          await sleep(SETTLE_SECONDS * 1000)
          const peakMiB = Math.max(...(await both<MemoryPeaks>('memory')).map((peaks) => peaks.peakMiB))
          const resting = await both('cpu')
          await sleep(IDLE_SECONDS * 1000)
          const idle = (100 * (await cpuSince(resting))) / IDLE_SECONDS
          const note = `${2 * each} differ; ${cpu.toFixed(1)} s of CPU, ${Math.round(sent / 1024)} KiB sent; then idle at ${idle.toFixed(2)}% of a core`
          return { seconds, peakMiB, note }
        },
      }
    },
  }
}

export const workloads: Workload[] = [
  meeting('sync: two servers meet with many databases', 'served'),
  meeting('sync: two programs meet with many databases open', 'open'),
]
