import { releasedCheckout } from '../peers/released.ts'
import type { Workload } from './workload.ts'

/** The workload with the released commit as its only peer: once for each way of writing that it lists. */
export function besideRelease(workload: Workload): Workload[] {
  return (workload.besideRelease ?? []).map((durability) => ({
    name: durability === 'disk' ? `${workload.name}, flushed` : workload.name,
    long: workload.long,
    async prepare(bench) {
      const today = await workload.prepare({ ...bench, peers: false })
      const released = await workload.prepare({ ...bench, peers: false, checkout: releasedCheckout() })
      return {
        amount: today.amount,
        unit: today.unit,
        run: () => today.run(durability),
        peers: [{ name: 'the release', target: 1, run: () => released.run(durability) }],
      }
    },
  }))
}
