import { setTimeout } from 'node:timers/promises'
import { pinningService, unkeptBlocks } from '@hashloom/pins'
import { openPostgresRepository } from '@hashloom/store-postgres'
import { s3Objects } from '@hashloom/store-s3/objects'
import { inParallel } from '@hashloom/tasks'
import { CID } from 'multiformats/cid'
import { expect, onTestFinished, test } from 'vitest'
import { effort, torture } from '#testing/effort.ts'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { startCluster } from './cluster.ts'
import { Client, call, check, Failed } from './mixed-load.ts'

const LEASE_MS = 2000
const PATIENT = { timeout: 120_000, interval: 200 }

function randomFor(label) {
  let count = 0
  return (below) => Buffer.from(seededBytes(4, `${label} ${count++}`)).readUInt32LE() % below
}

test(
  'three daemons lose no acknowledged write while they are killed and paused, and the servers restart',
  async () => {
    let token
    const cluster = await startCluster({ size: 3, leaseTime: `${LEASE_MS}ms` }, onTestFinished, async (cli) => {
      await cli.text('db', 'create', 'load', '--type=keyvalue')
      await cli.run(['files', 'write', '--create', '/moved'], { input: 'from the disk' })
      await cli.text('pinning', 'set', 'team')
      token = await cli.text('pinning', 'token', 'team')
    })
    const { api, members, postgres, s3 } = cluster
    const collectOn = (url) => call(url, 'v0/repo/gc?silent=true')
    const unlessFailed = (error) => (error instanceof Failed ? setTimeout(50, 0) : Promise.reject(error))
    const ready = () => Promise.all(members.map(async ({ daemon }) => (await fetch(`${daemon.api}/ready`)).status))
    const recovered = () => expect.poll(ready, PATIENT).toEqual([200, 200, 200])
    const clients = Array.from({ length: effort(6, 64) }, (_, n) => new Client(`c${n}`, randomFor(n)))
    const remote = pinningService({ endpoint: cluster.pinning, key: token })
    const requests = []
    const start = Date.now()
    let [operations, running] = [0, true]
    const work = Promise.all([
      ...clients.map(async (client) => {
        while (running) {
          const done = await client.step(api).catch(unlessFailed)
          operations += done
        }
      }),
      (async () => {
        for (; running; await setTimeout(effort(500, 10_000))) await collectOn(api).catch(unlessFailed)
      })(),
    ]).finally(() => (running = false))
    work.catch(() => {})
    async function progress() {
      const goal = operations + effort(40, 2000)
      while (running && operations < goal) await setTimeout(50)
    }

    for (
      let round = 0;
      round === 0 || (torture && running && (operations < 100_000 || Date.now() - start < 600_000));
      round++
    ) {
      const [killed, paused, other] = [0, 1, 2].map((n) => members[(round + n) % 3])
      await progress()
      const { Hash } = JSON.parse(await call(other.daemon.api, 'v0/add', seededBytes(600_000, round)))
      requests.push(await remote.add(CID.parse(Hash)))
      process.kill(killed.daemon.pid, 'SIGKILL')
      await killed.daemon.exited
      await killed.start()
      await progress()
      process.kill(paused.daemon.pid, 'SIGSTOP')
      await setTimeout(LEASE_MS + 200)
      await collectOn(other.daemon.api).finally(() => process.kill(paused.daemon.pid, 'SIGCONT'))
      await progress()
      await postgres.crash()
      expect(await ready()).toEqual([503, 503, 503])
      await postgres.start()
      await recovered()
      await progress()
      await s3.restart()
      await recovered()
      await progress()
    }
    running = false
    await work
    const promised = clients.flatMap((client) => client.promised)
    console.log(
      `${operations} operations in ${Math.round((Date.now() - start) / 1000)} s; ${promised.length} writes stand`,
    )

    for (const request of requests) await remote.wait(request, { interval: 200 })
    await setTimeout(LEASE_MS)
    await collectOn(api)
    for (const { daemon } of members) {
      expect(String(await call(daemon.api, 'v0/files/read?arg=/moved'))).toBe('from the disk')
      await inParallel(promised, (each) => check(daemon.api, each))
    }
    expect(promised.length).toBeGreaterThan(20)

    let objects
    const repository = await openPostgresRepository({
      url: postgres.url,
      objects(prefix) {
        objects = s3Objects({ ...s3, credentials: s3.reader, prefix })
        return objects
      },
    })
    onTestFinished(repository.close)
    expect(await collect(unkeptBlocks(repository))).toEqual([])
    let [live, stored] = [0, 0]
    await inParallel(repository.blocks.cids(), async (cid) => {
      const { length } = await repository.blocks.get(cid)
      live += length
    })
    const { default: pg } = await import('pg')
    const database = new pg.Client(postgres.url)
    await database.connect()
    const { rows } = await database.query('SELECT id, size FROM hashloom.packs').finally(() => database.end())
    for (const { size } of rows) stored += size
    expect((await collect(objects.names())).sort()).toEqual([...rows.map(({ id }) => id), 'repository'].sort())
    expect(stored * 0.9).toBeLessThanOrEqual(live)
  },
  effort(400_000, 7_200_000),
)
