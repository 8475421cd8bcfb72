import { spawn } from 'node:child_process'
import { createExchange } from '@hashloom/exchange'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { collectBytes } from '#testing/streams.ts'
import { startBitswap } from '../../packages/net/libp2p/src/bitswap/bitswap.ts'
import { condaProgram } from '../peers/install.ts'
import { createKubo } from '../peers/kubo.ts'
import { conversation } from '../torture/conversation.ts'

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 })
const TCP = '/ip4/127.0.0.1/tcp/0'
const QUIC = '/ip4/127.0.0.1/udp/0/quic-v1'
const WEBRTC_DIRECT = '/ip4/127.0.0.1/udp/0/webrtc-direct'

async function open(options = {}) {
  const node = await createNode({ network: libp2pNetwork(options), fetchTimeout: 60_000 })
  onTestFinished(() => node.close())
  return node
}

describe('with a Kubo that has no Noise', () => {
  let kubo
  let daemon
  let identity
  beforeAll(async () => {
    kubo = createKubo({ 'Addresses.Swarm': [TCP, QUIC, WEBRTC_DIRECT], 'Swarm.Transports.Security.Noise': false })
    daemon = await kubo.daemon()
    identity = JSON.parse(kubo.text('id'))
  })
  afterAll(async () => {
    await daemon?.stop()
    kubo?.remove()
  })

  async function ipfs(command, arg, content?) {
    const body = content && new FormData()
    body?.append('file', new Blob([content]))
    const query = arg === undefined ? '' : `?arg=${encodeURIComponent(arg)}`
    const response = await fetch(`${daemon.api}/api/v0/${command}${query}`, { method: 'POST', body })
    if (!response.ok) throw new Error(await response.text())
    return response
  }
  const added = async (content) => (await (await ipfs('add', undefined, content)).json()).Hash
  const kuboAt = (part) => identity.Addresses.find((address) => address.includes(part))

  test.each([
    ['TLS', TCP, '/tcp/', {}],
    ['QUIC', QUIC, '/quic-v1', { quic: true }],
    ['WebRTC-direct', WEBRTC_DIRECT, '/webrtc-direct', { webRtcDirect: true }],
  ])('over %s either side dials, and files go both ways', async (name, listen, part, dialling) => {
    const [caller, called] = [await open({ listen: [], ...dialling }), await open({ listen: [listen] })]
    await caller.network.connect(kuboAt(part))
    await ipfs('swarm/connect', called.network.addresses[0])
    for (const [index, node] of [caller, called].entries()) {
      const [theirs, ours] = [seededBytes(3 << 20, `${name} ${index}`), seededBytes(3 << 20, `${index} ${name}`)]
      expect(Buffer.compare(await collectBytes(node.cat(await added(theirs))), theirs)).toBe(0)
      const read = await ipfs('cat', String((await node.add(ours)).cid))
      expect(Buffer.compare(Buffer.from(await read.arrayBuffer()), ours)).toBe(0)
      const [connection, ...others] = node.network.libp2p.getConnections()
      expect([String(connection.remoteAddr), others]).toEqual([expect.stringContaining(part), []])
      if (name === 'TLS') expect(connection.encryption).toBe('/tls/1.0.0')
    }
  })

  test("the command line's bundle has them too", async () => {
    const cli = temporaryCli()
    await cli.daemon(...[TCP, QUIC, WEBRTC_DIRECT].map((address) => `--listen=${address}`))
    const [{ ID, Addresses }] = await cli.json('id')
    expect(Addresses).toHaveLength(3)
    for (const address of Addresses) {
      const theirs = kuboAt(/\/(tcp\/|quic-v1|webrtc-direct)/.exec(address)[0])
      await cli.text('swarm', 'connect', theirs)
      await until(async () => expect(await (await ipfs('swarm/peers')).text()).toContain(ID))
      expect(await cli.text('swarm', 'peers')).toContain(theirs.split('/').slice(0, 5).join('/'))
      await cli.text('swarm', 'disconnect', theirs)
    }
  })

  test('a peer that has only Bitswap 1.1.0 fetches from Kubo and from Hashloom, and they from it', async () => {
    const OLDER = '/ipfs/bitswap/1.1.0'
    const [older, current] = [await open(), await open()]
    const { streams, peers, onPeer } = older.network
    await older.network.bitswap.close()
    const store = await createNode()
    const only = {
      open: (peer, _, options) => streams.open(peer, OLDER, options),
      handle: async (protocol, handler) => (protocol === OLDER ? streams.handle(protocol, handler) : async () => {}),
    }
    const bitswap = await startBitswap({ network: { peers, onPeer, streams: only }, blocks: store.blocks })
    const exchange = createExchange({ blocks: store.blocks, brokers: [bitswap] })
    onTestFinished(async () => void (await Promise.all([exchange.close(), bitswap.close(), store.close()])))
    for (const address of [kuboAt('/tcp/'), current.network.addresses[0]]) await older.network.connect(address)

    const [forKubo, forHashloom, fromKubo, fromHashloom] = [0, 1, 2, 3].map((n) => seededBytes(100_000, `older ${n}`))
    const read = await ipfs('cat', String((await store.add(forKubo)).cid))
    expect(Buffer.compare(Buffer.from(await read.arrayBuffer()), forKubo)).toBe(0)
    expect(Buffer.compare(await collectBytes(current.cat((await store.add(forHashloom)).cid)), forHashloom)).toBe(0)
    await added(fromKubo)
    for (const cid of [(await store.add(fromKubo, { onlyHash: true })).cid, (await current.add(fromHashloom)).cid]) {
      expect((await exchange.blocks.get(cid)).length).toBeGreaterThan(100_000)
    }
    expect(older.network.bandwidth({ protocol: '/ipfs/bitswap/1.2.0' }).totalIn).toBe(0)
  })
})

