import { memoryBlockstore } from '@hashloom/blockstore'
import { valueLinks } from '@hashloom/cbor'
import { createEntry, decodeEntry, decodeValue } from '@hashloom/entry'
import { createIdentity, passwordCipher } from '@hashloom/identity'
import { Log } from '@hashloom/log'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { hexBytes, putVectorBlocks, reviveValue, vectorIdentity } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'

const [alice, bob, carol] = await Promise.all(['alice', 'bob', 'carol'].map(vectorIdentity))
const hashes = (entries) => [...entries].map(({ hash }) => hash)
const payloads = (entries) => [...entries].map(({ payload }) => payload)
const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code })

async function logOf(items, { blocks = memoryBlockstore(), identity = alice, ...options } = {}) {
  const log = new Log(blocks, identity, { id: 'test', ...options })
  await Promise.all(items.map((item) => log.append(item)))
  return log
}
const upTo = (count) => Array.from({ length: count }, (_, index) => index)

describe("OrbitDB's vectors", () => {
  test.each(['events', 'keyvalue-small', 'keyvalue', 'documents'])('the history %s replays', async (name) => {
    const { address, referencesCount, writers, steps, expected } = fixtureJson('orbitdb', 'histories', `${name}.json`)
    const logs = {}
    for (const writer of writers) {
      logs[writer.name] = await logOf([], { identity: await vectorIdentity(writer), id: address, referencesCount })
    }
    for (const { writer, append, hash, mergeFrom, heads } of steps) {
      if (append) expect((await logs[writer].append(reviveValue(append))).hash).toBe(hash)
      else expect(hashes((await logs[writer].join(logs[mergeFrom])).heads)).toEqual(heads)
    }
    for (const log of Object.values(logs)) expect(hashes(log.values)).toEqual(expected.order)
  })

  test('equal clocks give one order', async () => {
    const entries = await Promise.all(
      fixtureJson('orbitdb', 'same-clock.json').entries.map(({ bytes }) => decodeEntry(hexBytes(bytes))),
    )
    const blocks = memoryBlockstore()
    await blocks.putMany([alice])
    for (const [first, second] of [entries, entries.toReversed()]) {
      const log = await (await Log.fromEntry(blocks, undefined, first)).expandFrom(second)
      expect(hashes(log.values)).toEqual(hashes(entries).sort())
    }
  })

  const received = fixtureJson('orbitdb', 'received.json')
  test.each(received.cases)('received: $name', async ({ conforming, bytes, hash }) => {
    const blocks = memoryBlockstore()
    await putVectorBlocks(blocks, { ...received.blocks, [hash]: bytes })
    const access = { canAppend: (_, writer) => [alice.id, bob.id].includes(writer.id) }
    const log = await Log.fromEntryHash(blocks, undefined, received.parent, { access })
    if (conforming) await log.expandFrom(hash)
    else await fails(log.expandFrom(hash), expect.stringMatching(/^ERR_(CORRUPT|DENIED)$/))
    expect(hashes(log.heads)).toEqual([conforming ? hash : received.parent])
  })
})

test('any appends and joins converge, and any partial load is the newest part', async () => {
  const step = fc.tuple(fc.nat(2), fc.option(fc.nat(2), { freq: 2 }))
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30 }), fc.nat(8), async (steps, length) => {
    const blocks = memoryBlockstore()
    const logs = [alice, bob, carol].map((identity) => new Log(blocks, identity, { id: 'test', referencesCount: 2 }))
    const all = []
    for (const [writer, from] of steps) {
      if (from === null) all.push(await logs[writer].append(all.length))
      else await logs[writer].join(logs[from])
    }
    const key = ({ clock, hash }) => `${String(clock.time).padStart(4)} ${clock.id} ${hash}`
    const order = hashes(all.sort((a, b) => (key(a) < key(b) ? -1 : 1)))
    const heads = order.filter((hash) => !all.some(({ next }) => next.includes(hash))).reverse()
    const cut = await new Log(blocks, alice, { id: 'test' }).join(logs[0], { length })
    for (const log of logs) for (const other of logs) await log.join(other)
    for (const log of logs) expect([hashes(log.values), hashes(log.heads)]).toEqual([order, heads])
    for (const log of logs) await cut.join(log, { length })

    for (const part of [cut, await Log.load(blocks, alice, await logs[0].save(), { length })]) {
      expect(hashes(part.values)).toEqual(order.slice(Math.max(0, order.length - length)))
      expect(part.complete).toBe(length >= order.length)
      expect(hashes((await part.expand({ length: 3 })).values)).toEqual(order.slice(-length - 3))
      await part.expand()
      expect([hashes(part.values), hashes(part.heads), part.complete]).toEqual([order, heads, true])
    }
  })
  await fc.assert(property, { numRuns: 60 })
})

test('appends that are not awaited form one chain, of copies', async () => {
  const log = await logOf(upTo(20))
  expect(log.values.map(({ next }) => next)).toEqual([[], ...hashes(log.values.slice(0, -1)).map((hash) => [hash])])
  expect([payloads(log.values), log.clock]).toEqual([upTo(20), { id: alice.publicKey, time: 20 }])
  const value = { n: 1 }
  const appended = log.append(value)
  value.n = 2
  expect((await appended).payload).toEqual({ n: 1 })
})

test('a refused append or join leaves the log as it was', async () => {
  const log = await logOf(['a'], { access: { canAppend: ({ payload }) => payload !== 'no' } })
  await fails(log.append('no'), 'ERR_DENIED')
  await fails(log.append(null), 'ERR_INVALID')
  await fails(log.append(new Uint8Array(2 * 1024 * 1024 - 100)), 'ERR_LIMIT')
  await fails(log.join(await logOf(['fine', 'no'], { identity: bob })), 'ERR_DENIED')
  await fails(log.join(await logOf(['x'], { id: 'other' })), 'ERR_INVALID')
  await expect(log.append('b', { signal: AbortSignal.abort() })).rejects.toThrow(/abort/)
  await log.append('c')
  expect(payloads(log.values)).toEqual(['a', 'c'])
})

