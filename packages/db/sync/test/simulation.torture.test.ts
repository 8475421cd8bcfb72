import { memoryRepository } from '@hashloom/blockstore'
import { keyvalue } from '@hashloom/stores'
import { createReplicator } from '@hashloom/sync'
import { expect, onTestFinished, test, vi } from 'vitest'
import { seededRandom } from '#testing/byte-mutations.ts'
import { testPeer } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { seed } from '#testing/random.ts'
import { simulatedNetwork } from './simulation.ts'

const REPLICAS = 50
const upTo = (count) => Array.from({ length: count }, (_, index) => index)

test.each(upTo(effort(1, 5)))(
  '50 replicas converge through loss, duplication, reordering, partitions and restarts (run %i)',
  async (run) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
    onTestFinished(() => void vi.useRealTimers())
    const random = seededRandom(`${seed} ${run}`)
    const pick = (count) => Math.floor(random() * count)
    const network = simulatedNetwork(random)
    /** Lets simulated time pass until `promise` is settled. */
    async function during(promise) {
      let done = false
      const settled = promise.finally(() => {
        done = true
      })
      while (!done) await vi.advanceTimersByTimeAsync(20)
      return settled
    }

    async function start(id, repository = memoryRepository()) {
      // One in four has only pubsub and blocks.
      const { stop, ...parts } = network.start(`r${id}`, repository.blocks, id % 4 !== 0)
      const replicator = createReplicator({ ...parts, announceInterval: 5000 })
      const peer = await testPeer(`writer ${id % 7}`, { repository, replicator })
      return { id, peer, stop, db: await peer.open(keyvalue, 'simulated', { write: ['*'] }) }
    }
    const replicas = await Promise.all(upTo(REPLICAS).map((id) => start(id)))
    const edges = [
      ...upTo(REPLICAS).map((id) => [id, (id + 1) % REPLICAS]),
      ...upTo(15).map(() => [pick(REPLICAS), pick(REPLICAS)]),
    ]
    let sides = upTo(REPLICAS).map(() => 0)
    const wire = () => {
      for (const [a, b] of edges) network[sides[a] === sides[b] ? 'link' : 'unlink'](`r${a}`, `r${b}`)
    }
    wire()

    const written = []
    for (const step of upTo(effort(24, 100))) {
      const [key, value] = [`key ${pick(8)}`, step]
      const { db } = replicas[pick(REPLICAS)]
      const hash = await db.put(key, value)
      written.push({ key, value, ...(await db.log.get(hash)).clock, hash })
      if (step % 8 === 3) {
        const [count, turn] = [1 + pick(4), pick(REPLICAS)]
        sides = sides.map((_, id) => Math.floor((((id + turn) % REPLICAS) * count) / REPLICAS))
      }
      if (step % 3 === 0) {
        const { id, peer, stop } = replicas[pick(REPLICAS)]
        stop()
        await during(peer.databases.close())
        replicas[id] = await start(id, peer.repository)
      }
      wire()
      await vi.advanceTimersByTimeAsync(pick(200))
    }
    const lengths = () => Promise.all(replicas.map(async ({ db }) => (await db.log.stat()).length))
    expect(new Set(await lengths()).size).toBeGreaterThan(1)
    expect(Object.values(network.faults)).not.toContain(0)

    network.faulty = false
    sides.fill(0)
    wire()
    for (let seconds = 0; seconds < 300 && (await lengths()).some((length) => length < written.length); seconds++) {
      await vi.advanceTimersByTimeAsync(1000)
    }
    const place = ({ time, id, hash }) => `${String(time).padStart(6)} ${id} ${hash}`
    written.sort((a, b) => (place(a) < place(b) ? -1 : 1))
    const model = Object.fromEntries(written.map(({ key, value }) => [key, value]))
    expect(await lengths()).toEqual(replicas.map(() => written.length))
    for (const { db } of replicas) {
      expect(Object.fromEntries((await db.all()).map(({ key, value }) => [key, value]))).toEqual(model)
      expect(await db.heads()).toEqual(await replicas[0].db.heads())
    }
    await during(replicas[0].db.synced())
    await during(Promise.all(replicas.map(({ peer }) => peer.databases.close())))
    await vi.advanceTimersByTimeAsync(1000)
    expect(vi.getTimerCount()).toBe(0)
  },
  600_000,
)
