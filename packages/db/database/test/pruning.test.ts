import { memoryRepository } from '@hashloom/blockstore'
import { exportDatabase, importDatabase } from '@hashloom/database/admin'
import { encodeValue, hashBlock, hashToCid } from '@hashloom/entry'
import type { Repository, StoreType } from '@hashloom/interface'
import { counter, events, keyvalue } from '@hashloom/stores'
import { describe, expect, test, vi } from 'vitest'
import { blocksOf, craft, indexProblems, send, testPeer } from '#testing/databases.ts'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { seal, sealer } from './sealer.ts'

const gone = { code: 'ERR_COMPACTED' }
const published = new Map<string, Uint8Array>()

async function replica(name: string, target: string, type: StoreType = keyvalue, repository = memoryRepository()) {
  const sealing = sealer(repository, published)
  const exposed = { ...type, create: (context) => ({ ...type.create(context), context }) }
  const peer = await testPeer(name, { repository, accessControllers: [sealing.access], storeTypes: [exposed] })
  const db = await peer.open(exposed, target, { access: 'sealing' })
  await vi.waitUntil(() => sealing.pruning, { interval: 1 })
  return {
    ...peer,
    db,
    sealing,
    async compact(options = {}) {
      const hash = await seal(sealing, db, { repository, published }, options)
      await sealing.look()
      return hash
    },
    async take(from) {
      const result = await send(from.db, db)
      if (!sealing.idle) await sealing.look()
      // A cut that was under way in the background lets the staged entries in last.
      await vi.waitUntil(async () => (await db.log.stat()).staged === 0, { interval: 1, timeout: 30_000 })
      return result
    },
    state: async () => Object.fromEntries((await collect(db.iterator())).map(({ key, value }) => [key, value])),
  }
}

async function pair(type: StoreType = keyvalue) {
  const alice = await replica('alice', 'db', type)
  const bob = await guest('bob', alice, type)
  await alice.db.access.grant('write', bob.id)
  await bob.take(alice)
  return { alice, bob }
}

async function guest(name: string, { db, repository }, type: StoreType = keyvalue, own = memoryRepository()) {
  for (const hash of [db.address, db.access.address].map((path) => path.split('/').at(-1))) {
    await own.blocks.put(hashToCid(hash), await repository.blocks.get(hashToCid(hash)))
  }
  return replica(name, db.address, type, own)
}

test('a cut keeps the state, frees the entries, and says what is gone', async () => {
  const alice = await replica('alice', 'db')
  const { db, repository } = alice
  const loose = await hashBlock(Uint8Array.of(7))
  await repository.blocks.put(loose.cid, loose.bytes)
  const first = await db.put('a', 1)
  const hashes = [
    first,
    await db.put('a', 2),
    await db.put('b', 'x'.repeat(5000)),
    await db.put('c', 3),
    await db.del('c'),
  ]
  const before = await db.all()
  const past = db.at([first])
  expect(await past.get('a')).toBe(1)
  const sealed = await alice.compact()

  expect([await db.all(), await db.heads()]).toEqual([before, [sealed]])
  expect(await db.log.stat()).toEqual({ length: 6, time: 6, staged: 0 })
  expect(await alice.sealing.pruning.reclaim()).toEqual({ finished: true, reason: undefined })
  for (const hash of hashes) {
    expect([await repository.blocks.has(hashToCid(hash)), await db.log.has(hash)]).toEqual([false, true])
    await expect(db.entry(hash)).rejects.toMatchObject(gone)
  }
  expect(await repository.blocks.has(loose.cid)).toBe(true)
  await expect(past.get('a')).rejects.toMatchObject(gone)
  await db.put('a', 3)
  expect(await collect(db.history('a', { limit: 2 }))).toMatchObject([
    { value: 3 },
    { value: 2, author: alice.id, time: 2 },
  ])
  await expect(collect(db.history('a'))).rejects.toMatchObject(gone)
  expect(await db.at([sealed]).get('a')).toBe(2)

  await db.rebuild()
  expect([await db.get('a'), await db.has('b'), await db.has('c')]).toEqual([3, true, false])
  expect(await indexProblems(alice)).toEqual([])
})

