import { generateKeyPair } from '@libp2p/crypto/keys'
import { gossipsub } from '@libp2p/gossipsub'
import { identify } from '@libp2p/identify'
import { noise } from '@libp2p/noise'
import { peerIdFromPrivateKey } from '@libp2p/peer-id'
import { tcp } from '@libp2p/tcp'
import { yamux } from '@libp2p/yamux'
import { createLibp2p } from 'libp2p'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { collectBytes } from '#testing/streams.ts'
import { libp2pNetwork } from '../src/index.ts'
import { namedPeer, PUBLIC_NETWORK } from '../src/peers.ts'
import { presetConfig, resolveOptions } from '../src/preset.ts'
import { block, context, newKey, pair, start, until } from './nodes.ts'

const swarmKey = (digit: string) => `/key/swarm/psk/1.0.0/\r\n/base16/\r\n${digit.repeat(64)}\r\n`

test('by default it listens on loopback and knows no other host', async () => {
  const { network } = await start()
  expect(network.addresses).toEqual([expect.stringMatching(`^/ip4/127.0.0.1/tcp/\\d+/p2p/${network.id}$`)])
  expect(network.routing).toBeUndefined()
  expect(network.brokers.map(({ name }) => name)).toEqual(['bitswap'])
  expect(network.libp2p.getDialQueue()).toEqual([])
  expect(network.peering.list()).toEqual([])
})

test('the public preset, as data', async () => {
  const options = resolveOptions({ network: 'public', gateways: [] })
  expect(options).toMatchObject({ ...PUBLIC_NETWORK, gateways: [], dht: true })
  for (const address of PUBLIC_NETWORK.bootstrap) expect(namedPeer(address).peer).toBe(address.split('/').at(-1))
  expect(Object.keys((await presetConfig(options)).services)).toEqual(expect.arrayContaining(['dht', 'lanDht']))
  expect(resolveOptions({})).toEqual({ listen: ['/ip4/127.0.0.1/tcp/0'] })
  expect((await presetConfig(resolveOptions({ dht: true }))).services.dht).toBeUndefined()
})

test.each(['/ip4/127.0.0.1/tcp/0', '/ip4/127.0.0.1/tcp/0/ws'])('blocks and messages travel over %s', async (listen) => {
  const [a, b] = await pair({ listen: [listen] })
  const blocks = await Promise.all([0, 10, 5000, 2 * 1024 * 1024].map((size) => block(size, size)))
  await a.local.putMany(blocks)
  for (const { cid, bytes } of blocks) expect(Buffer.compare(await b.exchange.blocks.get(cid), bytes)).toBe(0)
  expect(b.network.bandwidth!({ peer: a.network.id }).totalIn).toBeGreaterThan(2 * 1024 * 1024)
  expect(a.network.bandwidth!({ protocol: '/ipfs/bitswap/1.2.0' }).totalOut).toBeGreaterThan(2 * 1024 * 1024)

  const heard: unknown[] = []
  await a.network.pubsub.subscribe('t', {
    message: ({ from, data }) => heard.push([from, data[0]]),
    validate: ({ data }) => (data[0] === 1 ? 'ignore' : 'accept'),
  })
  await until(async () => expect(await b.network.pubsub.subscribers('t')).toEqual([a.network.id]))
  for (const n of [1, 2]) await b.network.pubsub.publish('t', Uint8Array.of(n))
  await until(() => expect(heard).toEqual([[b.network.id, 2]]))
})

test('peers whose first exchange of identities is lost still come to gossip', async () => {
  const [a, b] = await pair({
    extend: (preset) => ({
      ...preset,
      services: { ...preset.services, identify: identify({ runOnConnectionOpen: false }), identifyPush: () => ({}) },
    }),
  })
  await a.network.pubsub.subscribe('t', { message() {} })
  await until(async () => expect(await b.network.pubsub.subscribers('t')).toEqual([a.network.id]))
})

