import { memoryRepository } from '@hashloom/blockstore'
import type { Repository } from '@hashloom/interface'
import { keyvalue } from '@hashloom/stores'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { indexProblems, send, testPeer } from '#testing/databases.ts'
import { countingRepository, overriding } from '#testing/reads.ts'
import { collect } from '#testing/streams.ts'

const name = (n: number): string => String(n).padStart(4, '0')
const upTo = (count: number): number[] => Array.from({ length: count }, (_, n) => n)

async function rowsForFirstKey(order: readonly number[], reverse: boolean): Promise<number> {
  const { repository, reads } = countingRepository(memoryRepository())
  const db = await (await testPeer('alice', { repository })).open(keyvalue, 'db')
  const kept = reverse ? '!' : 'z'
  await db.putMany([...order.map(name), kept].map((key) => [key, 0]))
  await Promise.all(order.map((n) => db.del(name(n))))
  const before = reads.rows
  expect(await collect(db.iterator({ limit: 1, reverse }))).toMatchObject([{ key: kept }])
  return reads.rows - before
}

test.each([
  ['upwards', false, upTo],
  ['downwards', true, (count: number) => upTo(count).reverse()],
  ['here and there', false, (count: number) => upTo(count).map((n) => (n * 37) % count)],
] as const)('the first key costs the same behind 30 and 300 that were deleted %s', async (_, reverse, order) => {
  expect(await rowsForFirstKey(order(300), reverse)).toBe(await rowsForFirstKey(order(30), reverse))
})

test('after any runs of puts, deletions and a revocation, a scan gives what single reads give', async () => {
  const run = fc.record({ own: fc.boolean(), put: fc.boolean(), from: fc.nat(59), length: fc.constantFrom(1, 2, 40) })
  await fc.assert(
    fc.asyncProperty(fc.array(run, { minLength: 3, maxLength: 8 }), fc.nat(59), async (runs, bound) => {
      const [owner, guest] = [await testPeer('owner'), await testPeer('guest')]
      const options = { access: 'capabilities', write: [owner.id] }
      const [db, other] = [await owner.open(keyvalue, 'db', options), await guest.open(keyvalue, 'db', options)]
      const apart = await (await testPeer('owner')).open(keyvalue, 'db', options)
      await db.access.grant('write', guest.id)
      for (const to of [other, apart]) await send(db, to)
      const check = async (): Promise<void> => {
        const present = []
        for (const key of upTo(100).map(name)) if (await db.has(key)) present.push(key)
        const keys = async (range: object) => (await collect(db.iterator(range))).map(({ key }) => key)
        expect(await keys({})).toEqual(present)
        expect(await keys({ gt: name(bound), reverse: true })).toEqual(present.filter((k) => k > name(bound)).reverse())
      }
      for (const { own, put, from, length } of runs) {
        const writer = own ? db : other
        await Promise.all(upTo(length).map((n) => (put ? writer.put(name(from + n), n) : writer.del(name(from + n)))))
        await send(other, db)
        await check()
      }
      await apart.access.revoke('write', guest.id)
      await send(apart, db)
      await check()
      expect(await indexProblems(owner)).toEqual([])
    }),
    { numRuns: 12 },
  )
})

test('a key shows that a release without gaps has written among deleted ones', async () => {
  const peer = await testPeer()
  const db = await peer.open(keyvalue, 'db')
  await Promise.all(upTo(40).map((n) => db.del(name(n))))
  const { repository } = peer
  const commit: Repository['commit'] = (given) =>
    repository.commit({ ...given, changes: given.changes.filter(({ key }) => !/\/i\d+:g/.test(key)) })
  const earlier = await testPeer('alice', { repository: overriding(repository, { commit }) })
  await (await earlier.open(keyvalue, 'db')).put(name(30), 1)
  expect(await db.all()).toMatchObject([{ key: name(30) }])
  await db.del(name(41))
  expect(await db.all()).toMatchObject([{ key: name(30) }])
})
