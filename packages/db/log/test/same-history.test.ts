import { memoryBlockstore, memoryRepository } from '@hashloom/blockstore'
import type { Operation } from '@hashloom/interface'
import { Log } from '@hashloom/log'
import { openLog } from '@hashloom/log/stored'
import { events } from '@hashloom/stores'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { send, testIdentity, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

/** One writer with a log in memory, a bare stored log and a database. Every step is done to all three. */
async function writer(name: string, referencesCount: number) {
  const peer = await testPeer(await testIdentity(name))
  const db = await peer.open(events, 'history', { write: ['*'], referencesCount })
  const memory = new Log<Operation>(memoryBlockstore(), peer.identity, { id: db.address, referencesCount })
  const log = await openLog(memoryRepository(), { id: db.address, identity: peer.identity })
  onTestFinished(() => log.close())
  return {
    db,
    log,
    memory,
    async append(value: unknown): Promise<void> {
      const operation = { op: 'ADD', key: null, value }
      const { hash } = await memory.append(operation)
      expect([await db.add(value), ...(await log.append([operation], { referencesCount }))]).toEqual([hash, hash])
    },
    async merge(other): Promise<void> {
      await Promise.all([send(other.db, db), send(other, { log }), memory.join(other.memory)])
    },
    async compare(): Promise<void> {
      for (const stored of [log, db.log]) {
        expect(await stored.heads()).toEqual(memory.heads.map(({ hash }) => hash))
        expect((await collect(stored.byTime())).map(({ hash }) => hash)).toEqual(memory.values.map(({ hash }) => hash))
        expect((await stored.stat()).time).toBe(memory.clock.time)
      }
    },
  }
}

test('the log in memory and the stored log make the same history from the same operations', async () => {
  const step = fc.tuple(fc.nat(2), fc.option(fc.nat(2), { freq: 2 }))
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0, 2, 16),
      fc.array(step, { minLength: 20, maxLength: 40 }),
      async (refs, steps) => {
        // Two of them share a key, so that clocks tie and the hash has to decide.
        const writers = await Promise.all(['alice', 'alice', 'bob'].map((name) => writer(name, refs)))
        for (const [index, [who, from]] of steps.entries()) {
          await (from === null || from === who ? writers[who].append(index) : writers[who].merge(writers[from]))
          await writers[who].compare()
        }
      },
    ),
    { numRuns: 12 },
  )
})

test('both leave the same heads out of an entry when there are too many', async () => {
  const ours = await writer('alice', 16)
  for (let index = 0; index < 260; index++) {
    const other = await writer('bob', 16)
    await other.append(index)
    await ours.merge(other)
  }
  await ours.append('first')
  expect(ours.memory.heads.map(({ next }) => next.length)).toEqual([256, 0, 0, 0, 0])
  await ours.append('second')
  await ours.compare()
  expect(ours.memory.heads).toHaveLength(1)
})