test('a download and an application stream share a connection, and neither frees what the other holds', async () => {
  const warnings = vi.spyOn(process, 'emitWarning')
  const [a, b] = await pair()
  const blocks = await Promise.all(Array.from({ length: 60 }, (_, n) => block(1 + n * 9001, n)))
  const whole = Buffer.concat(blocks.map(({ bytes }) => bytes))
  await a.local.putMany(blocks)
  await a.network.streams.handle('/all', async (stream) => {
    for (const { bytes } of blocks) await stream.write(bytes)
    await stream.end()
  })
  const { signal } = new AbortController()
  const stream = await b.network.streams.open(a.network.id, '/all')
  const [streamed, ...fetched] = await Promise.all([
    collectBytes(stream),
    ...blocks.map(({ cid }) => b.exchange.blocks.get(cid, { signal })),
  ])
  expect([whole.equals(streamed), whole.equals(Buffer.concat(fetched))]).toEqual([true, true])
  expect(warnings).not.toHaveBeenCalled()
})

test('a named peer is dialled until it is there, and again after it restarts', async () => {
  const key = await newKey()
  const first = await start({}, key)
  const listen = [first.address.replace(/\/p2p.*/, '')]
  await first.network.close()
  const { network } = await start({ peers: [first.address] })
  const events: string[] = []
  network.onPeer(({ type }) => events.push(type))
  const second = await start({ listen }, key)
  await until(() => expect(events).toEqual(['connect']))
  await second.network.close()
  await start({ listen }, key)
  await until(() => expect(events).toEqual(['connect', 'disconnect', 'connect']))
})

test('announced addresses replace those that are listened on', async () => {
  const { network } = await start({ announce: ['/ip4/127.0.0.2/tcp/4001'] })
  expect(network.addresses).toEqual([`/ip4/127.0.0.2/tcp/4001/p2p/${network.id}`])
})

test('only peers with the same swarm key connect', async () => {
  const [a, b] = await pair({ swarmKey: swarmKey('a') })
  const { cid, bytes } = await block(300_000, 'private')
  await a.local.put(cid, bytes)
  expect(Buffer.compare(await b.exchange.blocks.get(cid), bytes)).toBe(0)
  const stranger = await start({ swarmKey: swarmKey('b') })
  await expect(stranger.network.connect(a.address, { signal: AbortSignal.timeout(500) })).rejects.toThrow()
  expect(a.network.peers()).toEqual([b.network.id])
})

test('allow and deny lists hold in both directions', async () => {
  const [friend, other] = await Promise.all([start(), start()])
  for (const options of [{ allow: [friend.network.id] }, { deny: [`/p2p/${other.network.id}`] }]) {
    const { network, address } = await start(options)
    await expect(network.connect(other.address)).rejects.toMatchObject({ code: 'ERR_DENIED' })
    await other.network.connect(address).catch(() => {})
    await friend.network.connect(address)
    await until(() => expect(network.peers()).toEqual([friend.network.id]))
  }
  for (const options of [{ deny: ['/ip4/127.0.0.0/ipcidr/8'] }, { allow: ['/ip4/127.0.0.2'] }]) {
    const { network, address } = await start(options)
    await expect(network.connect(friend.address)).rejects.toMatchObject({ code: 'ERR_DENIED' })
    await expect(friend.network.connect(address)).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  }
})

test('blocks pass through a relay, also after it has restarted', async () => {
  const key = await newKey()
  const relay = await start({ relayServer: true }, key)
  const [a, b] = await Promise.all([start({ listen: [], relays: [relay.address] }), start({ listen: [] })])
  const fetchThrough = async (label: string) => {
    await until(() => b.network.connect(a.network.addresses[0]!))
    expect(a.network.addresses).toEqual([`${relay.address}/p2p-circuit/p2p/${a.network.id}`])
    const { cid, bytes } = await block(1_000_000, label)
    await a.local.put(cid, bytes)
    expect(Buffer.compare(await b.exchange.blocks.get(cid), bytes)).toBe(0)
  }
  await fetchThrough('before')
  await relay.network.close()
  await until(() => expect([a.network.addresses, b.network.peers()]).toEqual([[], []]))
  await start({ relayServer: true, listen: [relay.address.replace(/\/p2p.*/, '')] }, key)
  await fetchThrough('after')
})

test('a block is found by its CID alone through the DHT', async () => {
  const hub = await start({ dht: true })
  const [a, b] = await Promise.all([start({ dht: 'client', peers: [hub.address] }), start({ dht: 'client' })])
  const { cid, bytes } = await block(2000, 'dht')
  await a.local.put(cid, bytes)
  await until(() => a.network.routing!.provide!(cid))
  await expect(b.network.routing!.provide!((await block(1, 1)).cid)).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  await b.network.connect(hub.address)
  expect(await b.exchange.blocks.get(cid)).toEqual(bytes)
})

