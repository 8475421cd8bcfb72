import { once } from 'node:events'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'
import { tagFor } from '../src/trunk/tags.ts'
import { add, lengthOf, logNetwork } from './logs.ts'
import { connect, converged, FAST, openOn, testNetwork, until, upTo, values, withoutStreams } from './nodes.ts'

test('peers find the logs that differ on one stream, with a few bytes for each of the others', async () => {
  const { hub, peer } = logNetwork()
  const [ann, ben] = [await peer('ann'), await peer('ben')]
  // More than one list of tags holds.
  const [hers, his] = await Promise.all(
    [ann, ben].map((one) => Promise.all(upTo(520).map((n) => one.open(`log ${n}`)))),
  )
  await Promise.all([ann.open('only hers'), ben.open('only his')])
  await Promise.all([hers[3].log.append([add('a')]), his[519].log.append([add('b')])])
  await ann.connect(ben)
  await until(async () => expect([await lengthOf(his[3]), await lengthOf(hers[519])]).toEqual([1, 1]))
  expect(await his[7].status()).toMatchObject({ peers: ['ann'], reason: undefined, pending: 0, unsent: 0 })
  expect(hub.counters.streamBytes).toBeLessThan(520 * 40 + 5000)
  // Both may dial at once, and then one stream is given up.
  expect(hub.counters.streams).toBeLessThanOrEqual(2)
  expect([ann.network.pubsub.topics(), hub.counters.messages]).toEqual([[], 0])
  expect(Buffer.concat([ann.heard(), ben.heard()]).toString('latin1')).not.toMatch(/only|log 7/)
  expect(ann.heard().includes(tagFor('ben', 'only hers'))).toBe(false)
})

test('a log that is opened, closed and opened again at once is found by the peer', async () => {
  const { peer } = logNetwork()
  const [ann, ben] = [await peer('ann'), await peer('ben')]
  const [hers] = await Promise.all([ann.open('news'), ben.open('other')])
  await ann.connect(ben)
  for (const round of upTo(8)) {
    await hers.log.append([add(round)])
    const his = await ben.open('news')
    for (const _ of upTo(round)) await new Promise(setImmediate)
    await his.close()
  }
  const his = await ben.open('news')
  await his.synced()
  expect(await lengthOf(his)).toBe(8)
})

test('a database is on its topics only while a neighbour needs them', async () => {
  const { node } = testNetwork()
  const nodes = [await node(), await node(), await node({}, withoutStreams)]
  const [a, b, older] = nodes
  const dbs = await openOn(nodes)
  await a.eventlog('unknown to the others')
  await dbs[2].add('x')
  await Promise.all([connect(a, b), connect(a, older), connect(b, older)])
  await converged(...dbs)
  await until(() =>
    expect(a.network.pubsub.topics()).toEqual([dbs[0].address, `/hashloom/sync/1.0.0${dbs[0].address}`]),
  )
  await older.close()
  await until(() => expect([a, b].flatMap(({ network }) => network.pubsub.topics())).toEqual([]))
  await dbs[0].add('y')
  await dbs[1].synced()
  expect([await values(dbs[1]), (await dbs[1].status()).peers]).toEqual([['x', 'y'], [a.network.id]])
})

test('gossip carries writes across a node that is on the topic and lacks the database', async () => {
  const { node } = testNetwork()
  const [a, between, b] = [await node(), await node(), await node()]
  const dbs = await openOn([a, b])
  await between.eventlog('its own')
  await between.network.pubsub.subscribe(dbs[0].address, { message() {} })
  await dbs[0].add('first')
  await dbs[1].log.ingest([await dbs[0].log.block((await dbs[0].entry((await dbs[0].heads())[0])).identity)])
  await Promise.all([connect(a, between), connect(b, between)])
  await until(async () => expect(await values(dbs[1])).toEqual(['first']))
})

/** Counts the logs that are open, each of which watches the datastore. */
async function server(node, options = {}) {
  const made = await node({ sync: { ...FAST, maxOpen: 2 }, ...options })
  const { datastore } = made.repository
  const [{ watch }, logs] = [datastore, { open: -1, opened: -1 }]
  datastore.watch = (listener) => {
    logs.open++
    logs.opened++
    const stop = watch?.(listener)
    return () => {
      logs.open--
      stop?.()
    }
  }
  return { node: made, logs }
}

test('a server opens only the databases that a peer needs, and closes them again', async () => {
  const { node } = testNetwork()
  const [{ node: host, logs }, a, b] = [await server(node), await node(), await node()]
  const open = (one, n) => one.eventlog(`db ${n}`, { write: ['*'] })
  for (const n of upTo(20)) await (await open(host, n)).close()
  expect(await host.databases.serve()).toEqual([])
  const dbs = await Promise.all(upTo(20).map((n) => open(a, n)))
  await Promise.all(dbs.slice(10, 16).map((db) => db.add('news')))
  const before = logs.opened
  await connect(a, host)
  await until(async () => expect((await dbs[19].status()).peers).toEqual([host.network.id]))
  for (const db of dbs.slice(10, 16)) await db.synced({ mutual: true })
  await until(() => expect(logs.open).toBe(2))
  expect(logs.opened - before).toBeLessThanOrEqual(2 + 2 * 6)

  // A write reaches another client through it, and one without streams.
  const older = await node({}, withoutStreams)
  const copies = [await open(b, 10), await open(older, 11)]
  await Promise.all([connect(b, host), connect(older, host)])
  await Promise.all([dbs[10].add('more'), dbs[11].add('more')])
  for (const copy of copies) await until(async () => expect(await values(copy)).toEqual(['news', 'more']))

  const left = once(dbs[5].events, 'leave')
  await host.databases.drop(dbs[5].address)
  await left
})

test('a server passes on what another process writes to a database that it has closed', async () => {
  const { node } = testNetwork()
  const directory = temporaryDirectory()
  const [host, client, other] = [
    await node({ directory, sync: { ...FAST, maxOpen: 0 } }),
    await node(),
    await createNode({ directory }),
  ]
  onTestFinished(() => other.close())
  const [db, copy] = await openOn([other, client])
  await host.databases.serve()
  await Promise.all([connect(client, host), once(copy.events, 'join')])
  await db.add('from the side')
  await until(async () => expect(await values(copy)).toEqual(['from the side']))
})

test('sync.stop() holds on a server, whatever peers ask', async () => {
  const { node } = testNetwork()
  const nodes = [await node({ sync: { ...FAST, maxOpen: 0 } }), await node()]
  await nodes[0].databases.serve()
  const [db, copy] = await openOn(nodes)
  await connect(...nodes)
  await copy.synced()
  await Promise.all([db.sync.stop(), once(copy.events, 'leave')])
  await db.add('kept back')
  await expect(copy.synced({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' })
  await db.sync.start()
  await copy.synced()
  expect(await values(copy)).toEqual(['kept back'])
})
