import { getEventListeners } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { memoryBlockstore, memoryRepository } from '@hashloom/blockstore'
import { createEntry, hashBlock } from '@hashloom/entry'
import { createIdentity } from '@hashloom/identity'
import type { BlockReader, Entry } from '@hashloom/interface'
import { counter, events, keyvalue } from '@hashloom/stores'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { blocksOf, craft, indexProblems, testIdentity, testPeer } from '#testing/databases.ts'
import { seededBytes } from '#testing/random.ts'
import { overriding } from '#testing/reads.ts'
import { collect } from '#testing/streams.ts'

const add = (value: unknown) => ({ op: 'ADD', key: null, value })
const bytesOf = (blocks: readonly { bytes: Uint8Array }[]) => blocks.map(({ bytes }) => bytes)

async function setUp(options = {}) {
  const peer = await testPeer('alice', options)
  const db = await peer.open(events, 'db', { write: ['*'] })
  await db.log.ingest([peer.identity.bytes])
  const chain = async (length: number, label = '') => {
    const entries: Entry[] = []
    for (let n = 0; n < length; n++)
      entries.push(await craft(peer.identity, db.address, entries.slice(-1), add(label + n)))
    return entries
  }
  return { peer, db, chain }
}

describe('ancestry', () => {
  test('is that of explicit sets, for any shape of log', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(fc.nat(6), { maxLength: 3 }), { minLength: 15, maxLength: 30 }),
        async (shape) => {
          const { peer, db } = await setUp()
          const nodes: { entry: Entry; ancestors: Set<string> }[] = []
          for (const [index, backs] of shape.entries()) {
            const parents = backs.map((back) => nodes.at(-1 - back)).filter((node) => node !== undefined)
            const entry = await craft(
              peer.identity,
              db.address,
              parents.map(({ entry }) => entry),
              add(index),
            )
            nodes.push({
              entry,
              ancestors: new Set(parents.flatMap(({ entry, ancestors }) => [entry.hash, ...ancestors])),
            })
            await db.log.ingest([entry.bytes])
          }
          const hashes = nodes.map(({ entry }) => entry.hash)
          for (const { entry, ancestors } of nodes) {
            const found = await Promise.all(hashes.map((hash) => db.log.isAncestor(hash, entry.hash)))
            expect(found).toEqual(hashes.map((hash) => ancestors.has(hash)))
            expect(await collect(db.log.since([entry.hash, 'unknown']))).toEqual(
              hashes.filter((hash) => hash !== entry.hash && !ancestors.has(hash)),
            )
          }
          expect(await indexProblems(peer)).toEqual([])
        },
      ),
      { numRuns: 25 },
    )
  })

  test('holds through a flood of heads, which no new entry has to name all of', async () => {
    const { peer, db } = await setUp()
    const roots = await Promise.all(Array.from({ length: 700 }, (_, n) => craft(peer.identity, db.address, [], add(n))))
    const wide = await craft(peer.identity, db.address, roots.slice(1, 400), add('wide'))
    const child = await craft(peer.identity, db.address, [wide], add('child'))
    for (const batch of [roots.slice(0, 1), roots, [wide, child]]) await db.log.ingest(bytesOf(batch))
    const found = await Promise.all(roots.map(({ hash }) => db.log.isAncestor(hash, child.hash)))
    expect(found).toEqual(roots.map((_, n) => n >= 1 && n < 400))
    expect(await collect(db.log.since([child.hash]))).toHaveLength(301)

    const { next } = (await db.entry(await db.add('own')))!
    expect([next.length, next[0]]).toEqual([256, child.hash])
    const last = await db.add('again')
    expect([await db.heads(), await collect(db.log.since([last]))]).toEqual([[last], []])
  })
})

describe('staging', () => {
  test('holds entries across a restart until their ancestors and identity come', async () => {
    const { peer, db, chain } = await setUp()
    const [root, ...rest] = await chain(1100)
    const stranger = await testIdentity('stranger')
    const tip = await craft(stranger, db.address, rest.slice(-1), add('tip'))
    expect(await db.log.ingest(bytesOf([...rest, tip]))).toMatchObject({
      applied: 0,
      missing: [root!.hash, stranger.hash],
    })
    await db.close()

    const again = await (await testPeer('alice', { repository: peer.repository })).open(events, db.address)
    expect(new Set(await again.log.missing())).toEqual(new Set([root!.hash, stranger.hash]))
    expect([await again.log.lookup(tip.hash), await again.all()]).toEqual(['staged', []])
    expect(await again.log.ingest(bytesOf([peer.identity, root!]))).toMatchObject({ applied: 1100 })
    expect(await again.log.ingest([stranger.bytes])).toMatchObject({ applied: 1 })
    expect([await again.heads(), await again.log.missing()]).toEqual([[tip.hash], []])
    const kinds = new Set(
      (await collect(peer.repository.datastore.range({ prefix: `db/${db.address.slice(-20)}/` }))).map(
        ({ key }) => key[24],
      ),
    )
    for (const kind of 'dmpqru') expect(kinds).not.toContain(kind)
  })

  test('a refused block takes down its own branch, and no other', async () => {
    const { peer, db, chain } = await setUp()
    const garbage = await hashBlock(seededBytes(100))
    const first = await craft(peer.identity, db.address, [{ hash: garbage.hash, clock: { time: 1 } }], add(1))
    const second = await craft(peer.identity, db.address, [first], add(2))
    const [sound] = await chain(1)
    const others = [
      await craft(peer.identity, db.address, [sound!], add('false ref'), { refs: [first.hash] }),
      await craft(peer.identity, db.address, [sound!], 'no operation'),
      await craft(
        peer.identity,
        db.address,
        [{ hash: peer.identity.hash, clock: { time: 1 } }],
        add('identity as parent'),
      ),
    ]
    await db.log.ingest(bytesOf([second, first]))
    const { refused } = await db.log.ingest([...bytesOf([garbage, sound!, peer.identity, ...others]), new Uint8Array()])
    expect(refused.map(({ hash }) => hash)).toEqual(
      expect.arrayContaining([garbage, first, second, ...others].map(({ hash }) => hash)),
    )
    expect([await db.log.stat(), await db.log.missing()]).toEqual([{ length: 1, staged: 0, time: 1 }, []])
  })

  test('when it is full, the sender with the most staged gives way', async () => {
    const { db, chain } = await setUp({ stagingQuota: 30_000 })
    const [flood, honest] = [await chain(60, 'flood'), await chain(5)]
    const { refused } = await db.log.ingest(bytesOf(flood.slice(1)), { from: 'flooder' })
    expect(refused).toContainEqual(expect.objectContaining({ code: 'ERR_LIMIT' }))
    expect(await db.log.ingest(bytesOf(honest.slice(1)), { from: 'honest' })).toMatchObject({ refused: [] })
    expect(await db.log.ingest([honest[0]!.bytes])).toMatchObject({ applied: 5 })
    await db.log.ingest(bytesOf(flood))
    expect([await db.log.stat(), await db.log.missing()]).toMatchObject([{ length: 65, staged: 0 }, []])
  })
})

