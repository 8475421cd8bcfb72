import { selfTimedScript, timeHashloom } from '../measure.ts'
import type { Bench, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/drive-change.ts', import.meta.url)
const FILES = 100_000

/** One folder holds them all, which is the hardest case for the tree. */
function push(bench: Bench, repository: string, durability = 'process'): Promise<Sample> {
  const folder = bench.inputs.flat(Math.round(FILES * bench.scale))
  return timeHashloom(repository, [
    'drive',
    'push',
    folder,
    '--drive=bench',
    '--create',
    '--quiet',
    `--durability=${durability}`,
  ])
}

export const workloads: Workload[] = [
  {
    name: 'drive: first push of 100,000 files',
    memoryTarget: 250,
    long: true,
    prepare: async (bench) => ({
      amount: FILES * bench.scale,
      unit: 'files',
      writes: true,
      run: (durability) => push(bench, bench.directory(), durability),
    }),
  },
  {
    name: 'drive: push of 100,000 files with nothing changed',
    long: true,
    async prepare(bench) {
      const repository = bench.directory()
      await push(bench, repository)
      return { amount: FILES * bench.scale, unit: 'files', run: () => push(bench, repository) }
    },
  },
  {
    name: 'drive: one changed file among 100,000 to a new root',
    long: true,
    async prepare(bench) {
      const repository = bench.directory()
      await push(bench, repository)
      const args = [repository, 'bench', String(Math.round(FILES * bench.scale)), '200']
      return {
        amount: 200,
        unit: 'changes',
        writes: true,
        run: (durability) => selfTimedScript(SCRIPT, [...args, durability]),
      }
    },
  },
]
