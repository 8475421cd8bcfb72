import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { events, keyvalue } from '@hashloom/stores'
import { expect, onTestFinished, test, vi } from 'vitest'
import { testIdentity, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

// tools/interop/migrating.test.ts compares these members with OrbitDB's. Here is what OrbitDB has no answer to.

test("a store type's own member keeps its name", async () => {
  const own = { type: 'own', effect: () => ({}), create: () => ({ sync: () => 'mine', identity: 7 }) }
  const db = await (await testPeer()).open(own, 'db')
  expect([db.sync(), db.identity, db.peers.size]).toEqual(['mine', 7, 0])
})

test('db.identity is who signs now, without the means to sign', async () => {
  const [node, other] = [await createNode(), await createNode()]
  onTestFinished(async () => void (await Promise.all([node.close(), other.close()])))
  const guest = await testIdentity('guest')
  const db = await node.eventlog('db', { write: ['*'] })
  await node.identity.import(await other.identity.export())
  expect([db.identity?.id, (await db.entry(await db.add(1)))?.author]).toEqual([other.identity.id, other.identity.id])
  const { identity } = await node.eventlog(db.address, { identity: guest })
  expect([identity?.hash, 'sign' in identity!]).toEqual([guest.hash, false])
  await expect(db.sync.start()).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
  await db.close()
  await expect(db.sync.stop()).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})

test('replication stops and starts again, also when neither call is awaited', async () => {
  const hub = memoryHub()
  const [a, b] = [await createNode({ network: hub.network() }), await createNode({ network: hub.network() })]
  onTestFinished(async () => void (await Promise.all([a.close(), b.close()])))
  await a.network.connect(b.network.addresses[0]!)
  const [db, copy] = [await a.eventlog('db', { write: ['*'] }), await b.eventlog('db', { write: ['*'] })]
  await copy.synced()
  await copy.sync.stop()
  await vi.waitFor(() => expect(db.peers.size).toBe(0), { timeout: 20_000 })
  await db.add('while it was away')
  await expect(copy.synced()).rejects.toThrow('sync.stop()')
  expect([copy.peers.size, await copy.all()]).toEqual([0, []])

  await Promise.all([copy.sync.start(), copy.sync.stop(), copy.sync.start()])
  await copy.synced()
  expect(await copy.all()).toHaveLength(1)
  expect([...(await b.eventlog(db.address)).peers]).toEqual((await copy.status()).peers)
  expect(copy.peers.size).toBe(1)
})

test('amount beside an option that OrbitDB lacks is a limit, and a bad one is refused', async () => {
  const peer = await testPeer()
  const [db, list] = [await peer.open(keyvalue, 'db'), await peer.open(events, 'list')]
  await db.putMany(['a', 'b', 'c'].map((key) => [key, key]))
  await list.addMany(['a', 'b', 'c'])
  const values = async (items: AsyncIterable<{ value: unknown }>) => (await collect(items)).map(({ value }) => value)
  expect(await values(db.iterator({ amount: 1, gt: 'a' }))).toEqual(['b'])
  expect(await values(list.iterator({ amount: 2, limit: 5 }))).toEqual(['a', 'b'])
  expect(await values(list.iterator({ amount: 2, reverse: true }))).toEqual(['c', 'b'])
  for (const source of [db, list, list.log]) {
    await expect(collect<unknown>(source.iterator({ amount: 1.5 }))).rejects.toThrow('amount is a whole number')
  }
  await expect(db.addOperation({ op: 'ADD', key: null, value: 1 })).rejects.toThrow('does not take this ADD')
})
