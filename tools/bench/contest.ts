import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import type { Inputs } from './inputs.ts'
import type { Bench, Sample, Workload } from './workload.ts'

export interface Figure {
  readonly name: string
  readonly runs: number
  readonly amount: number
  /** The median run's. */
  readonly seconds: number
  /** The greatest of all runs. */
  readonly peakMiB: number | undefined
  readonly mappedMiB: number | undefined
  readonly note: string | undefined
}

export interface Outcome {
  readonly name: string
  readonly unit: string
  readonly memoryTarget: number | undefined
  readonly ours: Figure
  readonly flushed: Figure | undefined
  readonly peers: readonly (Figure & { readonly target: number | undefined })[]
}

export interface Settings {
  readonly scale: number
  readonly runs: number
  readonly inputs: Inputs
  readonly scratch: string
  /** False leaves the peers out, for tuning. */
  readonly peers: boolean
}

/** Runs all sides of a workload in turn, `runs` times over, so that a slow minute of the machine hits them alike. */
export async function runWorkload(workload: Workload, settings: Settings): Promise<Outcome> {
  const steps: (() => unknown)[] = []
  async function cleanUp(keep: number): Promise<void> {
    while (steps.length > keep) await steps.pop()!()
  }
  const bench: Bench = {
    scale: settings.scale,
    inputs: settings.inputs,
    checkout: root,
    peers: settings.peers,
    defer: (step) => void steps.push(step),
    directory() {
      const path = mkdtempSync(join(settings.scratch, 'run-'))
      steps.push(() => rmSync(path, { recursive: true, force: true }))
      return path
    },
  }
  try {
    const contest = await workload.prepare(bench)
    const { amount, unit } = contest
    const prepared = steps.length
    const side = (name: string, run: () => Promise<Sample>, ownAmount = amount) => ({
      name,
      run,
      amount: ownAmount,
      samples: [] as Sample[],
    })
    const ours = side('Hashloom', () => contest.run('process'))
    const flushed = contest.writes ? side('Hashloom, flushed', () => contest.run('disk')) : undefined
    const peers = (settings.peers ? (contest.peers ?? []) : []).map((peer) => ({
      ...side(peer.name, () => peer.run(), peer.amount),
      target: peer.target,
    }))
    const sides = [ours, ...(flushed ? [flushed] : []), ...peers]
    for (let round = 0; round < (workload.long ? 1 : settings.runs); round++) {
      // Each side takes its turn to go first.
      const first = round % sides.length
      for (const { run, samples } of [...sides.slice(first), ...sides.slice(0, first)]) {
        // Or one side would pay for writing out what the last one left in the page cache.
        spawnSync('sync', ['-f', settings.scratch])
        samples.push(await run())
        await cleanUp(prepared)
      }
    }
    checkResults(sides.filter((each) => each.amount === amount))
    return {
      name: workload.name,
      unit,
      memoryTarget: workload.memoryTarget,
      ours: figure(ours),
      flushed: flushed && figure(flushed),
      peers: peers.map((peer) => ({ ...figure(peer), target: peer.target })),
    }
  } finally {
    await cleanUp(0)
  }
}

interface Measured {
  readonly name: string
  readonly amount: number
  readonly samples: readonly Sample[]
}

function checkResults(sides: readonly Measured[]): void {
  const results = sides.flatMap(({ name, samples }) =>
    samples.flatMap(({ result }) => (result === undefined ? [] : [{ name, result }])),
  )
  const other = results.find(({ result }) => result !== results[0]!.result)
  if (other === undefined) return
  const shown = [results[0]!, other].map(({ name, result }) => `${name} gave ${result.slice(0, 200)}`)
  throw new Error(`the results differ: ${shown.join(', and ')}`)
}

function figure({ name, amount, samples }: Measured): Figure {
  const { seconds, note } = samples.toSorted((a, b) => a.seconds - b.seconds)[samples.length >> 1]!
  const greatest = (key: 'peakMiB' | 'mappedMiB'): number | undefined =>
    Math.max(...samples.map((sample) => sample[key] ?? 0)) || undefined
  return {
    name,
    runs: samples.length,
    amount,
    seconds,
    note,
    peakMiB: greatest('peakMiB'),
    mappedMiB: greatest('mappedMiB'),
  }
}
