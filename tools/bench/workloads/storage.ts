import { createHash } from 'node:crypto'
import { createReadStream, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createKubo } from '../../peers/kubo.ts'
import { bundleScript } from '../../testing/script.ts'
import { selfTimed, timeHashloom, timeProgram } from '../measure.ts'
import type { Bench, Contest, Sample, Workload } from '../workload.ts'

export const workloads: readonly Workload[] = [
  { name: 'CAR export of 512 MiB', memoryTarget: 150, prepare: carExport },
  { name: 'CAR import of 512 MiB', memoryTarget: 150, prepare: carImport },
  { name: 'collection of 1,000,000 blocks', memoryTarget: 300, long: true, prepare: collection },
]

async function added({ scale, inputs, directory }: Bench): Promise<{ repository: string; file: string; cid: string }> {
  const [repository, file] = [directory(), inputs.file(512 * scale)]
  const { result } = await timeHashloom(repository, ['add', '-Q', '--durability=process', file])
  return { repository, file, cid: result! }
}

async function carExport(bench: Bench): Promise<Contest> {
  const { repository, file, cid } = await added(bench)
  const kubo = createKubo()
  bench.defer(kubo.remove)
  kubo.text('add', '-Q', file)
  const args = ['dag', 'export', cid]

  /** The bytes are compared once, from a file. The timed runs write to nowhere, so that they measure no disk. */
  async function side(time: (output: string) => Promise<Sample>): Promise<() => Promise<Sample>> {
    const path = join(bench.directory(), 'out.car')
    await time(path)
    const hash = createHash('sha256')
    for await (const chunk of createReadStream(path)) hash.update(chunk)
    rmSync(path)
    const result = hash.digest('hex')
    return async () => ({ ...(await time('/dev/null')), result })
  }
  return {
    amount: 512 * bench.scale,
    unit: 'MiB',
    run: await side((output) => timeHashloom(repository, args, { output })),
    peers: [
      {
        name: 'Kubo',
        target: 3,
        run: await side((output) => timeProgram(kubo.program, args, { env: kubo.env, output })),
      },
    ],
  }
}

async function carImport(bench: Bench): Promise<Contest> {
  const { repository, cid } = await added(bench)
  const car = join(bench.directory(), 'in.car')
  await timeHashloom(repository, ['dag', 'export', cid], { output: car })
  const args = ['dag', 'import', '--stats', car]
  async function onKubo(): Promise<Sample> {
    const kubo = createKubo()
    bench.defer(kubo.remove)
    return timeProgram(kubo.program, args, { env: kubo.env })
  }
  return {
    amount: 512 * bench.scale,
    unit: 'MiB',
    writes: true,
    async run(durability) {
      // Kubo's repository is made before the clock starts too.
      const directory = bench.directory()
      await timeHashloom(directory, ['init'])
      return timeHashloom(directory, [...args, `--durability=${durability}`])
    },
    peers: [{ name: 'Kubo', target: 1.5, run: onKubo }],
  }
}

async function collection({ scale, directory }: Bench): Promise<Contest> {
  const script = await bundleScript(new URL('../scripts/collect.ts', import.meta.url))
  const amount = 1_000_000 * scale
  return {
    amount,
    unit: 'blocks',
    writes: true,
    async run(durability) {
      const repository = directory()
      await timeProgram(process.execPath, [script, 'fill', repository, String(amount)])
      return selfTimed(process.execPath, [script, 'run', repository, durability])
    },
  }
}
