import { counter, documents, events, feed, keyvalue } from '@hashloom/stores'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { craft, send, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

const ANYONE = { write: ['*'] }
const byBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b))

/** Every combination of the given values of each option. */
function combinations(options: Record<string, unknown[]>): Record<string, never>[] {
  return Object.entries(options).reduce<Record<string, never>[]>(
    (all, [name, values]) =>
      all.flatMap((some) => [undefined, ...values].map((value) => ({ ...some, [name]: value as never }))),
    [{}],
  )
}

function select<Item>(items: Item[], range: Record<string, never>, compare: (item: Item, bound: string) => number) {
  const { gt, gte, lt, lte, reverse, limit = -1 } = range as Record<string, never> & { limit?: number }
  const inside = items.filter(
    (item) =>
      (gt === undefined || compare(item, gt) > 0) &&
      (gte === undefined || compare(item, gte) >= 0) &&
      (lt === undefined || compare(item, lt) < 0) &&
      (lte === undefined || compare(item, lte) <= 0),
  )
  return (reverse ? inside.reverse() : inside).slice(0, limit === -1 ? undefined : limit)
}

describe('iterators', () => {
  test.each([events, feed])('of $type take every combination of bounds, limit and direction', async (type) => {
    const db = await (await testPeer()).open(type, 'log')
    const hashes = await db.addMany([0, 1, 2, 3, 4, 5])
    let model = hashes.map((hash, value) => ({ hash, value }))
    if (type === feed) {
      await (db as never as { remove(hash: string): Promise<string> }).remove(hashes[2]!)
      model = model.filter(({ value }) => value !== 2)
    }
    const bounds = [hashes[0], hashes[2], hashes[5]]
    for (const range of combinations({
      gt: bounds,
      gte: bounds,
      lt: bounds,
      lte: bounds,
      limit: [0, 2],
      reverse: [true],
    })) {
      const expected = select(model, range, ({ value }, bound) => value - hashes.indexOf(bound))
      expect(await collect(db.iterator(range))).toEqual(expected)
    }
    expect(await collect(db.iterator({ limit: -1 }))).toEqual(model)
    await expect(collect(db.iterator({ gt: 'nothing' }))).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
    await expect(collect(db.iterator({ limit: -2 }))).rejects.toMatchObject({ code: 'ERR_INVALID' })
  })

  test.each(['keyvalue', 'documents'])('of %s take every combination, with a prefix too', async (type) => {
    const peer = await testPeer()
    const keys = ['', 'a', 'a\0', 'ab', 'b', 'gone', '\uffff', '🌍', '\u{10ffff}', '\u{10ffff}n1']
    const db = type === 'keyvalue' ? await peer.open(keyvalue, 'db') : await peer.open(documents, 'db')
    const hashes = await db.putMany(keys.map((_id) => (type === 'keyvalue' ? [_id, { _id }] : { _id })) as never)
    await db.del('gone')
    const model = keys
      .map((key, index) => ({ hash: hashes[index], key, value: { _id: key } }))
      .filter(({ key }) => key !== 'gone')
      .sort((a, b) => byBytes(a.key, b.key))
    const [low, high] = [
      ['', 'ab'],
      ['ab', '\u{10ffff}'],
    ]
    const options = {
      gt: low,
      gte: low,
      lt: high,
      lte: high,
      prefix: ['a', '\u{10ffff}'],
      limit: [0, 2],
      reverse: [true],
    }
    for (const range of combinations(options)) {
      const prefixed = model.filter(({ key }) => key.startsWith(range.prefix ?? ''))
      expect(await collect(db.iterator(range))).toEqual(
        select(prefixed, range, ({ key }, bound) => byBytes(key, bound)),
      )
    }
  })
})

