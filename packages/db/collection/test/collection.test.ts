import { memoryRepository } from '@hashloom/blockstore'
import { collection } from '@hashloom/collection'
import { passwordCipher } from '@hashloom/identity'
import { afterEach, expect, test, vi } from 'vitest'
import { craft, indexProblems, send } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'
import { exchange, peerOf, replicas } from './peers.ts'

afterEach(() => void vi.useRealTimers())

const code = (code: string, text = '') => ({ code, message: expect.stringContaining(text) })
const later = () => vi.setSystemTime(Date.now() + 1000)

test('one closes an issue while another assigns it, and both edits stand', async () => {
  const [alice, bob] = await replicas({}, {})
  const hash = await alice.put({ _id: 'a', title: 'Crash', status: 'open', labels: ['new'], due: 5 })
  expect(await alice.item('a')).toMatchObject({ hash })
  await send(alice, bob)
  await alice.update('a', (issue) => ({ ...issue, status: 'closed', title: 'Crash on start' }))
  await alice.patch('a', { remove: { labels: ['new'] }, add: { labels: ['z', 'bug'] }, inc: { votes: 2 } })
  later()
  await bob.patch('a', { set: { 'owner.name': 'Bob', title: 'Crashes' }, unset: ['due'], inc: { votes: 1 } })
  const read = await bob.item('a')
  await exchange(alice, bob)
  for (const db of [alice, bob]) {
    const merged = { title: 'Crashes', status: 'closed', labels: ['z', 'bug'], owner: { name: 'Bob' }, votes: 3 }
    expect(await db.get('a')).toEqual({ _id: 'a', ...merged })
    expect(await db.conflicts('a')).toEqual([{ field: 'title', values: ['Crashes', 'Crash on start'] }])
  }
  await expect(bob.put(read.value, { ifHash: read.hash })).rejects.toMatchObject(code('ERR_CONFLICT'))
  await bob.patch('a', { set: { title: 'Crashes' } }, { ifHash: (await alice.item('a')).hash })
  expect(await bob.conflicts('a')).toEqual([])
  expect(await bob.at([hash]).get('a')).toMatchObject({ status: 'open' })
  expect((await collect(bob.history('a'))).map(({ value }) => value.votes).slice(0, 2)).toEqual([3, 3])
})

test('writes to a field and to one inside it, or of another kind, are all shown or in conflict', async () => {
  const [alice, bob] = await replicas({}, {})
  await alice.put({ _id: 'a', place: { city: 'Bath', zip: 1 }, size: { w: 1 }, tags: [], n: 1 })
  await send(alice, bob)
  await alice.patch('a', { set: { 'place.city': 'York', size: 7 }, add: { tags: ['x'] }, inc: { n: 1 } })
  later()
  await bob.patch('a', { set: { place: { city: 'Hull' }, 'size.h': 2, tags: 'none', n: 10 } })
  await exchange(alice, bob)
  expect(await bob.get('a')).toEqual({ _id: 'a', place: { city: 'Hull' }, size: { h: 2 }, tags: 'none', n: 11 })
  expect(await alice.conflicts('a')).toEqual([
    { field: 'place.city', values: ['Hull', 'York'] },
    { field: 'size', values: [{ h: 2 }, 7] },
    { field: 'size.h', values: [2, undefined] },
    { field: 'tags', values: ['none', ['x']] },
  ])
})

test('concurrent increments and updates on one node all count', async () => {
  const [db] = await replicas({})
  const twenty = (write) => Promise.all(Array.from({ length: 20 }, write))
  await twenty(() => db.update(7, (old) => ({ _id: 7, n: (old?.n ?? 0) + 1 })))
  await twenty(() => db.patch(7, { inc: { n: 1 } }))
  await twenty(() => db.update(7, (record) => void record.n++))
  await twenty(() => db.transact(async (tx) => tx.patch(7, { set: { n: (await tx.get(7)).n + 1 } })))
  expect(await db.get(7)).toEqual({ _id: 7, n: 80 })
})