describe('pull', () => {
  test('follows refs, and a block that never comes holds up only its own branch', async () => {
    const { peer, db, chain } = await setUp()
    const source = await (await testPeer()).open(events, 'db', { write: ['*'] })
    await source.addMany(Array.from({ length: 200 }, (_, n) => n))
    const store = memoryBlockstore()
    const [absent, orphan] = await chain(2, 'other')
    await store.putMany([orphan!, peer.identity, ...(await Promise.all((await blocksOf(source)).map(hashBlock)))])
    let rounds = 0
    let round: Promise<void> | undefined
    const slow: BlockReader = {
      async get(cid, options) {
        if (cid.equals(absent!.cid))
          await new Promise((_, reject) => options!.signal!.addEventListener('abort', reject))
        expect(getEventListeners(options!.signal!, 'abort')).toEqual([])
        const listener = () => {}
        options!.signal!.addEventListener('abort', listener)
        round ??= new Promise<void>((resolve) => setTimeout(resolve)).then(() => {
          round = undefined
          rounds++
        })
        return round.then(() => store.get(cid)).finally(() => options!.signal!.removeEventListener('abort', listener))
      },
    }
    const stop = new AbortController()
    const pulling = db.log.pull([orphan!.hash, ...(await source.heads())], slow, { signal: stop.signal })
    await vi.waitFor(async () => expect(await db.log.stat()).toMatchObject({ length: 200, staged: 1 }), 20_000)
    expect(rounds).toBeLessThan(30)
    stop.abort(new Error('enough'))
    await expect(pulling).rejects.toThrow('enough')

    expect(await db.log.pull([orphan!.hash], store)).toMatchObject({ staged: [orphan!.hash], missing: [absent!.hash] })
    await store.putMany([absent!])
    expect(await db.log.pull([orphan!.hash], store)).toMatchObject({ applied: 2, staged: [], missing: [] })
  })
})

test('entries with the same signed bytes count once, whichever comes first', async () => {
  const signingKey = seededBytes(32, 'one device')
  const identities = await Promise.all(
    ['a', 'b', 'c'].map((root) => createIdentity({ rootKey: seededBytes(32, root), signingKey })),
  )
  const states = []
  for (const order of [identities, identities.toReversed()]) {
    const peer = await testPeer()
    const [total, list] = [
      await peer.open(counter, 'db', { write: ['*'] }),
      await peer.open(events, 'db', { write: ['*'] }),
    ]
    for (const identity of order) {
      for (const { log, address: id } of [total, list]) {
        await log.ingest(
          bytesOf([
            identity,
            await createEntry(identity, { id, time: 1, payload: { op: 'INC', key: null, value: 5 } }),
          ]),
        )
      }
    }
    expect([await total.value(), (await total.heads()).length, await total.at(await total.heads()).value()]).toEqual([
      5, 3, 5,
    ])
    states.push(await list.all())
  }
  expect(states[0]).toHaveLength(1)
  expect(states[1]).toEqual(states[0])
})

test('the rows for received entries are read together, and a key that comes twice keeps both versions', async () => {
  const source = await (await testPeer()).open(keyvalue, 'db')
  await source.putMany(Array.from({ length: 300 }, (_, n) => [`k${n % 100}`, n]))
  const inner = memoryRepository()
  let trips = 0
  let trip
  async function get(key) {
    trip ??= setImmediate().then(() => {
      trips++
      trip = undefined
    })
    await trip
    return inner.datastore.get(key)
  }
  const peer = await testPeer('alice', {
    repository: overriding(inner, { datastore: overriding(inner.datastore, { get }) }),
  })
  const db = await peer.open(keyvalue, 'db')
  trips = 0
  await db.log.ingest(await blocksOf(source))
  expect(trips).toBeLessThan(20)
  expect((await collect(db.history('k7'))).map(({ value }) => value)).toEqual([207, 107, 7])
  expect(await indexProblems(peer)).toEqual([])
})
