// The queries that documents and collections share, on both.
import { memoryRepository } from '@hashloom/blockstore'
import { collection } from '@hashloom/collection'
import { documents, keyvalue } from '@hashloom/stores'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { send, testPeer } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { collect } from '#testing/streams.ts'
import { schemaOf } from './peers.ts'

const indexes = { board: ['status', 'updated'], tags: 'tags', text: { words: 'text' } }
const keysOf = (items) => items.map(({ key }) => key)

/** Resolves once the handle's live results have taken in every commit so far. */
function caughtUp(db): Promise<void> {
  return new Promise((resolve) => {
    const stop = db.liveRecord('none').subscribe(() => resolve(stop()))
  })
}

/** Counts the rows that are read from now on, from the store and from its snapshots. */
function countReads({ datastore }) {
  const counter = { rows: 0 }
  function watch(reader) {
    const [get, range] = [reader.get.bind(reader), reader.range.bind(reader)]
    reader.get = (...args) => ++counter.rows && get(...args)
    reader.range = async function* (...args) {
      for await (const pair of range(...args)) yield ++counter.rows && pair
    }
    return reader
  }
  const snapshot = datastore.snapshot.bind(datastore)
  watch(datastore).snapshot = async () => watch(await snapshot())
  return counter
}

const record = fc.record(
  {
    _id: fc.constantFrom(...'pqrstuvw'),
    status: fc.constantFrom('open', 'blocked', 'closed'),
    updated: fc.nat(2),
    tags: fc.array(fc.nat(3), { maxLength: 3 }),
    text: fc.constantFrom('red fox', 'red hen', 'fox'),
  },
  { noNullPrototype: true },
)
const conditions = fc.constantFrom(
  ['board', { in: ['open', 'blocked', 'open'] }, ({ status }) => status !== 'closed'],
  ['board', { in: ['open', 'closed'], gt: 0 }, ({ status, updated }) => status !== 'blocked' && updated > 0],
  ['board', { eq: 'open', in: [0, 2] }, ({ status, updated }) => status === 'open' && updated !== 1],
  ['board', { filter: ({ text }) => text !== 'fox' }, ({ text }) => text !== 'fox'],
  ['tags', { gte: 1 }, ({ tags }) => tags.some((tag) => tag >= 1)],
  ['text', { search: 'RED' }, ({ text }) => text !== 'fox'],
  [null, { gt: 'q', lte: 'v' }, ({ _id }) => _id > 'q' && _id <= 'v'],
)
const query = fc.tuple(conditions, fc.integer({ min: 1, max: 4 }), fc.boolean())
const batch = fc.array(fc.tuple(fc.nat(4), record), { minLength: 1, maxLength: 2 })
const write = (db, edits) => Promise.all(edits.map(([kind, one]) => (kind === 0 ? db.del(one._id) : db.put(one))))

