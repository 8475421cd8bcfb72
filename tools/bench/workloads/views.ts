import { selfTimedScript } from '../measure.ts'
import type { Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/view.ts', import.meta.url)

export const workloads: readonly Workload[] = [
  {
    name: 'open a view of 1,000,000 keys and get one',
    long: true,
    prepare: async ({ scale, directory }) => ({
      amount: 200,
      unit: 'views',
      run: () => selfTimedScript(SCRIPT, [directory(), String(Math.ceil(1_000_000 * scale))]),
    }),
  },
]
