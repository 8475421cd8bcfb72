import { memoryBlockstore, memoryRepository } from '@hashloom/blockstore'
import { encodeValue, hashBlock } from '@hashloom/entry'
import { describe, expect, onTestFinished, test } from 'vitest'
import { craft, testIdentity } from '#testing/databases.ts'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { encodeFrame, PROTOCOL } from '../src/stream/frames.ts'
import { announcementTopic } from '../src/topic/announcement.ts'
import { connect, FAST, openOn, testNetwork, until, upTo, values } from './nodes.ts'

const mallory = await testIdentity('mallory')
const add = (value) => ({ op: 'ADD', key: null, value })
const heads = (hashes, ticket = 1) => encodeFrame({ type: 'heads', heads: hashes, length: 1, ticket })
const status = (db, expected) => until(async () => expect(await db.status()).toMatchObject(expected))

/** A node, an honest peer that is not connected yet, and a bare network for the test to play the faulty peer with. */
async function setUp(options = {}, open = {}) {
  const { hub, node } = testNetwork()
  const [own, other] = [await node(options), await node()]
  const [db, honest] = await openOn([own, other], open)
  const blocks = memoryBlockstore()
  const raw = await hub.network().start({ blocks })
  onTestFinished(() => raw.close())
  await blocks.putMany([mallory])
  return {
    node,
    own,
    db,
    raw,
    blocks,
    async join(protocol?, handler?) {
      if (protocol) await raw.streams.handle(protocol, handler)
      await raw.pubsub.subscribe(db.address, { message() {} })
      await raw.connect(own.network.addresses[0])
      await status(db, { peers: [raw.id] })
    },
    async stillSyncs() {
      await honest.addMany(['a', 'b'])
      await connect(other, own)
      await db.synced()
      expect(await values(db)).toEqual(expect.arrayContaining(['a', 'b']))
    },
  }
}

describe('on our protocol', () => {
  test.each([
    ['garbage', Uint8Array.of(4, 0, 0, 0, 3, 0xff, 0xff, 0xff), /not canonical DAG-CBOR/],
    ['a frame of 4 GiB', Uint8Array.of(6, 255, 255, 255, 255), /limit for its type/],
    ['a frame that is cut short', heads([mallory.hash]).subarray(0, 30), /ends inside a frame/],
    ['a block that runs past its frame', Uint8Array.of(6, 0, 0, 0, 5, 0, 0, 0, 9, 1), /past the end/],
    ['a head that is no hash', heads(['../x']), /no valid heads/],
    ['a reply that nobody asked for', encodeFrame({ type: 'done' }), /out of place/],
  ])('%s costs only that peer', async (_, bytes, message) => {
    const { db, join, stillSyncs } = await setUp()
    await join(PROTOCOL, async (stream) => {
      await stream.write(bytes)
      await stream.end()
    })
    await status(db, { lastError: expect.stringMatching(message) })
    await stillSyncs()
  })

  test('frames of a later version are skipped', async () => {
    const { db, join } = await setUp()
    const entry = await craft(mallory, db.address, [], add('x'))
    await join(PROTOCOL, async (stream) => {
      await stream.write(Uint8Array.of(200, 0, 0, 0, 2, 1, 2))
      await stream.write(encodeFrame({ type: 'blocks', blocks: [mallory.bytes, entry.bytes] }))
    })
    await until(async () => expect(await values(db)).toEqual(['x']))
  })

  test('a peer that announces a head and then stalls is timed out', async () => {
    const { db, join, stillSyncs } = await setUp({ sync: { ...FAST, timeout: 1000 } })
    const { hash } = await hashBlock(seededBytes(9))
    await join(PROTOCOL, (stream) => stream.write(heads([hash], 99)))
    await status(db, { pending: 1 })
    await stillSyncs()
    await status(db, { lastError: expect.stringMatching(/no answer came/) })
  })

  test('a flood is held back, and the honest peer gets through', async () => {
    const { own, join, stillSyncs } = await setUp({ sync: { ...FAST, timeout: 3000 } })
    const junk = encodeFrame({ type: 'blocks', blocks: [seededBytes(1024 * 1024)] })
    const { commit } = own.repository
    const gate = deferred()
    let written = 0
    own.repository.commit = (...args) => gate.promise.then(() => commit.apply(own.repository, args))
    const entry = await craft(mallory, (await openOn([own]))[0].address, [], add('first'))
    await join(PROTOCOL, async (stream) => {
      await stream.write(encodeFrame({ type: 'blocks', blocks: [mallory.bytes, entry.bytes] }))
      for (; written < 100; written++) await stream.write(junk)
    })
    await until(() => expect(written).toBeGreaterThanOrEqual(3))
    for (const _ of upTo(200)) await new Promise(setImmediate)
    expect(written).toBeLessThan(8)
    gate.resolve()
    await stillSyncs()
  })

  test('a follower gets nothing of a database that is not open, and garbage ends its stream', async () => {
    const { own, raw, join, stillSyncs } = await setUp()
    await join()
    const stream = await raw.streams.open(own.network.id, PROTOCOL)
    await stream.write(encodeFrame({ type: 'hello', address: '/orbitdb/other', ticket: 1 }))
    expect((await stream[Symbol.asyncIterator]().next()).value).toEqual(encodeFrame({ type: 'absent' }))
    const garbled = await raw.streams.open(own.network.id, PROTOCOL)
    await garbled.write(Uint8Array.of(1, 9, 9, 9, 9))
    await expect(collect(garbled)).rejects.toThrow(/aborted/)
    await stillSyncs()
  })
})