describe.each([documents, collection])('$type', (type) => {
  const open = async (name = 'db', options = {}, repository = memoryRepository()) =>
    (await testPeer('alice', { repository })).open(type, name, { indexes, ...options })

  test('pages give each record once, under ties and under writes between them', async () => {
    const steps = [fc.array(record, { minLength: 12 }), query, fc.array(batch, { minLength: 9 })] as const
    await fc.assert(
      fc.asyncProperty(...steps, async (first, [[index, given, test], limit, reverse], batches) => {
        const db = await open()
        await db.putMany(first)
        const matching = async () => (await db.query(test)).map(({ _id }) => _id)
        let throughout = await matching()
        const order = keysOf(await collect(db.find(index, { ...given, reverse })))
        expect(order.toSorted()).toEqual(throughout)
        const seen = []
        for (let after: string | undefined, turn = 0; turn === 0 || after !== undefined; turn++) {
          const { items, next } = await db.page(index, { ...given, limit, reverse, after })
          for (const { key, value } of items) expect([value, test(value)]).toEqual([await db.get(key), true])
          seen.push(...keysOf(items))
          after = next
          await write(db, batches[turn] ?? [])
          const now = await matching()
          throughout = throughout.filter((key) => now.includes(key))
        }
        expect(new Set(seen).size).toBe(seen.length)
        const stayed = (key) => throughout.includes(key)
        expect(seen.filter(stayed)).toEqual(order.filter(stayed))
      }),
      { numRuns: effort(10, 2000) },
    )
  })

  test('live results equal fresh ones, change only when those do, and keep their items', async () => {
    const steps = [
      fc.array(query, { minLength: 5, maxLength: 5 }),
      fc.array(batch, { minLength: 25, maxLength: 25 }),
    ] as const
    await fc.assert(
      fc.asyncProperty(...steps, async (queries, batches) => {
        const repository = memoryRepository()
        const [db, peer] = [await open('db', {}, repository), await open()]
        const watched = queries.map(([[index, given, test], limit, reverse]) => {
          const [live, count] = [db.live(index, { ...given, limit, reverse }), db.liveCount(index, given)]
          const listener = vi.fn()
          live.subscribe(listener)
          count.subscribe(() => {})
          return { live, count, listener, test, page: () => db.page(index, { ...given, limit, reverse }), index, given }
        })
        await caughtUp(db)
        for (const [turn, edits] of batches.entries()) {
          const before = watched.map(({ live, listener }) => listener.mockClear() && live.getSnapshot())
          await write(peer, edits)
          await send(peer, db)
          if (turn === 20) await db.rebuild()
          await caughtUp(db)
          for (const [at, { live, count, listener, test, page, index, given }] of watched.entries()) {
            const [old, now] = [before[at], live.getSnapshot()]
            expect(now).toEqual((await page()).items)
            const { length } = await db.query(test)
            expect([count.getSnapshot(), await db.count(index, given)]).toEqual([length, length])
            const same = JSON.stringify(old) === JSON.stringify(now)
            expect([old === now, listener.mock.calls.length === 0]).toEqual([same, same])
            for (const item of now)
              expect(old.find(({ key, hash }) => key === item.key && hash === item.hash) ?? item).toBe(item)
          }
        }
      }),
      { numRuns: effort(2, 300) },
    )
  })

  test('a page, a count and a write under live queries read by their answer', async () => {
    const repository = memoryRepository()
    const db = await open('db', {}, repository)
    await db.putMany(Array.from({ length: 200 }, (_, n) => ({ _id: `k${n}`, status: n % 4, updated: n })))
    const reads = countReads(repository)
    async function cost(work) {
      reads.rows = 0
      await work()
      return reads.rows
    }
    expect(await cost(() => db.count('board', { eq: 1 }))).toBeLessThan(50 + 10)
    expect(await cost(() => db.page('board', { limit: 5 }))).toBeLessThan(2 * 6 + 10)
    const change = (updated) => async () => {
      await db.put({ _id: 'k1', status: 1, updated })
      await caughtUp(db)
    }
    const alone = await cost(change(2))
    for (let n = 0; n < 20; n++) db.live('board').subscribe(() => {})
    await caughtUp(db)
    expect(await cost(change(3))).toBeLessThan(alone + 15)
  })

  test('two handles that define one index name differently each get their own', async () => {
    const repository = memoryRepository()
    const opened = (by) => open('db', { indexes: { by } }, repository)
    const old = await opened('a')
    const live = old.live('by', { eq: 1 })
    live.subscribe(() => {})
    await old.put({ _id: 'x', a: 1, b: 2 })
    const next = await opened('b')
    await next.put({ _id: 'y', a: 1, b: 1 })
    const found = async (db) => keysOf(await collect(db.find('by', { eq: 1 })))
    expect([await found(old), await found(next), await found(await open('db', { indexes: {} }, repository))]).toEqual([
      ['x', 'y'],
      ['y'],
      ['y'],
    ])

    // After a week the former definition is no longer kept up, and a handle that still wants it makes it again.
    const rows = async () => (await collect(repository.datastore.range())).length
    const both = await rows()
    vi.setSystemTime(Date.now() + 8 * 86_400_000)
    await opened('b')
    vi.useRealTimers()
    expect(await rows()).toBe(both - 2)
    await old.put({ _id: 'z', a: 1 })
    await caughtUp(old)
    expect([await found(old), keysOf(live.getSnapshot()), await found(next)]).toEqual([
      ['x', 'y', 'z'],
      ['x', 'y', 'z'],
      ['y'],
    ])
  })

  test('a conditional put and an update go by what is there', async () => {
    const db = await open()
    const hash = await db.put({ _id: 'a', n: 0 }, { ifHash: null })
    await expect(db.put({ _id: 'a' }, { ifHash: null })).rejects.toMatchObject({ code: 'ERR_CONFLICT' })
    const rivals = await Promise.allSettled([1, 2].map((n) => db.put({ _id: 'a', n }, { ifHash: hash })))
    expect(rivals.map(({ status }) => status)).toEqual(['fulfilled', 'rejected'])
    await Promise.all(Array.from({ length: 20 }, () => db.update('a', async (old) => ({ ...old, n: old.n + 1 }))))
    const item = await db.item('a')
    expect([item.value.n, await db.update('a', (old) => old), await db.update('b', () => {})]).toEqual([
      21,
      item.hash,
      undefined,
    ])
    await expect(db.update('a', () => ({ _id: 'b' }))).rejects.toThrow('has to keep')
  })

  test('a mistaken query is named, by a live one too', async () => {
    const db = await open()
    await db.putMany([
      { _id: 'a', status: 1 },
      { _id: 'b', status: 1 },
    ])
    const { next: after } = await db.page('board', { limit: 1 })
    await expect(db.page('board', { after, reverse: true })).rejects.toThrow('another index or direction')
    await expect(db.page('board', { after: 'a' })).rejects.toThrow('the `next` of an earlier page')
    await expect(db.count('board', { in: 'open' })).rejects.toThrow('takes a list')
    await expect(db.count('board', { filter: async () => false })).rejects.toThrow('not with a promise')
    expect(() => db.live('board', { equals: 1 })).toThrow('takes eq')
    const live = db.live('bord')
    await new Promise((resolve) => live.subscribe(resolve))
    expect(live.getSnapshot).toThrow('there is no index named "bord"')
    await db.createIndex('bord', 'status')
    await vi.waitFor(() => expect(live.getSnapshot()).toHaveLength(2), 30_000)
  })
})

test.each([documents, keyvalue])(
  '$type: writes that build on a version refuse when validate hides the newest',
  async (type) => {
    const peer = await testPeer()
    const options = type === documents ? { indexes: { n: 'n' } } : {}
    const validate = schemaOf(({ n }) => typeof n !== 'number' && 'n is a number')
    const [loose, db] = [await peer.open(type, 'db'), await peer.open(type, 'db', { ...options, validate })]
    const put = (to, value, given?) => (type === documents ? to.put(value, given) : to.put('a', value, given))
    const ifHash = await put(db, { _id: 'a', n: 1 })
    await put(loose, { _id: 'a', n: 'two' })
    const refusal = { code: 'ERR_CONFLICT', message: expect.stringContaining('fails validation') }
    await expect(put(db, { _id: 'a', n: 2 }, { ifHash })).rejects.toMatchObject(refusal)
    await expect(db.update('a', (old) => ({ ...old, n: 2 }))).rejects.toMatchObject(refusal)
    if (type === documents) expect([await db.count('n', { eq: 1 }), await loose.count('n', { eq: 1 })]).toEqual([1, 0])
  },
)