describe('keyvalue', () => {
  test('falsy values and awkward keys round-trip', async () => {
    const db = await (await testPeer()).open(keyvalue, 'db')
    for (const key of ['', '__proto__', 'constructor', 'k'.repeat(5000)]) {
      expect([await db.get(key), await db.has(key)]).toEqual([undefined, false])
      for (const value of [0, false, '', null, JSON.parse('{"__proto__":1}'), 'v'.repeat(5000)]) {
        await db.set(key, value)
        expect([await db.get(key), await db.has(key)]).toEqual([value, true])
      }
    }
    await db.putMany([
      [1, 'number'],
      ['1', 'text'],
    ])
    expect([await db.get(1), await db.get('1')]).toEqual(['number', 'text'])
  })

  test('changing an object after put or get changes nothing stored', async () => {
    const db = await (await testPeer()).open(keyvalue, 'db')
    for (const padding of ['', 'x'.repeat(5000)]) {
      const value = { list: [1], bytes: Uint8Array.of(1), padding }
      const written = db.put('k', value)
      value.list.push(2)
      value.bytes[0] = 2
      await written
      const read = (await db.get('k')) as typeof value
      read.list.push(3)
      read.bytes[0] = 3
      expect(await db.get('k')).toEqual({ list: [1], bytes: Uint8Array.of(1), padding })
    }
  })

  test('any edits give what a map gives, now and as of each earlier head', async () => {
    const peer = await testPeer()
    const edit = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.option(fc.nat(), { nil: undefined }))
    let run = 0
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 12 }), async (edits) => {
        const db = await peer.open(keyvalue, `db ${run++}`)
        const model = new Map<string, { hash: string; key: string; value: number }>()
        const past: [string[], unknown[]][] = [[[], []]]
        const history: unknown[] = []
        for (const [key, value] of edits) {
          const hash = await (value === undefined ? db.del(key) : db.put(key, value))
          model.delete(key)
          if (value !== undefined) model.set(key, { hash, key, value })
          if (key === 'a')
            history.unshift({
              type: value === undefined ? 'del' : 'put',
              hash,
              key,
              value,
              author: peer.id,
              time: past.length,
            })
          past.push([[hash], [...model.values()]])
        }
        expect(await db.all()).toEqual([...model.values()])
        expect(await collect(db.history('a'))).toEqual(history)
        for (const [heads, all] of past) expect(await db.at(heads).all()).toEqual(all)
      }),
      { numRuns: 25 },
    )
  })

  test('watch gives each change of a key, local or remote, and not an entry that loses', async () => {
    const [a, b] = [
      await (await testPeer('a')).open(keyvalue, 'db', ANYONE),
      await (await testPeer('b')).open(keyvalue, 'db', ANYONE),
    ]
    const changes = collect(a.watch({ prefix: 'k' }))
    await a.putMany([
      ['other', 0],
      ['k1', 1],
      ['k1', 2],
    ])
    await b.putMany([
      ['k1', 'loses'],
      ['k2', 3],
    ])
    await send(b, a)
    await a.del('k1')
    await a.close()
    expect((await changes).map(({ type, key, value }) => [type, key, value])).toEqual([
      ['put', 'k1', 1],
      ['put', 'k1', 2],
      ['put', 'k2', 3],
      ['del', 'k1', undefined],
    ])
  })
})

test('a feed removes an item once, on every replica', async () => {
  const [a, b] = [
    await (await testPeer('a')).open(feed, 'db', ANYONE),
    await (await testPeer('b')).open(feed, 'db', ANYONE),
  ]
  const changes = collect(b.watch())
  const [milk, eggs] = await a.addMany(['milk', 'eggs'])
  const removal = await a.remove(milk!)
  await send(a, b)
  expect([await b.all(), await b.get(milk!), await b.get(removal)]).toEqual([
    [{ hash: eggs, value: 'eggs' }],
    undefined,
    undefined,
  ])
  expect(await b.at([eggs!]).get(milk!)).toBe('milk')
  for (const hash of [milk!, removal]) await expect(b.remove(hash)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await b.close()
  expect((await changes).map(({ type, value }) => `${type} ${value}`)).toEqual(['add milk', 'add eggs', 'remove milk'])
})

test('a counter sums all writers, and takes no step that is negative', async () => {
  const peer = await testPeer()
  const [a, b] = [await peer.open(counter, 'db'), await (await testPeer()).open(counter, 'db')]
  const first = await a.inc()
  await Promise.all([a.inc(7), b.inc()])
  for (const step of [-2, 1.5, Number.NaN, '1'])
    await expect(a.inc(step as number)).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await a.log.ingest([(await craft(peer.identity, a.address, [], { op: 'INC', key: null, value: -5 })).bytes])
  await send(b, a)
  expect([await a.value(), await a.at([first]).value()]).toEqual([9, 1])
})

test('documents are keyed by a field that the repository remembers, and are queried', async () => {
  const peer = await testPeer()
  const first = await peer.open(documents, 'db', { indexBy: 'name' })
  await first.putMany([
    { name: 'b', n: 2 },
    { name: 'a', n: 1 },
    { name: 'c', n: 0 },
  ])
  await first.close()
  const db = await peer.open(documents, 'db')
  expect([db.indexBy, await db.get('a')]).toEqual(['name', { name: 'a', n: 1 }])
  expect(await db.query((document) => (document as { n: number }).n > 0, { reverse: true, limit: 1 })).toEqual([
    { name: 'b', n: 2 },
  ])
  await expect(db.putMany([{ name: 'd' }, { _id: 'e' }])).rejects.toThrow('in its field "name"')
  expect(await db.has('d')).toBe(false)
})