function deferred() {
  let resolve
  const promise = new Promise((done) => {
    resolve = done
  })
  return { promise, resolve }
}

describe("on OrbitDB's protocol", () => {
  test.each([1, 7, 100_000])(
    'heads are read from chunks of %i bytes, and ours are sent one to a stream',
    async (size) => {
      const { db, blocks, join } = await setUp()
      const parent = await craft(mallory, db.address, [], add('parent'))
      const theirs = await Promise.all(upTo(3).map((n) => craft(mallory, db.address, [parent], add(n))))
      const ours = await Promise.all(['x', 'y'].map((value) => craft(mallory, db.address, [], add(value))))
      await db.log.ingest([mallory.bytes, ...ours.map(({ bytes }) => bytes)])
      await blocks.putMany([parent])
      const received = new Set()
      await join(`/orbitdb/heads${db.address}`, async (stream) => {
        const all = Buffer.concat(theirs.map(({ bytes }) => bytes))
        for (let at = 0; at < all.length; at += size) await stream.write(all.subarray(at, at + size))
        await stream.end()
        for (const chunk of await collect(stream)) received.add((await hashBlock(chunk)).hash)
      })
      await db.synced()
      expect(await values(db)).toHaveLength(6)
      await until(() => expect([...received]).toEqual(expect.arrayContaining(ours.map(({ hash }) => hash))))
    },
  )

  test.each([
    ['garbage', Uint8Array.of(0xff), /does not start a DAG-CBOR item/],
    ['half a head', Uint8Array.of(0xa9, 0x61), /ends inside a head/],
    ['an endless head', Buffer.concat([Uint8Array.of(0x5a, 255, 0, 0, 0), new Uint8Array(5_000_000)]), /more than/],
  ])('%s after a whole head loses only the rest', async (_, bytes, message) => {
    const { db, join, stillSyncs } = await setUp()
    const entry = await craft(mallory, db.address, [], add('whole'))
    await join(`/orbitdb/heads${db.address}`, async (stream) => {
      await stream.write(Buffer.concat([entry.bytes, bytes]))
      await stream.end()
    })
    await status(db, { lastError: expect.stringMatching(message) })
    await until(async () => expect(await values(db)).toEqual(['whole']))
    await stillSyncs()
  })
})

