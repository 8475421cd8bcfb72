import { once } from 'node:events'
import { memoryRepository } from '@hashloom/blockstore'
import { passwordCipher } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import { describe, expect, onTestFinished, test } from 'vitest'
import { blocksOf } from '#testing/databases.ts'
import { connect, converged, openOn, testNetwork, until, upTo, values, withoutStreams } from './nodes.ts'

describe.each([
  ['streams', true],
  ['pubsub and blocks alone', false],
])('over %s', (_, streams) => {
  test('opening an address is enough, and raises each event', async () => {
    const { node } = testNetwork({ streams })
    const [a, b] = [await node(), await node()]
    const source = await a.eventlog('news')
    const hashes = await source.addMany(upTo(300))
    await connect(b, a)
    const copy = await b.eventlog(source.address)
    const heard = []
    for (const name of ['join', 'replicate', 'replicated']) copy.events.on(name, () => heard.push(name))
    copy.events.on('replicate.progress', (_address, hash) => heard.push(hash))
    await copy.synced()
    expect(await copy.all()).toEqual(await source.all())
    expect(heard.filter((item) => item.startsWith('zdpu'))).toEqual(hashes)
    expect([heard[0], heard[1], heard.at(-1)]).toEqual(['join', 'replicate', 'replicated'])
    expect(await copy.status()).toMatchObject({
      peers: [a.network.id],
      pending: 0,
      lastError: undefined,
      reason: undefined,
    })
    const left = once(copy.events, 'leave')
    await source.close()
    expect(await left).toEqual([a.network.id])
  })

  test('synced covers every write that resolved before it was called', async () => {
    const { node } = testNetwork({ streams })
    const nodes = [await node(), await node()]
    const dbs = await openOn(nodes)
    await connect(...nodes)
    for (const round of upTo(6)) {
      await dbs[round % 2].add(round)
      await dbs[1 - (round % 2)].synced()
      expect(await values(dbs[1 - (round % 2)])).toEqual(upTo(round + 1))
    }
  })

  test('with mutual, synced also waits until the peer has our writes', async () => {
    const { node } = testNetwork({ streams })
    const nodes = [await node(), await node()]
    const dbs = await openOn(nodes)
    await dbs[0].addMany(upTo(100))
    await connect(...nodes)
    await dbs[0].synced({ mutual: true })
    expect([await values(dbs[1]), (await dbs[0].status()).unsent]).toEqual([upTo(100), 0])
  })

  test('what B learns from A reaches C, and databases do not mix', async () => {
    const { node } = testNetwork({ streams })
    const nodes = [await node(), await node(), await node()]
    const open = (name) => Promise.all(nodes.map((one) => one.eventlog(name, { write: ['*'] })))
    const all = await Promise.all(upTo(12).map((index) => open(`db ${index}`)))
    for (const [index, [first]] of all.entries()) await first.addMany([index, 'old'])
    await connect(nodes[1], nodes[2])
    await connect(nodes[0], nodes[1])
    for (const [index, dbs] of all.entries()) {
      await dbs[0].add('new')
      await converged(...dbs)
      expect(await values(dbs[2])).toEqual([index, 'old', 'new'])
    }
  })

  test('both sides of a partition end up with all writes', async () => {
    const { node } = testNetwork({ streams })
    const [a, b] = [await node(), await node()]
    const dbs = await openOn([a, b])
    for (const round of upTo(3)) {
      await Promise.all(dbs.map((db, index) => db.addMany(upTo(30 + 20 * index))))
      await connect(a, b)
      await Promise.all(dbs.map((db) => db.synced()))
      for (const db of dbs) expect(await values(db)).toHaveLength(80 * (round + 1))
      await a.network.disconnect(b.network.id)
    }
  })

  test('an empty peer does not end the wait for a full one', async () => {
    const { node } = testNetwork({ streams })
    const nodes = [await node(), await node(), await node()]
    const [own, , full] = await openOn(nodes)
    await full.addMany(upTo(400))
    await Promise.all([connect(nodes[0], nodes[1]), connect(nodes[0], nodes[2])])
    await own.synced()
    expect(await values(own)).toHaveLength(400)
  })

  test('a long sync shows as it goes, and resumes after a restart', async () => {
    const { node } = testNetwork({ streams })
    const [a, repository] = [await node(), memoryRepository()]
    const first = await node({ repository })
    const [source, partial] = await openOn([a, first])
    await source.addMany(upTo(1800))
    partial.events.once('replicate', () => first.network.disconnect(a.network.id))
    await Promise.all([connect(first, a), once(partial.events, 'leave')])
    await first.close()

    const second = await node({ repository })
    const [copy] = await openOn([second])
    const kept = (await values(copy)).length
    expect(kept).toBeGreaterThan(0)
    expect(kept).toBeLessThan(1800)
    let merged = 0
    copy.events.on('replicate.progress', () => merged++)
    await connect(second, a)
    await copy.synced()
    expect([await values(copy), merged]).toEqual([upTo(1800), 1800 - kept])
  })

  test('entries of the largest size, and encrypted ones, replicate', async () => {
    const { node } = testNetwork({ streams })
    const [a, b] = [await node(), await node()]
    const encryption = { data: passwordCipher('data'), replication: passwordCipher('whole') }
    const [source, copy] = await openOn([a, b], { encryption })
    await connect(a, b)
    await source.addMany(['small', new Uint8Array(2 * 1024 * 1024 - 1000)])
    await copy.synced()
    expect((await values(copy)).map(({ length }) => length)).toEqual([5, 2 * 1024 * 1024 - 1000])
  })

  test('a writer who is granted access by a second database gets through', async () => {
    const { node } = testNetwork({ streams })
    const [a, b, c] = [await node(), await node(), await node()]
    const owner = await a.keyvalue('team', { access: 'orbitdb' })
    await owner.access.grant('write', b.identity.id)
    await connect(b, a)
    const writer = await b.keyvalue(owner.address)
    await writer.synced()
    await writer.put('k', 'v')
    await connect(c, b)
    const reader = await c.keyvalue(owner.address)
    await reader.synced()
    expect(await reader.get('k')).toBe('v')
  })

  test('the status says why nothing arrives, and every wait ends on abort or close', async () => {
    const { node } = testNetwork({ streams })
    const [a, b] = [await node(), await node()]
    const [db] = await openOn([a])
    expect((await db.status()).reason).toBe('no peer is connected')
    await connect(a, b)
    expect((await db.status()).reason).toBe(`nobody is on the topic ${db.address}`)
    await expect(db.synced({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ name: 'TimeoutError' })
    const waiting = expect(db.synced()).rejects.toMatchObject({ code: 'ERR_CLOSED' })
    await db.add('local writes do not wait')
    await db.close()
    await waiting
    expect(a.network.pubsub.topics()).toEqual([])
  })
})

test('a node with streams and one without replicate both ways', async () => {
  const { node } = testNetwork()
  const [a, b] = [await node(), await node({}, withoutStreams)]
  const dbs = await openOn([a, b])
  await Promise.all(dbs.map((db) => db.addMany(upTo(20))))
  await connect(a, b)
  await converged(...dbs)
  await dbs[0].add('later')
  await dbs[1].synced()
  expect(await values(dbs[1])).toHaveLength(41)
})

test('lost announcements are made up for', async () => {
  let losing = false
  const { node } = testNetwork({ streams: false, drop: () => losing })
  const nodes = [await node(), await node()]
  const dbs = await openOn(nodes)
  await connect(...nodes)
  await dbs[1].synced()
  losing = true
  await dbs[0].add('unheard')
  await expect(dbs[1].synced({ signal: AbortSignal.timeout(100) })).rejects.toThrow()
  losing = false
  await converged(...dbs)
})

test('with no network, synced says so at once', async () => {
  const node = await createNode()
  onTestFinished(() => node.close())
  await expect((await node.eventlog('alone')).synced()).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
  await expect(testNetwork().node({ sync: { timeout: -1 } })).rejects.toMatchObject({ code: 'ERR_INVALID' })
})

test('several peers with the same log are not downloaded from at once', async () => {
  const { hub, node } = testNetwork()
  const nodes = await Promise.all(upTo(4).map(() => node({ sync: {} })))
  const [own, source, ...others] = await openOn(nodes)
  await source.addMany(upTo(600))
  const blocks = await blocksOf(source)
  for (const other of others) await other.log.ingest(blocks)
  await Promise.all(nodes.slice(1).map((other) => connect(nodes[0], other)))
  await own.synced()
  await until(async () => expect((await own.status()).pending).toBe(0))
  expect(hub.counters.streamBytes).toBeLessThan(1.2 * blocks.reduce((sum, { length }) => sum + length, 0))
})