test('every range is that part of the values', async () => {
  const log = await logOf(upTo(6))
  const bound = fc.option(fc.nat(5), { nil: undefined, freq: 2 })
  const ranges = fc.record({ gt: bound, gte: bound, lt: bound, lte: bound })
  fc.assert(
    fc.property(ranges, bound, fc.boolean(), (bounds, limit, reverse) => {
      const { gt = -1, gte = 0, lt = 9, lte = 9 } = bounds
      const inside = upTo(6).filter((n) => n > gt && n >= gte && n < lt && n <= lte)
      const range = Object.fromEntries(Object.entries(bounds).map(([name, n]) => [name, log.values[n]?.hash]))
      expect(payloads(log.iterator({ ...range, limit, reverse }))).toEqual(
        (reverse ? inside.reverse() : inside).slice(0, limit),
      )
    }),
    { numRuns: 300 },
  )
  expect(() => log.iterator({ gt: alice.hash })).toThrow(/not in the log/)
})

test('a partial load reads what it needs, reports progress, and can be appended to', async () => {
  const blocks = memoryBlockstore()
  const full = await logOf(upTo(50), { blocks, referencesCount: 16 })
  const [get, onProgress] = [vi.spyOn(blocks, 'get'), vi.fn()]
  const part = await Log.fromJSON(blocks, bob, full.toJSON(), { length: 5, onProgress })
  expect(get).toHaveBeenCalledTimes(5 + 1)
  expect(onProgress.mock.calls.map(([{ payload }, count]) => payload + count)).toEqual([50, 50, 50, 50, 50])
  expect([payloads(part.tails), part.missing, payloads(full.tails)]).toEqual([[45], [full.values[44].hash], [0]])
  await part.append(50)
  await part.expandFrom(part.heads, { exclude: [full.values[39]] })
  expect(payloads(part.values)).toEqual(upTo(51).slice(40))
  await blocks.delete(full.values[3].cid)
  await fails(part.expand(), 'ERR_NOT_FOUND')
  expect(part.length).toBe(11)
})

test('a time that lies is found when the parent is loaded', async () => {
  const blocks = memoryBlockstore()
  const log = await logOf(['a'], { blocks })
  const entry = await createEntry(alice, { id: 'test', time: 99, next: hashes(log.heads), payload: 'b' })
  await fails((await Log.fromEntry(blocks, alice, entry, { length: 1 })).expand(), 'ERR_CORRUPT')
})

test('the saved CID links to all that a load needs', async () => {
  const [blocks, copy] = [memoryBlockstore(), memoryBlockstore()]
  const log = await (await logOf(['a'], { blocks })).join(await logOf(['b'], { identity: bob }))
  const root = await log.save()
  const cids = [root]
  for (const cid of cids) {
    await copy.put(cid, await blocks.get(cid))
    cids.push(...valueLinks(decodeValue(await copy.get(cid))))
  }
  expect((await Log.load(copy, undefined, String(root))).values).toEqual(log.values)
  await fails(Log.load(copy, undefined, alice.cid), 'ERR_INVALID')
})

test('one write under two hashes counts once', async () => {
  const signingKey = new Uint8Array(32).fill(7)
  const [a, b] = await Promise.all(
    [1, 2].map(async () => logOf(['x'], { identity: await createIdentity({ signingKey }) })),
  )
  const both = hashes([...a.heads, ...b.heads]).sort()
  await a.join(b)
  await b.join(a)
  expect([hashes(a.values), hashes(b.values)]).toEqual([[both[0]], [both[0]]])
  expect((await a.append('y')).next.toSorted()).toEqual(both)
})

test('a flood of heads is taken up in bounded steps', async () => {
  const entries = await Promise.all(upTo(300).map((payload) => createEntry(alice, { id: 'test', time: 1, payload })))
  const blocks = memoryBlockstore()
  await blocks.putMany([alice])
  const log = await Log.fromEntry(blocks, alice, entries, { referencesCount: 16 })
  expect(await log.append('a')).toMatchObject({ next: { length: 256 }, refs: [] })
  expect([(await log.append('b')).next.length, log.heads.length]).toEqual([45, 1])
})

test('a custom sort orders the values', async () => {
  const log = await logOf([2, 0, 1], { sort: (a, b) => a.payload - b.payload })
  expect(payloads(log.iterator({ gt: log.values[0].hash }))).toEqual([1, 2])
})

test('an encrypted log loads only with its keys', async () => {
  const blocks = memoryBlockstore()
  const encryption = { data: passwordCipher('a'), replication: passwordCipher('b') }
  const cid = await (await logOf(['secret'], { blocks, encryption })).save()
  expect(payloads((await Log.load(blocks, bob, cid, { encryption })).values)).toEqual(['secret'])
  await fails(Log.load(blocks, bob, cid), 'ERR_DECRYPT')
})

test('a log prints as a tree, and as JSON', async () => {
  const log = await (await logOf(['one', { two: 2 }])).join(await logOf(['\x1b[2J'], { identity: bob }))
  await log.append('three')
  expect(String(log)).toBe('three\n└─{"two":2}\n└─\\x1b[2J\n  └─one')
  expect(JSON.parse(new TextDecoder().decode(log.toBuffer()))).toEqual({ id: 'test', heads: hashes(log.heads) })
  expect([log, log.toJSON(), 'log', null].map(Log.isLog)).toEqual([true, false, false, false])
})