describe('on the topic', () => {
  test('garbage is reported, and is not passed on', async () => {
    const { node, own, db, raw, join, stillSyncs } = await setUp()
    const [behind, heard] = [await node(), []]
    await behind.network.pubsub.subscribe(db.address, { message: ({ data }) => heard.push(data) })
    await join()
    await connect(behind, own)
    const entry = await craft(mallory, db.address, [], add('x'))
    const foreign = await craft(mallory, '/orbitdb/other', [], add('x'))
    for (const data of [new Uint8Array(), seededBytes(900_000), entry.bytes.subarray(0, 99), foreign.bytes]) {
      await raw.pubsub.publish(db.address, data)
    }
    await status(db, { lastError: expect.stringContaining(`from ${raw.id}`) })
    for (const data of [seededBytes(9), encodeValue(null), encodeValue({ heads: 1 })]) {
      await raw.pubsub.publish(announcementTopic(db.address), data)
    }
    await status(db, { lastError: expect.stringContaining('announcement') })
    expect(heard).toEqual([])
    await stillSyncs()
  })

  test('a forged entry is refused with its reason, and synced does not wait for it', async () => {
    const { db, raw, join, stillSyncs } = await setUp()
    await join()
    const entry = await craft(mallory, db.address, [], add('true'))
    const forged = await hashBlock(
      new Uint8Array(Buffer.from(Buffer.from(entry.bytes).toString('latin1').replace('true', 'lies'), 'latin1')),
    )
    await raw.pubsub.publish(db.address, forged.bytes)
    await status(db, { reason: `entry ${forged.hash} was refused because it has a signature that does not verify` })
    await expect(db.synced()).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
    await stillSyncs()
    expect(await values(db)).toEqual(['a', 'b'])
  })

  test('a branch with a wrong or absent ancestor waits, holds nothing up, and completes when it turns up', async () => {
    const { db, raw, blocks, join, stillSyncs } = await setUp()
    await join()
    const parent = await craft(mallory, db.address, [], add('parent'))
    const child = await craft(mallory, db.address, [parent], add('child'))
    await blocks.put(parent.cid, seededBytes(50))
    await raw.pubsub.publish(db.address, child.bytes)
    await status(db, { pending: 1, reason: `block ${parent.hash} is unavailable` })

    const below = await craft(mallory, db.address, [], add('below'))
    await blocks.putMany([below])
    await raw.pubsub.publish(db.address, (await craft(mallory, db.address, [below], add('above'))).bytes)
    await until(async () => expect(await values(db)).toEqual(['below', 'above']))
    await stillSyncs()

    await blocks.delete(parent.cid)
    await blocks.putMany([parent])
    await status(db, { pending: 0, reason: undefined })
    expect(await values(db)).toEqual(expect.arrayContaining(['parent', 'child']))
  })

  test('a branch that was waiting at a restart completes from a peer that is not on the topic', async () => {
    const repository = memoryRepository()
    const { node, own, db, raw, blocks } = await setUp({ repository })
    const parent = await craft(mallory, db.address, [], add('parent'))
    await db.log.ingest([(await craft(mallory, db.address, [parent], add('child'))).bytes])
    await own.close()
    const again = await node({ repository })
    const [reopened] = await openOn([again])
    await blocks.putMany([parent])
    await raw.connect(again.network.addresses[0])
    await until(async () => expect(await values(reopened)).toEqual(['parent', 'child']))
  })
})

test('a branch that one replica refuses is not downloaded again and again', async () => {
  const { hub, node } = testNetwork()
  const provider = { type: 'custom', getId: () => 'me', signIdentity: () => 'yes', verifyIdentity: () => true }
  const nodes = [await node(), await node({ identity: provider })]
  const [strict, custom] = await openOn(nodes)
  await custom.addMany(upTo(200))
  await connect(...nodes)
  await expect(strict.synced()).rejects.toThrow(/add its provider/)
  const before = hub.counters.streamBytes
  await custom.add(new Uint8Array(200_000))
  await expect(strict.synced()).rejects.toThrow(/refused/)
  expect(hub.counters.streamBytes - before).toBeLessThan(220_000)
})
