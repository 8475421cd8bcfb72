import { createNode } from '@hashloom/node'
import { openPostgresRepository } from '@hashloom/store-postgres'
import { s3Objects } from '@hashloom/store-s3/objects'
import pg from 'pg'
import { startPostgres } from '../../peers/postgres.ts'
import { startSeaweed } from '../../peers/seaweedfs.ts'
import { createCli } from '../../testing/cli.ts'
import { seededBytes } from '../../testing/random.ts'
import { startCluster } from '../../torture/cluster.ts'
import { Client } from '../../torture/mixed-load.ts'
import type { Bench, Sample, Workload } from '../workload.ts'

const CLIENTS = 64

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

/** The figures from which docs/cluster.md works out where this store ends. */
async function cost(bench: Bench, files: number): Promise<Sample> {
  const [postgres, s3] = await Promise.all([startPostgres(), startSeaweed()])
  bench.defer(() => Promise.all([postgres.stop(), s3.stop()]))
  let requests = 0
  function send(url: string | URL | Request, init?: RequestInit): Promise<Response> {
    requests++
    return fetch(url, init)
  }
  const repository = await openPostgresRepository({
    url: postgres.url,
    objects: (prefix) => s3Objects({ ...s3, credentials: s3.writer, prefix, fetch: send }),
  })
  const node = await createNode({ repository, passphrase: 'for a benchmark' })
  const client = new pg.Client(postgres.url)
  await client.connect()
  try {
    function* entries(): Generator<{ path: string; content: Uint8Array }> {
      for (let index = 0; index < files; index++) {
        const name = String(index).padStart(9, '0')
        yield { path: `top/${name.slice(0, -2)}/${name}`, content: seededBytes(4096, name) }
      }
    }
    const start = performance.now()
    for await (const _ of node.addAll(entries()));
    const [added, writes] = [performance.now(), requests]
    const { rows } = await client.query(
      "SELECT count(*), pg_total_relation_size('hashloom.blocks') AS size FROM hashloom.blocks",
    )
    const collecting = performance.now()
    await node.gc()
    const rate = Math.round((1000 * rows[0].count) / (performance.now() - collecting))
    const note = `${Math.round(rows[0].size / rows[0].count)} bytes a row; ${writes} requests; a collection visits ${rate} blocks/s with ${requests - writes} requests`
    return { seconds: (added - start) / 1000, note }
  } finally {
    await client.end()
    await node.close().finally(repository.close)
  }
}

export const workloads: Workload[] = [
  {
    name: 'add 100,000 files of 4 KiB to PostgreSQL and S3',
    long: true,
    async prepare(bench) {
      const amount = Math.round(100_000 * bench.scale)
      return { amount, unit: 'files', run: () => cost(bench, amount) }
    },
  },
  {
    name: 'mixed load on PostgreSQL and S3',
    long: true,
    async prepare({ scale, defer }) {
      const amount = Math.ceil(8000 * scale)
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
