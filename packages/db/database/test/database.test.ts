import { once } from 'node:events'
import { isAddress, parseAddress } from '@hashloom/database'
import { hashToCid } from '@hashloom/entry'
import type { StoreType } from '@hashloom/interface'
import { documents, events, keyvalue } from '@hashloom/stores'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { indexProblems, send, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

describe('writes', () => {
  test('100 that are not awaited land in call order as one chain, in one commit', async () => {
    const peer = await testPeer()
    const db = await peer.open(events, 'db')
    const commit = vi.spyOn(peer.repository, 'commit')
    const hashes = await Promise.all(Array.from({ length: 100 }, (_, n) => db.add(n)))
    expect(await db.all()).toEqual(hashes.map((hash, value) => ({ hash, value })))
    for (const [index, hash] of hashes.entries())
      expect((await db.entry(hash))!.next).toEqual(hashes.slice(Math.max(0, index - 1), index))
    expect(commit).toHaveBeenCalledTimes(1)
  })

  test('one that is refused names its cause, and costs its neighbours nothing', async () => {
    const db = await (await testPeer()).open(keyvalue, 'db')
    const cycle: Record<string, unknown> = {}
    cycle.self = [cycle]
    const nested = (depth: number): unknown => (depth === 0 ? 0 : [nested(depth - 1)])
    const results = await Promise.allSettled([
      db.put('a', 1),
      db.put('x', { list: [1, undefined] }),
      db.put('x', { when: new Date() }),
      db.put('x', { n: Number.NaN }),
      db.put('x', cycle),
      db.putMany([
        ['x', 1],
        ['y', new Uint8Array(2 * 1024 * 1024)],
      ]),
      db.put('b', nested(512)),
      db.put('x', nested(513)),
      db.put({} as never, 1),
      db.put('x', 1, { signal: AbortSignal.abort(new Error('stopped')) }),
      db.put('c', new Uint8Array(2 * 1024 * 1024 - 2000)),
    ])
    expect(results.map((result) => (result.status === 'rejected' ? result.reason.message : 'ok'))).toEqual(
      [
        /^ok$/,
        /value\.list\[1\] is undefined/,
        /value\.when is a Date/,
        /value\.n is NaN/,
        /value\.self\[0\] is part of a cycle/,
        /2097152/,
        /^ok$/,
        /512/,
        /a key is/,
        /stopped/,
        /^ok$/,
      ].map((pattern) => expect.stringMatching(pattern)),
    )
    expect((await db.all()).map(({ key }) => key)).toEqual(['a', 'b', 'c'])
    expect(await db.log.stat()).toEqual({ length: 3, staged: 0, time: 3 })
  })

  test('a commit that fails leaves the database unchanged and usable', async () => {
    const peer = await testPeer()
    const db = await peer.open(keyvalue, 'db')
    const first = await db.put('k', 1)
    vi.spyOn(peer.repository, 'commit').mockRejectedValueOnce(new Error('the disk is full'))
    const failed = await Promise.allSettled([db.put('k', 2), db.put('k', 3)])
    expect(failed).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }])
    expect(await db.get('k')).toBe(1)
    expect((await db.entry(await db.put('k', 4)))!.next).toEqual([first])
    expect(await indexProblems(peer)).toEqual([])
  })
})

describe('opening', () => {
  test('costs the same at any length, and so does a read', async () => {
    const counts = []
    for (const length of [3, 600]) {
      const peer = await testPeer()
      const first = await peer.open(keyvalue, 'db')
      await first.putMany(Array.from({ length }, (_, n) => [`k${n}`, n]))
      await first.close()
      const { blocks, datastore } = peer.repository
      const spies = [
        vi.spyOn(blocks, 'get'),
        vi.spyOn(datastore, 'get'),
        vi.spyOn(datastore, 'range'),
        vi.spyOn(datastore, 'commit'),
      ]
      expect(await (await peer.open(keyvalue, first.address)).get('k0')).toBe(0)
      counts.push(spies.map(({ mock }) => mock.calls.length))
    }
    expect(counts[1]).toEqual(counts[0])
    expect(counts[0]![3]).toBe(0)
  })

  test('addresses are parsed, and mistakes are named', async () => {
    const { databases, open } = await testPeer()
    const { address } = await open(keyvalue, 'db')
    const { hash } = parseAddress(address)
    for (const form of [`${address}/`, `/orbitdb/${hashToCid(hash)}`]) expect(parseAddress(form).path).toBe(address)
    expect([address, 'db', address.slice(0, -1), 7].map(isAddress)).toEqual([true, false, false, false])
    await expect(open(keyvalue, address.slice(0, -1))).rejects.toThrow('is not a database address')
    await expect(open(events, address)).rejects.toThrow('has the type "keyvalue", and cannot be opened as "events"')
    await expect(open(events, await databases.address('other', {}))).rejects.toThrow('is not here')
    await expect(open(events, 'other', { create: false })).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
    await expect(databases.open('x', { type: 'kv' })).rejects.toThrow('"kv" is not a store type')
    await expect(open(events, 'x', { write: 'me' as never })).rejects.toThrow('write is a list')
    await expect(open(events, '')).rejects.toMatchObject({ code: 'ERR_INVALID' })
    expect(await databases.list()).toEqual([{ address, name: 'db', type: 'keyvalue', access: 'ipfs' }])
    expect((await databases.open('db')).address).toBe(address)
    await open(events, 'db')
    await expect(databases.open('db')).rejects.toThrow('2 databases are named "db"')
  })

  test("a store type of one's own gets versions, history and earlier heads", async () => {
    const set: StoreType<{ add(item: string): Promise<unknown>; has(item: string): Promise<boolean> }> = {
      type: 'set',
      effect: ({ op, key }) => (op === 'ADD' ? { keys: [(key as string).toLowerCase()] } : undefined),
      create: (db) => ({
        add: (key) => db.append([{ op: 'ADD', key, value: null }]),
        has: async (item) => (await db.newest(item)) !== undefined,
      }),
    }
    const [alice, host] = [await testPeer(), await testPeer('host')]
    const db = await alice.open(set, 'db')
    await db.add('A')
    await expect(db.add(7 as never)).rejects.toThrow('does not take this ADD')
    expect([await db.has('a'), await db.at([]).has('a')]).toEqual([true, false])
    await expect(db.at([]).add('b')).rejects.toThrow('can only be read')

    await (await host.open(set, 'db', { write: [alice.id] })).close()
    await expect(host.databases.open(db.address)).rejects.toThrow('needs a store type named "set"')
    await send(db, await host.databases.open(db.address, { anyType: true }))
    expect(await (await host.open(set, db.address)).has('a')).toBe(true)
  })
})