test('history that a seal leaves alone can still be read', async () => {
  const alice = await replica('alice', 'db')
  const hashes: string[] = []
  for (let n = 0; n < 5; n++) hashes.push(await alice.db.put('k', n))
  await alice.compact({ heads: [hashes[1]] })
  expect(await alice.db.at([hashes[2]]).get('k')).toBe(2)
  await expect(alice.db.at([hashes[0]]).get('k')).rejects.toMatchObject(gone)
  const bob = await guest('bob', alice)
  await bob.take(alice)
  expect([await bob.db.at([hashes[3]]).get('k'), await bob.db.get('k')]).toEqual([3, 4])
})

test('a late entry merges by its own stamp, and is judged by what it had seen', async () => {
  const { alice, bob } = await pair()
  await alice.db.putMany([
    ['kept', 1],
    ['deleted', 1],
  ])
  await bob.take(alice)
  const [{ hash: parent }] = await collect(bob.db.history('deleted'))
  await bob.db.putMany([
    ['deleted', 'late'],
    ['new', 'late'],
  ])
  for (let n = 0; n < 3; n++) await alice.db.del('deleted')
  const carol = await guest('carol', alice)
  await alice.db.access.grant('write', carol.id)
  await alice.compact()

  expect(await alice.take(bob)).toMatchObject({ applied: 2, refused: [] })
  expect(await alice.state()).toEqual({ kept: 1, new: 'late' })
  const dropped = (await bob.db.log.get(parent))!
  const early = await craft(carol.identity, alice.db.address, [dropped], { op: 'PUT', key: 'early', value: 1 })
  const { refused } = await alice.db.log.ingest([carol.identity.bytes, early.bytes])
  expect(refused).toMatchObject([{ code: 'ERR_DENIED' }])
  const hasty = await craft(bob.identity, alice.db.address, [dropped], { op: 'PUT', key: 'k', value: 1 }, { time: 99 })
  expect((await alice.db.log.ingest([hasty.bytes])).refused).toMatchObject([{ code: 'ERR_CORRUPT' }])

  await bob.take(alice)
  await carol.take(bob)
  expect([await bob.state(), await carol.state()]).toEqual([await alice.state(), await alice.state()])
  expect(await carol.db.heads()).toEqual(await alice.db.heads())
})

test('entries that are sent again after they were dropped do not count twice', async () => {
  const { alice, bob } = await pair(counter)
  for (let n = 0; n < 4; n++) await alice.db.inc()
  await bob.take(alice)
  await bob.db.inc(10)
  await alice.compact()
  expect(await alice.db.log.ingest(await blocksOf(bob.db))).toMatchObject({ applied: 1, staged: [], refused: [] })
  expect(await alice.db.value()).toBe(14)
})

test('a seal that the controller refuses cuts nothing', async () => {
  const { alice, bob } = await pair()
  await alice.db.put('k', 1)
  const parent = (await alice.db.log.get((await alice.db.heads())[0]))!
  const block = await hashBlock(
    encodeValue({ rows: { [parent.hash]: { hash: parent.hash, time: 2, seen: [] } }, operations: [] }),
  )
  published.set(block.hash, block.bytes)
  await bob.db.put('own', 1)
  bob.sealing.idle = true
  const value = { base: block.hash, heads: [parent.hash], time: 2, count: 1 }
  await bob.db.log.ingest([
    (await craft(bob.identity, bob.db.address, [parent], { op: 'SEAL', key: null, value })).bytes,
  ])
  await expect(bob.sealing.look()).rejects.toThrow('only owners seal')
  expect([await bob.sealing.pruning.current(), await bob.state()]).toEqual([undefined, { own: 1 }])
})