test('increments from a restored copy of a repository add to those that the copy had missed', async () => {
  const [original, restored] = [memoryRepository(), memoryRepository()]
  const open = async (repository) => (await peerOf('alice', { repository })).open(collection, 'db')
  const commits = vi.spyOn(original, 'commit')
  const db = await open(original)
  await db.put({ _id: 'a' })
  await db.patch('a', { inc: { n: 1 } })
  for (const [commit] of commits.mock.calls) await restored.commit(commit)
  await db.patch('a', { inc: { n: 10 } })
  later()
  const copy = await open(restored)
  await copy.patch('a', { inc: { n: 100 } })
  await exchange(db, copy)
  expect([(await db.get('a')).n, (await copy.get('a')).n]).toEqual([111, 111])
})

test('a transaction is one entry, sees its own writes, and writes nothing if any part fails', async () => {
  const [db] = await replicas({})
  await db.putMany([{ _id: 'a', n: 1 }, { _id: 'c' }])
  let kept: unknown
  const result = await db.transact(async (tx) => {
    kept = tx
    const record = { _id: 'b', n: 5 }
    tx.put(record)
    record.n = 6
    tx.patch('b', { inc: { n: 1 } })
    tx.del('c')
    return [await tx.get('b'), await tx.has('c'), await db.has('b')]
  })
  expect(result).toEqual([{ _id: 'b', n: 6 }, false, false])
  expect(() => kept.del('a')).toThrow('has ended')
  const failing = db.transact(async (tx) => {
    tx.del('a')
    tx.patch('c', { set: { n: 1 } })
    await tx.get('a').catch(() => {})
  })
  await expect(failing).rejects.toMatchObject(code('ERR_NOT_FOUND', '"c"'))
  await expect(db.transact((tx) => Promise.reject(tx.del('a') ?? new Error('no')))).rejects.toThrow('no')
  const large = ['x', 'y', 'z'].map((_id) => ({ _id, bytes: new Uint8Array(1e6) }))
  await expect(db.putMany(large)).rejects.toMatchObject(code('ERR_LIMIT', 'several smaller'))
  expect([(await db.all()).map(({ key }) => key), (await db.log.stat()).length]).toEqual([['a', 'b'], 2])
})

test('a transaction that awaits another write fails with the reason, and frees the database', async () => {
  const [db] = await replicas({})
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  const stuck = expect(db.transact(() => db.put({ _id: 'a' }))).rejects.toMatchObject(
    code('ERR_TIMEOUT', 'another write'),
  )
  await vi.waitFor(() => expect(vi.getTimerCount()).toBe(1))
  vi.advanceTimersByTime(10_000)
  await stuck
  await db.put({ _id: 'b' })
})

test.each([
  [{ set: { 'title.x': 1 } }, 'title is not an object'],
  [{ set: { 'tags.0': 1 } }, 'tags is not an object'],
  [{ set: { x: 1, 'x.y': 1 } }, 'x is not an object'],
  [{ set: { _id: 'b' } }, 'its key'],
  [{ set: { due: new Date() } }, 'set.due is a Date'],
  [{ set: { 'a..b': 1 } }, 'not "a..b"'],
  [{ inc: { title: 1 } }, 'not a number'],
  [{ inc: { n: '1' } }, 'takes a number'],
  [{ inc: { n: Number.MAX_VALUE } }, 'too large'],
  [{ add: { title: ['x'] } }, 'not a list'],
  [{ add: { tags: 'x' } }, 'a list of values'],
  [{ unset: 'title' }, 'a list of fields'],
  [{ title: 'x' }, 'has set, unset'],
])('the patch %j is refused', async (patch, reason) => {
  const [db] = await replicas({})
  await db.put({ _id: 'a', title: 'T', tags: [], n: Number.MAX_VALUE })
  await expect(db.patch('a', patch)).rejects.toMatchObject(code('ERR_INVALID', reason))
})

