import { join } from 'node:path'
import { createKubo } from '../../peers/kubo.ts'
import { timeHashloom, timeProgram } from '../measure.ts'
import type { Bench, Contest, Workload } from '../workload.ts'

export const workloads: readonly Workload[] = [
  { name: 'moving in a Kubo repository of 100,000 blocks', prepare: moveIn },
]

const BLOCK = 4096

/** The peer imports and pins the same blocks from a CAR, which is the other way to move them. */
async function moveIn({ scale, inputs, directory, defer }: Bench): Promise<Contest> {
  const mebibytes = Math.ceil((100_000 * scale * BLOCK) / 2 ** 20)
  const source = createKubo()
  defer(source.remove)
  const root = source.text('add', '-Q', `--chunker=size-${BLOCK}`, inputs.file(mebibytes))
  const car = join(directory(), 'in.car')
  await timeProgram(source.program, ['dag', 'export', '--progress=false', root], { env: source.env, output: car })
  const pinned = ['pin', 'ls', '--type=recursive', root]

  return {
    amount: source.text('refs', 'local').split('\n').length,
    unit: 'blocks',
    writes: true,
    async run(durability) {
      const target = directory()
      const sample = await timeHashloom(target, ['repo', 'import-kubo', `--durability=${durability}`, source.directory])
      return { ...sample, result: (await timeHashloom(target, pinned)).result }
    },
    peers: [
      {
        name: 'Kubo, from a CAR',
        target: 1,
        async run() {
          const kubo = createKubo()
          defer(kubo.remove)
          const sample = await timeProgram(kubo.program, ['dag', 'import', car], { env: kubo.env })
          return { ...sample, result: kubo.text(...pinned) }
        },
      },
    ],
  }
}
