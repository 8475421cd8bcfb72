import { createCli } from '../../testing/cli.ts'
import { seededBytes } from '../../testing/random.ts'
import { startCluster } from '../../torture/cluster.ts'
import { Client } from '../../torture/mixed-load.ts'
import type { Sample, Workload } from '../workload.ts'

const CLIENTS = 16

async function load(api: string, label: string, operations: number): Promise<Sample> {
  const start = performance.now()
  const clients = Array.from({ length: CLIENTS }, async (_, index) => {
    let count = 0
    const random = (below: number): number => Buffer.from(seededBytes(4, `${index} ${count++}`)).readUInt32LE() % below
    const client = new Client(`${label}-${index}`, random)
    for (let done = 0; done < operations / CLIENTS; ) done += await client.step(api)
  })
  await Promise.all(clients)
  return { seconds: (performance.now() - start) / 1000 }
}

export const workloads: Workload[] = [
  {
    name: 'mixed load on PostgreSQL and S3',
    long: true,
    async prepare({ scale, defer }) {
      const amount = Math.ceil(4000 * scale)
      const create = ['db', 'create', 'load', '--type=keyvalue']
      const { api } = await startCluster({ size: 3, leaseTime: '1m' }, defer, (cli) => cli.text(...create))
      const cli = createCli()
      defer(() => cli.remove())
      await cli.text(...create)
      const onDisk = await cli.daemon()
      let runs = 0
      return {
        amount,
        unit: 'operations',
        run: () => load(api, `r${runs++}`, amount),
        peers: [{ name: 'one daemon on disk, flushed', run: () => load(onDisk.api, `r${runs++}`, amount) }],
      }
    },
  },
]