test.each([
  ['QUIC', QUIC],
  ['WebRTC', WEBRTC_DIRECT],
])('over %s a stream ends cleanly, and an abort or a lost connection never looks like the end', async (_, listen) => {
  const [a, b] = [await open({ listen: [listen] }), await open({ listen: [listen] })]
  const reads = []
  await b.network.streams.handle('/test', async (stream) => {
    await stream.write(Uint8Array.of(1))
    reads.push(
      collectBytes(stream).then(
        ({ length }) => length,
        ({ code }) => code,
      ),
    )
  })
  await a.network.connect(b.network.addresses[0])
  const endings = [
    (stream) => stream.end(),
    (stream) => stream.abort(),
    () => a.network.libp2p.getConnections()[0].abort(new Error('gone')),
  ]
  for (const [index, end] of endings.entries()) {
    const stream = await a.network.streams.open(b.network.id, '/test')
    await stream.write(new Uint8Array(100_000))
    await until(() => expect(reads).toHaveLength(index + 1))
    await end(stream)
    expect(await reads[index]).toBe(index === 0 ? 100_000 : 'ERR_CLOSED')
  }
})

test('a node on Bun and one on Node fetch from each other', async () => {
  const script = await bundleScript(new URL('../torture/party.ts', import.meta.url))
  const env = { ...process.env, DO_NOT_TRACK: '1' }
  const bun = conversation(
    spawn(condaProgram('bun', '1.3.11', 'bun'), ['--no-install', script, '{}'], {
      env,
      stdio: ['pipe', 'pipe', 'inherit'],
    }),
  )
  onTestFinished(() => bun.kill())
  await bun.hear()
  const node = await open()
  await node.network.connect((await bun.ask(['addresses'])).value[0])
  const content = await collectBytes(node.cat((await bun.ask(['add', 'from Bun', 2 << 20])).value))
  // Cut in another way, so that Bun lacks the blocks.
  const { cid } = await node.add(content, { chunker: 'size-100000' })
  expect(await bun.ask(['cat', String(cid), 'from Bun', 2 << 20])).toEqual({ value: true })
})
