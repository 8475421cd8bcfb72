import type { Durability } from '@hashloom/interface'
import { selfTimedScript } from '../measure.ts'
import type { Bench, Contest, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/attachment.ts', import.meta.url)

export const workloads: readonly Workload[] = [
  { name: 'add and read a 512 MiB attachment', memoryTarget: 150, prepare: attachment },
]

async function attachment({ scale, inputs, directory }: Bench): Promise<Contest> {
  const amount = 512 * scale
  const file = inputs.file(amount)
  const run = (side: string, durability: Durability) => selfTimedScript(SCRIPT, [side, directory(), durability, file])
  return {
    amount,
    unit: 'MiB',
    writes: true,
    run: (durability) => run('private', durability),
    peers: [{ name: 'the same file unencrypted', target: 0.5, run: () => run('plain', 'process') }],
  }
}
