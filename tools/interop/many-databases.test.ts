import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { releasedModule } from '../peers/released.ts'

const modules = ['node', 'libp2p'].map((name) => import(releasedModule(`@hashloom/${name}`)))
const released = Object.assign({}, ...(await Promise.all(modules)))
const today = { createNode, libp2pNetwork }
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 })
const open = (node, name = 'shared') => node.keyvalue(name, { write: ['*'] })
const upTo = (count) => Array.from({ length: count }, (_, index) => index)

async function start(build, network = {}, options = {}) {
  const node = await build.createNode({ network: build.libp2pNetwork(network), ...options })
  onTestFinished(() => node.close())
  return node
}

test('600 databases, more than a connection has streams, replicate on one and are on no topic', async () => {
  const nodes = [await start(today), await start(today)]
  const [here, there] = await Promise.all(nodes.map((node) => Promise.all(upTo(600).map((n) => open(node, `db ${n}`)))))
  await Promise.all([here[0].put('k', 'here'), there[599].put('k', 'there')])
  await nodes[0].network.connect(nodes[1].network.addresses[0])
  await Promise.all([...here, ...there].map((db) => db.synced()))
  expect([await there[0].get('k'), await here[599].get('k')]).toEqual(['here', 'there'])
  const { libp2p } = nodes[0].network
  expect((await libp2p.peerStore.get(libp2p.getPeers()[0])).tags.has('favoured')).toBe(true)
  const protocols = nodes[0].network.libp2p
    .getConnections()
    .flatMap(({ streams }) => streams.map(({ protocol }) => protocol))
  expect(protocols.filter((protocol) => /sync|orbitdb/.test(protocol))).toEqual(['/hashloom/sync/2.0.0'])
  expect([nodes[0].network.pubsub.topics(), nodes[0].network.libp2p.getProtocols().join()]).toEqual([
    [],
    expect.not.stringContaining('zdpu'),
  ])
})

test('a released node wakes only its own database at a server, which leaves the topics with it', async () => {
  const server = await start(today, {}, { sync: { maxOpen: 0 } })
  for (const name of ['shared', 'other']) {
    const db = await open(server, name)
    await db.put('from', 'server')
    await db.close()
  }
  await server.databases.serve()
  const older = await start(released, { peers: server.network.addresses })
  const db = await open(older)
  await db.put('to', 'server')
  await db.synced({ mutual: true })
  expect([await db.get('from'), server.network.pubsub.topics().length]).toEqual(['server', 2])
  await older.close()
  await until(async () =>
    expect([server.network.pubsub.topics(), (await server.databases.syncSummary()).open]).toEqual([[], 0]),
  )
  expect(await (await open(server)).get('to')).toBe('server')
})

describe.each([
  ['today', today],
  ['the release', released],
])('behind a relay of %s that lacks the database', (name, build) => {
  test.each([
    ['two of today', today, today],
    ['one of today finds a released node', released, today],
    ['a released node finds one of today', today, released],
  ])('%s', async (_, first, second) => {
    const relay = await start(build, { relayServer: true })
    const behind = { listen: [], relays: [relay.network.addresses[0]] }
    const early = await start(first, behind)
    const db = await open(early)
    await db.put('k', 'v')
    const copy = await open(await start(second, behind))
    await copy.synced()
    expect(await copy.get('k')).toBe('v')
    if (name === 'today' && first === second) expect(early.network.pubsub.topics()).toEqual([])
  })
})