test('without the key to the base, reads fail and the log goes on', async () => {
  const { alice, bob } = await pair()
  await alice.db.put('k', 1)
  await alice.compact()
  await alice.db.put('later', 2)
  bob.sealing.locked = true
  await bob.take(alice)
  expect(await bob.db.heads()).toEqual(await alice.db.heads())
  await expect(bob.db.get('later')).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  await expect(bob.db.put('k', 0)).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  bob.sealing.locked = false
  expect(await bob.state()).toEqual({ k: 1, later: 2 })
})

test('a watcher hears of each operation once, also of those that come only in a seal', async () => {
  const { alice, bob } = await pair(events)
  const [eager, slow] = [bob.db.watch(), bob.db.watch()].map((changes) => changes[Symbol.asyncIterator]())
  const next = async (changes, count: number) => {
    const values: number[] = []
    while (values.length < count) values.push((await changes.next()).value.value)
    return values
  }
  await alice.db.addMany([1, 2])
  await bob.take(alice)
  expect(await next(eager, 2)).toEqual([1, 2])
  await alice.db.addMany([3, 4])
  await alice.compact()
  await alice.db.add(5)
  await bob.take(alice)
  expect([await next(eager, 3), await next(slow, 5)]).toEqual([
    [3, 4, 5],
    [1, 2, 3, 4, 5],
  ])
})

test('a read that a cut overtakes leaves nothing out', async () => {
  const alice = await replica('alice', 'db', events)
  const values = Array.from({ length: 30 }, (_, n) => n)
  const hashes = await alice.db.addMany(values)
  const read: number[] = []
  for await (const { value } of alice.db.iterator()) if (read.push(value) === 10) await alice.compact()
  expect(read).toEqual(values)
  expect(await alice.db.get(hashes[3])).toBe(3)
  const last = await collect(alice.db.iterator({ gt: hashes[26], reverse: true }))
  expect(last.map(({ value }) => value)).toEqual([29, 28, 27])
})

test('a second process reads and writes all through the cuts of the first', async () => {
  const alice = await replica('alice', 'db')
  const other = await replica('alice', alice.db.address, keyvalue, alice.repository)
  other.sealing.idle = true
  await alice.db.putMany(Array.from({ length: 20 }, (_, n) => [`k${n % 10}`, 'x'.repeat(200 * n)]))
  let [cutting, written] = [true, 0]
  async function write(): Promise<void> {
    for (; cutting; await new Promise(setImmediate)) await other.db.put(`new ${written++}`, 1)
  }
  async function read(): Promise<void> {
    for (let turn = 0; cutting; turn++) {
      expect(await other.db.get('k9')).toHaveLength(3800)
      expect(await collect(other.db.iterator({ prefix: 'k' }))).toHaveLength(10)
      if (turn % 4 === 0) await new Promise(setImmediate)
    }
  }
  async function cut(): Promise<void> {
    for (let round = 0; round < 3; round++) {
      await alice.db.put('k0', round)
      await alice.compact({ wipe: true })
      await alice.sealing.pruning.reclaim()
    }
    cutting = false
  }
  await Promise.all([write(), read(), cut()].map((work) => work.finally(() => (cutting = false))))
  for (const one of [alice, other]) expect(await one.db.all()).toHaveLength(10 + written)
  expect([written > 0, await indexProblems(other)]).toEqual([true, []])
})

test.each([true, false])('an export of a cut log (links: %s) is imported into an empty repository', async (links) => {
  const alice = await replica('alice', 'db')
  await alice.db.putMany([
    ['a', 1],
    ['a', 2],
  ])
  await alice.compact()
  await alice.db.put('b', 3)
  const repository = memoryRepository()
  const to = await testPeer('bob', { repository, accessControllers: [sealer(repository, new Map()).access] })
  await importDatabase(repository, to.databases, exportDatabase(alice.repository, alice.db.address, { links }))
  expect(await (await to.open(keyvalue, alice.db.address)).all()).toEqual(await alice.db.all())
  expect(await indexProblems(to)).toEqual([])
})