describe('closing', () => {
  test('lands what was started, refuses what comes after, and leaves other handles open', async () => {
    const peer = await testPeer()
    const [db, other] = [await peer.open(keyvalue, 'db'), await peer.open(keyvalue, 'db')]
    const iterator = db.iterator()[Symbol.asyncIterator]()
    const [written, closed] = [db.put('k', 1), db.close()]
    const calls = [
      db.put('k', 2),
      db.get('k'),
      db.all(),
      db.heads(),
      db.merge([]),
      db.drop(),
      db.load(),
      iterator.next(),
      db.status(),
    ]
    for (const result of await Promise.allSettled(calls))
      expect(result).toMatchObject({ reason: { code: 'ERR_CLOSED' } })
    await Promise.all([written, closed, db.close()])
    expect(await other.get('k')).toBe(1)
    await peer.databases.close()
    await expect(other.get('k')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
    await expect(peer.open(keyvalue, 'db')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  })

  test('drop leaves no row and no kept block, and the name can be used again', async () => {
    const peer = await testPeer()
    const [db, other] = [await peer.open(keyvalue, 'db'), await peer.open(keyvalue, 'db')]
    await db.putMany(Array.from({ length: 2600 }, (_, n) => [`k${n}`, n]))
    const dropped = once(other.events as never, 'drop')
    await db.drop()
    expect(await dropped).toEqual([db.address])
    expect(await collect(peer.repository.datastore.range())).toEqual([])
    expect(await (await peer.open(keyvalue, 'db')).all()).toEqual([])
  })

  test('events tell of writes, merges, loading and the end', async () => {
    const [db, other] = [await (await testPeer()).open(events, 'db'), await (await testPeer()).open(events, 'db')]
    const heard: string[] = []
    await once(db.events as never, 'ready')
    for (const name of ['write', 'update', 'load', 'load.progress', 'ready', 'close', 'error'] as const)
      db.events.on(name, () => heard.push(name))
    db.events.once('write', () => {
      throw new Error('a faulty listener')
    })
    await Promise.all([db.add(1), other.add(2)])
    await send(other, db)
    await db.load()
    await db.close()
    expect(heard).toEqual([
      'write',
      'error',
      'update',
      'update',
      'load',
      'load.progress',
      'load.progress',
      'ready',
      'close',
    ])
  })

  test('a watch ends with its signal', async () => {
    const db = await (await testPeer()).open(events, 'db')
    const stop = new AbortController()
    const watching = collect(db.watch({ signal: stop.signal }))
    await db.add(1)
    stop.abort(new Error('enough'))
    await expect(watching).rejects.toThrow('enough')
  })
})

test('a value that fails validation is refused locally; from outside it is reported and left out', async () => {
  const validate = z.object({ _id: z.string(), age: z.number() })
  const db = await (await testPeer()).open(documents, 'db', { validate, indexes: { age: 'age' } })
  const careless = await (await testPeer()).open(documents, 'db')
  await expect(db.put({ _id: 'a', age: 'old' })).rejects.toThrow(/value\.age: .*number/)
  const watched = collect(db.watch())
  const reported = once(db.events as never, 'error')
  const [, bad] = await careless.putMany([
    { _id: 'a', age: 1 },
    { _id: 'a', age: 'old' },
    { _id: 'b', age: 2 },
  ])
  await send(careless, db)
  expect((await reported)[0].message).toContain(bad)
  const valid = [{ value: { _id: 'a', age: 1 } }, { value: { _id: 'b', age: 2 } }]
  expect(await db.all()).toMatchObject(valid)
  expect(await collect(db.find('age', { gte: 0 }))).toMatchObject(valid)
  expect(await collect(db.find('age', { eq: 'old' }))).toEqual([])
  expect(await db.heads()).toEqual(await careless.heads())
  await db.close()
  expect(await watched).toMatchObject(valid)
})
