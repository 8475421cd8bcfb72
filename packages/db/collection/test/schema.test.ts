import { collection } from '@hashloom/collection'
import { expect, test, vi } from 'vitest'
import { indexProblems, send } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'
import { exchange, peerOf, replicas, schemaOf } from './peers.ts'

const second = {
  version: 2,
  migrate: ({ name, ...rest }) => ({ ...rest, title: name.trim(), priority: 'normal' }),
  indexes: { priority: 'priority' },
}

test('old and new programs share records, and neither loses the other’s fields', async () => {
  const [old, alice, bob] = await replicas({ version: 1 }, second, second)
  await old.put({ _id: 'a', name: 'Crash', status: 'open' })
  await Promise.all([send(old, alice), send(old, bob)])
  expect(await alice.get('a')).toEqual({ _id: 'a', title: 'Crash', status: 'open', priority: 'normal' })

  // Bob's migration comes later, and must not undo what Alice chose.
  await alice.patch('a', { set: { priority: 'high' } })
  vi.setSystemTime(Date.now() + 1000)
  await bob.patch('a', { set: { owner: 'Bob' } })
  vi.useRealTimers()
  await exchange(alice, bob)
  await send(alice, old)
  await expect(old.put({ _id: 'a', name: 'Crash' })).rejects.toMatchObject({ code: 'ERR_CONFLICT' })
  await expect(old.update('a', ({ _id, status }) => ({ _id, status }))).rejects.toThrow('has version 2')
  await old.update('a', (record) => ({ ...record, status: 'closed' }))
  await send(old, alice)
  expect(await alice.get('a')).toEqual({ _id: 'a', title: 'Crash', status: 'closed', priority: 'high', owner: 'Bob' })
  expect(await alice.conflicts('a')).toEqual([])
})

test('an index finds records by their upgraded fields, whichever program wrote them', async () => {
  const peer = await peerOf('alice')
  const old = await peer.open(collection, 'db', { version: 1, indexes: { priority: 'priority' } })
  const before = [await old.put({ _id: 'a', name: 'A' })]
  const db = await peer.open(collection, 'db', second)
  const live = db.liveCount('priority', { eq: 'normal' })
  live.subscribe(() => {})
  await old.putMany([
    { _id: 'b', name: 'B' },
    { _id: 'c', name: 'C' },
  ])
  expect((await db.page('priority', { eq: 'normal' })).items.map(({ value }) => value.title)).toEqual(['A', 'B', 'C'])
  await old.del('b')
  await db.rebuild()
  expect([await db.count('priority'), await old.count('priority'), await db.at(before).count('priority')]).toEqual([
    2, 0, 1,
  ])
  await vi.waitFor(() => expect(live.getSnapshot()).toBe(2), 30_000)
  expect(await indexProblems(peer)).toEqual([])
})

test('a record that migrate fails on is given as it is, and can be mended', async () => {
  const [old, db] = await replicas({}, second)
  await old.put({ _id: 'a', name: 5 })
  await send(old, db)
  expect(await db.item('a')).toMatchObject({ value: { name: 5 }, invalid: expect.stringContaining('from version 0') })
  await expect(db.patch('a', { set: { title: 'T' } })).rejects.toThrow('migrate failed on "a"')
  await db.update('a', () => ({ _id: 'a', title: '5' }))
  expect(await collect(db.invalid())).toEqual([])
})

test('a merged record that fails validate is reported, stays in queries, and can be mended', async () => {
  const validate = schemaOf(({ start, end }) => start > end && 'it ends before it starts')
  const [alice, bob] = await replicas({ validate, indexes: { start: 'start' } }, { validate })
  const reported = new Promise((resolve) => alice.events.on('error', resolve))
  await expect(alice.put({ _id: 'a', start: 9, end: 1 })).rejects.toThrow('ends before')
  await alice.put({ _id: 'a', start: 1, end: 9 })
  await expect(alice.patch('a', { set: { start: 10 } })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await send(alice, bob)
  await alice.patch('a', { set: { start: 6 } })
  await bob.patch('a', { set: { end: 4 } })
  await exchange(alice, bob)

  expect(await reported).toMatchObject({ code: 'ERR_INVALID', message: expect.stringContaining('"a" needs mending') })
  const { items } = await alice.page('start')
  expect(items).toMatchObject([{ value: { start: 6, end: 4 }, invalid: 'value: it ends before it starts' }])
  expect(await collect(alice.invalid())).toEqual(items)
  await alice.patch('a', { set: { title: 'Others can still edit it' } })
  await alice.patch('a', { set: { end: 7 } })
  expect(await alice.item('a')).not.toHaveProperty('invalid')
})
