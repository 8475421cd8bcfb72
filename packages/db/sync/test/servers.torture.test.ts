import { expect, test } from 'vitest'
import { seededRandom } from '#testing/byte-mutations.ts'
import { effort } from '#testing/effort.ts'
import { connect, FAST, testNetwork, until, upTo, values } from './nodes.ts'

test.each(upTo(effort(1, 30)))(
  'servers that close each database at once converge through writes, cuts and reopening (run %i)',
  async (run) => {
    const random = seededRandom(`servers ${run}`)
    const pick = (count) => Math.floor(random() * count)
    const { node } = testNetwork()
    // The first three serve. The last has its databases only while it holds them open.
    const nodes = await Promise.all(upTo(4).map(() => node({ sync: { ...FAST, maxOpen: 0 } })))
    const open = (at, n, options) => nodes[at].eventlog(`db ${n}`, { write: ['*'], ...options })
    const written = upTo(5).map(() => [])
    for (const at of upTo(3)) {
      for (const n of upTo(5)) await (await open(at, n)).close()
      await nodes[at].databases.serve()
    }
    for (const step of upTo(effort(80, 400))) {
      const [at, other, n, kind] = [pick(4), pick(4), pick(5), random()]
      if (kind < 0.6) {
        const db = await open(at, n)
        await db.add(step)
        written[n].push(step)
        if (random() < 0.3) await new Promise((resolve) => setTimeout(resolve, pick(15)))
        await db.close()
      } else if (at === other) await new Promise((resolve) => setTimeout(resolve, pick(30)))
      else if (kind < 0.85) await connect(nodes[at], nodes[other])
      else await nodes[at].network.disconnect(nodes[other].network.id)
    }

    // Nobody asks from here on, and looking does not replicate.
    for (const at of upTo(3)) await connect(nodes[at], nodes[at + 1])
    await Promise.all(upTo(5).map((n) => open(3, n)))
    await until(async () => {
      for (const [at, n] of upTo(20).map((each) => [each % 4, each % 5])) {
        const db = await open(at, n, { sync: false })
        const found = await values(db).finally(() => db.close())
        expect(found.sort((a, b) => a - b)).toEqual(written[n])
      }
    })
    for (const at of upTo(3)) await until(async () => expect((await nodes[at].databases.syncSummary()).open).toBe(0))
  },
  600_000,
)