describe('a cut that is interrupted', () => {
  /** Fails every commit after the first `count`, as if the process had died there. */
  function dying(repository: Repository, left: { count: number }): Repository {
    return {
      ...repository,
      commit: async (...args) => (left.count-- > 0 ? repository.commit(...args) : Promise.reject(new Error('died'))),
    }
  }

  test('at any commit is finished by the next to open the log', async () => {
    for (let count = 0, finished = false; !finished; count++) {
      const { alice } = await pair()
      await alice.db.put('a', 1)
      const [shared, left] = [memoryRepository(), { count: Number.POSITIVE_INFINITY }]
      const bob = await guest('bob', alice, keyvalue, dying(shared, left))
      await bob.take(alice)
      await bob.db.put('own', 1)
      const dropped = (await alice.db.heads())[0]
      await alice.db.put('a', 2)
      await alice.compact({ wipe: true })
      bob.sealing.idle = true
      await send(alice.db, bob.db)
      left.count = count
      finished = await bob.sealing
        .look()
        .then(() => bob.sealing.pruning.reclaim())
        .then(
          () => true,
          () => false,
        )
      await bob.db.close()

      const again = await replica('bob', alice.db.address, keyvalue, shared)
      await again.take(alice)
      expect(await again.state()).toEqual({ a: 2, own: 1 })
      expect((await again.sealing.pruning.reclaim()).finished).toBe(true)
      expect([await shared.blocks.has(hashToCid(dropped)), await indexProblems(again)]).toEqual([false, []])
    }
  })

  test('or whose rows are all lost, is made again from the blocks', async () => {
    const alice = await replica('alice', 'db')
    await alice.db.putMany([
      ['a', 1],
      ['a', 2],
    ])
    await alice.compact()
    await alice.db.put('b', 3)
    await alice.db.close()
    const { datastore } = alice.repository
    const rows = await collect(datastore.range({ prefix: 'db/' }))
    await datastore.commit({ changes: rows.map(({ key }) => ({ key, value: undefined })) })
    expect(await (await replica('alice', alice.db.address, keyvalue, alice.repository)).state()).toEqual({ a: 2, b: 3 })
  })
})

test('replicas that cut at different times agree with one that never does', async () => {
  const dice = [...seededBytes(1000, 'pruning')]
  const roll = (sides: number): number => dice.pop()! % sides
  const { alice, bob } = await pair()
  const [carol, full] = [await guest('carol', alice), await guest('full', alice)]
  full.sealing.idle = true
  const writers = [alice, bob, carol]
  for (let step = 0; step < 80; step++) {
    const [one, other, key] = [writers[roll(3)]!, writers[roll(3)]!, `k${roll(6)}`]
    const act = roll(12)
    if (step === 30) await alice.db.access.grant('write', carol.id)
    else if (act < 6) await (act === 0 ? one.db.del(key) : one.db.put(key, step)).catch(() => expect(one).toBe(carol))
    else if (act < 11) await one.take(other)
    else {
      await alice.db.put(key, step)
      await full.take(alice)
      await alice.compact()
    }
    for (const writer of writers) await full.take(writer)
  }
  for (const one of [...writers, ...writers]) for (const other of writers) await one.take(other)
  const joiner = await guest('joiner', alice)
  await joiner.take(bob)
  for (const one of [...writers, joiner]) {
    expect(await one.sealing.pruning.current()).toBeDefined()
    expect([await one.db.all(), await one.db.heads()]).toEqual([await full.db.all(), await full.db.heads()])
    expect([await one.db.log.stat(), await indexProblems(one)]).toEqual([await full.db.log.stat(), []])
  }
})
