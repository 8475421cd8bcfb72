import { selfTimedScript } from '../measure.ts'
import type { Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/search-log.ts', import.meta.url)

export const workloads: Workload[] = [
  {
    name: 'build and search a search log of a million entries',
    memoryTarget: 200,
    long: true,
    async prepare(bench) {
      const amount = Math.round(1_000_000 * bench.scale)
      return {
        amount,
        unit: 'entries',
        run: (durability) => selfTimedScript(SCRIPT, [bench.directory(), String(amount), durability]),
      }
    },
  },
]