test('a field named __proto__ is a field like any other', async () => {
  const [db] = await replicas({})
  await db.put({ _id: 'a' })
  await db.patch('a', { set: { '__proto__.admin': true, 'constructor.prototype.admin': true } })
  const record = await db.get('a')
  expect([Object.keys(record).sort(), record.admin, {}.admin]).toEqual([
    ['__proto__', '_id', 'constructor'],
    undefined,
    undefined,
  ])
})

test('a revocation takes back a writer’s patches, deletes and absorbed increments, in live results too', async () => {
  const [alice, bob] = [await peerOf('alice'), await peerOf('bob')]
  const options = {
    access: 'capabilities',
    write: [alice.id],
    indexes: { n: 'n' },
    encryption: { data: passwordCipher('p') },
  }
  const [db, bobs, revoker] = await Promise.all(
    [alice, bob, await peerOf('alice')].map((peer) => peer.open(collection, 'db', options)),
  )
  await db.putMany([
    { _id: 'a', n: 0, title: 'T' },
    { _id: 'b', n: 1 },
  ])
  await db.patch('a', { inc: { n: 5 } })
  await db.access.grant('write', bob.id)
  await Promise.all([send(db, bobs), send(db, revoker)])
  await bobs.transact((tx) => [tx.patch('a', { set: { n: 0, title: 'spam' } }), tx.del('b')])
  await send(bobs, db)
  await db.patch('a', { inc: { n: 1 } })
  const live = db.live('n')
  live.subscribe(() => {})
  const shown = () => live.getSnapshot()?.map(({ value }) => value)
  await vi.waitFor(() => expect(shown()).toEqual([{ _id: 'a', n: 1, title: 'spam' }]), 30_000)
  await revoker.access.revoke('write', bob.id)
  await send(revoker, db)
  await vi.waitFor(
    () =>
      expect(shown()).toEqual([
        { _id: 'b', n: 1 },
        { _id: 'a', n: 6, title: 'T' },
      ]),
    30_000,
  )
})

test('entries that no honest editor writes count for nothing, or at least leave the record writable', async () => {
  const [peer, stranger] = [await peerOf('alice'), await peerOf('mallory')]
  const db = await peer.open(collection, 'db', { write: ['*'] })
  const first = await db.entry(await db.put({ _id: 'a', n: 1 }))
  const { by: own, edits } = first.operation.value
  const [by, on] = ['0'.repeat(12), { [own]: edits[0].at }]
  const deliver = async (...edits) =>
    db.log.ingest([
      stranger.identity.bytes,
      (await craft(stranger.identity, db.address, [first], { op: 'EDIT', key: null, value: { by, edits } })).bytes,
    ])
  const good = { key: 'b', at: 1, steps: [{ do: 'put', value: { _id: 'b' } }] }
  const flawed = [
    { do: 'move' },
    { do: 'put', value: [] },
    { do: 'set', path: [], value: 1 },
    { do: 'del', took: [[['n'], own, 9e15, 0]] },
  ]
  for (const step of flawed) expect((await deliver(good, { key: 'a', at: 1, steps: [step] })).applied).toBe(1)
  await deliver(good, good)
  expect(await db.has('b')).toBe(false)

  const huge = { do: 'inc', path: ['m'], value: Number.MAX_VALUE, total: Number.MAX_VALUE, after: 0 }
  await deliver({ key: 'a', at: 1, on, seen: { [own]: Number.MAX_SAFE_INTEGER - 2 ** 24 }, steps: [huge, huge] })
  await db.patch('a', { inc: { n: 1 }, set: { title: 'T' } })
  expect(await db.get('a')).toEqual({ _id: 'a', n: 2, m: Number.MAX_VALUE, title: 'T' })
  expect(await indexProblems(peer)).toEqual([])
})