test('extend adds to the defaults, and the logger and metrics are used', async () => {
  const components = new Set<string>()
  const log = Object.assign(() => {}, { error() {}, trace() {}, enabled: false, newScope: () => log })
  const metricNames: string[] = []
  const network = await libp2pNetwork({
    logger: { forComponent: (name) => components.add(name) && log },
    metrics: () =>
      new Proxy({} as never, {
        get: (_, method) =>
          method === 'traceFunction'
            ? (_name: string, traced: unknown) => traced
            : /^(register|track)/.test(String(method))
              ? (name: string) => metricNames.push(name) && new Proxy({}, { get: () => () => {} })
              : undefined,
      }),
    extend: (defaults) => ({ ...defaults, services: { ...defaults.services, answer: () => ({ value: 42 }) } }),
  }).start(await context())
  onTestFinished(() => network.close())
  expect(network.libp2p.services.answer.value satisfies number).toBe(42)
  expect(network.libp2p.services.pubsub.getTopics()).toEqual([])
  expect(components).toContain('libp2p:tcp')
  expect(metricNames).toContain('libp2p_connection_manager_connections')
})

test('your own node keeps its peer id, and is left running', async () => {
  const a = await start()
  const privateKey = await generateKeyPair('Ed25519')
  const libp2p = await createLibp2p({
    privateKey,
    transports: [tcp()],
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
    services: { identify: identify(), pubsub: gossipsub() },
  })
  onTestFinished(() => libp2p.stop())
  const given = await context()
  const network = await libp2pNetwork({ libp2p }).start(given)
  expect(network.id).toBe(String(peerIdFromPrivateKey(privateKey)))
  await network.pubsub.publish('nobody listens', Uint8Array.of(1))
  const { cid, bytes } = await block(100, 'own')
  await given.blocks.put(cid, bytes)
  await network.connect(a.address)
  expect(await a.exchange.blocks.get(cid)).toEqual(bytes)
  await network.close()
  expect(libp2p.status).toBe('started')
  expect(libp2p.getProtocols()).not.toContain('/ipfs/bitswap/1.2.0')
  expect(() => libp2pNetwork({ libp2p, deny: [] })).toThrow(/deny cannot be applied/)
})

describe('bad input', () => {
  test.each([
    [{ listen: ['127.0.0.1:4001'] }, /not a multiaddr/],
    [{ listen: '/ip4/127.0.0.1/tcp/0' }, /must be an array/],
    [{ peers: ['/ip4/127.0.0.1/tcp/1'] }, /must end in \/p2p/],
    [{ network: 'pubic' }, /'private' or 'public'/],
    [{ swarmkey: 'x' }, /swarmkey is unknown/],
    [{ swarmKey: 'abc' }, /three lines/],
    [{ deny: ['/ip4/10.0.0.0/tcp/1'] }, /no peer or range/],
    [{ allow: ['me'] }, /not a peer id/],
    [{ gateways: ['ftp://127.0.0.1'] }, /not an http/],
  ])('%j', async (options, message) => {
    await expect(start(options as never)).rejects.toMatchObject({
      code: 'ERR_INVALID',
      message: expect.stringMatching(message),
    })
  })

  test('a port in use, a closed port and the wrong peer are named', async () => {
    const [a, b, gone] = await Promise.all([start(), start(), start()])
    const place = a.address.replace(/\/p2p.*/, '')
    await expect(start({ listen: [place] })).rejects.toThrow(/^cannot start the network: \/ip4.*EADDRINUSE[^\n]*$/)
    await gone.network.close()
    await expect(b.network.connect(gone.address)).rejects.toThrow(/ECONNREFUSED/)
    await expect(b.network.connect(`${place}/p2p/${gone.network.id}`)).rejects.toMatchObject({
      code: 'ERR_UNREACHABLE',
    })
    await expect(b.network.connect(b.address)).rejects.toMatchObject({ code: 'ERR_INVALID' })
    await expect(gone.network.connect(a.address)).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  })
})
