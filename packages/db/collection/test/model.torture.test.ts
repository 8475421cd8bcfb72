import { collection } from '@hashloom/collection'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { blocksOf, indexProblems, send, testPeer } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { collect } from '#testing/streams.ts'
import { fold } from '../src/merge/apply.ts'
import { reduceEdits } from '../src/merge/reduce.ts'
import { expectModel, KEYS, transact, writes } from './histories.ts'
import type { Event } from './model.ts'

/** Who writes, how far its clock is off, whom it hears from first, and how much of their news arrives. */
const turn = fc.record({ writer: fc.nat(4), skew: fc.nat(3), from: fc.nat(7), share: fc.nat(6), writes })

test('2 to 5 writers agree with the model after every entry, in any order of arrival, and after compaction', async () => {
  const peers = await Promise.all(['a', 'b', 'c', 'd', 'e'].map((name) => testPeer(name, { storeTypes: [collection] })))
  let run = 0
  let dropped = 0
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 5 }),
      fc.array(turn, { minLength: 12, maxLength: 30 }),
      async (count, turns) => {
        const name = `db ${run++}`
        const options = { write: ['*'], indexes: { labels: 'labels' } }
        const dbs = await Promise.all(peers.slice(0, count).map((peer) => peer.open(collection, name, options)))
        const known = dbs.map(() => new Set<Event>())
        const eventsOf = new Map<string, Event[]>()
        const clocks = dbs.map(() => 0)

        async function hear(to: number, from: number, most: number) {
          const blocks = await collect(dbs[from]!.log.blocksSince(await dbs[to]!.heads()))
          for (const { kind, hash, bytes } of blocks) {
            const { applied } = await dbs[to]!.log.ingest([bytes])
            if (kind === 'identity' || applied === 0) continue
            for (const event of eventsOf.get(hash)!) known[to]!.add(event)
            await expectModel(dbs[to]!, known[to]!)
            if (--most === 0) break
          }
        }

        const sealable: string[][] = []
        for (const [step, turn] of turns.entries()) {
          const writer = turn.writer % count
          if (turn.from < count) await hear(writer, turn.from, turn.share)
          clocks[writer] = Math.max(clocks[writer]! + 10, 1e12 + (step + turn.skew * 3) * 10 + writer)
          const events = await transact(dbs[writer]!, known[writer]!, writer, clocks[writer], turn.writes)
          const heads = await dbs[writer]!.heads()
          if (events.length > 0) eventsOf.set(heads[0]!, events)
          for (const event of events) known[writer]!.add(event)
          await expectModel(dbs[writer]!, known[writer]!)
          if (step % 5 === 4) sealable.push(await collect(dbs[writer]!.log.since([])))
        }

        for (let from = 1; from < count; from++) await hear(0, from, -1)
        const all = await dbs[0]!.all()
        await dbs[1]!.log.ingest((await blocksOf(dbs[0]!)).reverse())
        for (const db of dbs) {
          await send(dbs[0]!, db)
          expect(await db.all()).toEqual(all)
        }

        // Whatever a replica has compacted, the entries that it had not seen then lead to the same state.
        const entries = await Promise.all([...eventsOf.keys()].map((hash) => dbs[0]!.entry(hash)))
        for (const key of KEYS) {
          const versions = entries
            .flatMap(({ hash, clock, operation }) => {
              const edits = operation.value.edits.filter((edit) => edit.key === key)
              const order = `${String(clock.time).padStart(4)}${clock.id}`
              return edits.length > 0
                ? [{ hash, order, operation: { ...operation, value: { ...operation.value, edits } } }]
                : []
            })
            .sort((a, b) => (a.order < b.order ? -1 : 1))
          for (const sealed of sealable) {
            const kept = reduceEdits(versions.filter(({ hash }) => sealed.includes(hash)))
            const rest = versions.filter((version) => kept.includes(version) || !sealed.includes(version.hash))
            expect(fold(key, rest)).toEqual(fold(key, versions))
            expect(reduceEdits(rest)).toEqual(reduceEdits(versions))
            dropped += versions.length - rest.length
          }
        }
        expect(await indexProblems(peers[1]!)).toEqual([])
        await Promise.all(dbs.map((db) => db.drop()))
      },
    ),
    { numRuns: effort(8, 1500) },
  )
  expect(dropped).toBeGreaterThan(50)
})
