import { collection } from '@hashloom/collection'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { indexProblems } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { expectModel, transact, writes } from '../../packages/db/collection/test/histories.ts'
import type { Event } from '../../packages/db/collection/test/model.ts'
import { sealers, tell } from '../../packages/db/members/test/sealing.ts'

const turn = fc.record({ writer: fc.nat(4), skew: fc.nat(3), from: fc.nat(7), seals: fc.nat(4), writes })

test('2 to 5 members who seal side by side, and write while others have sealed, agree with the model', async () => {
  let dropped = 0
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 5 }),
      fc.array(turn, { minLength: 20, maxLength: 30 }),
      async (count, turns) => {
        const options = { type: collection, indexes: { labels: 'labels' } }
        const roles = ['b', 'c', 'd', 'e'].slice(0, count - 1).map((name) => [name, { role: 'owner', ...options }])
        const replicas = Object.values(await sealers(Object.fromEntries(roles), options))
        const known = replicas.map(() => new Set<Event>())
        const clocks = replicas.map(() => 0)
        const written: string[] = []

        async function hear(to: number, from: number) {
          await tell(replicas[from], replicas[to])
          for (const event of known[from]) known[to].add(event)
          await expectModel(replicas[to].db, known[to])
        }

        for (const [step, turn] of turns.entries()) {
          const writer = turn.writer % count
          const { db } = replicas[writer]
          if (turn.from < count && turn.from !== writer) await hear(writer, turn.from)
          clocks[writer] = Math.max(clocks[writer] + 10, 1e12 + (step + turn.skew * 3) * 10 + writer)
          for (const event of await transact(db, known[writer], writer, clocks[writer], turn.writes))
            known[writer].add(event)
          written.push(...(await db.heads()))
          if (turn.seals === 0) await db.compact()
          await expectModel(db, known[writer])
        }

        for (let from = 1; from < count; from++) await hear(0, from)
        for (let to = 1; to < count; to++) await hear(to, 0)
        for (const { db, peer, errors } of replicas) {
          expect([await db.all(), await indexProblems(peer), errors]).toEqual([await replicas[0].db.all(), [], []])
        }
        for (const hash of written) if (await replicas[0].db.dropped(hash)) dropped++
        await Promise.all(replicas.map(({ peer }) => peer.databases.close()))
      },
    ),
    { numRuns: effort(5, 500), endOnFailure: true },
  )
  expect(dropped).toBeGreaterThan(20)
})
