import { memoryRepository } from '@hashloom/blockstore'
import { passwordCipher } from '@hashloom/identity'
import type { Repository } from '@hashloom/interface'
import { keptRecords } from '@hashloom/repository'
import { counter, keyvalue } from '@hashloom/stores'
import { expect, test } from 'vitest'
import { indexProblems, send, testPeer } from '#testing/databases.ts'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'

const access = 'capabilities'
const plain = { rowFormat: undefined }

async function rowBytes({ datastore }: Repository): Promise<number> {
  return (await collect(datastore.range({ prefix: 'db/' }))).reduce(
    (sum, row) => sum + row.key.length + row.value.length,
    0,
  )
}

/** All that the rows of the log and the index say, by every way of asking. */
async function answers(db) {
  const hashes = await collect<string>(db.log.since([]))
  const [some, other] = [hashes[hashes.length >> 1]!, hashes[hashes.length >> 2]!]
  return {
    hashes,
    all: await db.all(),
    heads: await db.heads(),
    since: await collect(db.log.since([some])),
    ancestors: await Promise.all(hashes.map((hash) => db.log.isAncestor(hash, some))),
    byTime: await collect(db.log.byTime({ from: 5, to: 40, reverse: true, limit: 30 })),
    between: (await collect(db.log.iterator({ gt: other, lte: some }))).map(({ hash }) => hash),
    history: await collect(db.history('k1')),
    past: await db.at([some]).all(),
  }
}

test('compact rows answer as plain ones do, in less than half the space', async () => {
  const dice = [...seededBytes(1000, 'rows')]
  const writers = await Promise.all(['alice', 'bob', 'carol'].map((name) => testPeer(name)))
  const options = { access, write: writers.map(({ id }) => id) }
  const dbs = await Promise.all(writers.map((peer) => peer.open(keyvalue, 'db', options)))
  const peers = [await testPeer('compact'), await testPeer('plain', plain)]
  const followers = await Promise.all(peers.map((peer) => peer.open(keyvalue, 'db', options)))
  for (let step = 0; step < 150; step++) {
    const [db, key, act] = [dbs[dice.pop()! % 3]!, `k${dice.pop()! % 20}`, dice.pop()! % 8]
    if (act === 0) await send(dbs[dice.pop()! % 3]!, db)
    await (act === 1 ? db.del(key) : db.put(key, step))
    for (const follower of followers) await send(db, follower)
  }
  expect(await answers(followers[0])).toEqual(await answers(followers[1]))
  expect(await indexProblems(peers[0]!)).toEqual([])
  expect(await rowBytes(peers[0]!.repository)).toBeLessThan((await rowBytes(peers[1]!.repository)) / 2)
  expect((await collect(keptRecords(peers[0]!.repository.datastore))).length).toBeLessThan(60)
  const before = await answers(followers[0])
  await followers[0]!.rebuild()
  expect(await answers(followers[0])).toEqual(before)
})

test.each([undefined, { data: passwordCipher('a') }])(
  'a rebuild makes plain rows compact, and one who cannot read those makes them plain (%#)',
  async (encryption) => {
    const repository = memoryRepository()
    const [old, now] = [await testPeer('alice', { repository, ...plain }), await testPeer('alice', { repository })]
    const theirs = await old.open(keyvalue, 'db', { access, encryption })
    await theirs.putMany(Array.from({ length: 20 }, (_, n) => [`k${n % 7}`, n]))
    const [before, size] = [await answers(theirs), await rowBytes(repository)]
    const ours = await now.open(keyvalue, theirs.address, { encryption })
    await ours.rebuild()
    expect(await answers(ours)).toEqual(before)
    expect(await rowBytes(repository)).toBeLessThan(size * 0.7)

    await theirs.put('theirs', 1)
    await ours.put('ours', 2)
    expect([await ours.get('theirs'), await theirs.get('ours'), await indexProblems(now)]).toEqual([1, 2, []])
    await ours.rebuild()
    await old.databases.drop(ours.address)
    expect(await rowBytes(repository)).toBe(0)
  },
)

test('entries have refs only where OrbitDB can open the database, or where they are asked for', async () => {
  const peer = await testPeer()
  const refsOf = async (type, options) => {
    const db = await peer.open(type, 'db', options)
    const write = () =>
      db.addOperation(type === counter ? { op: 'INC', key: null, value: 1 } : { op: 'PUT', key: 'k', value: 1 })
    for (let n = 0; n < 3; n++) await write()
    return (await db.log.get(await write())).refs.length
  }
  expect([await refsOf(keyvalue, {}), await refsOf(keyvalue, { access }), await refsOf(counter, {})]).toEqual([2, 0, 0])
  expect(await refsOf(counter, { access, referencesCount: 1 })).toBe(1)
})
