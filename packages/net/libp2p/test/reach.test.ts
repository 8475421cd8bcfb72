import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { generateKeyPair } from '@libp2p/crypto/keys'
import { peerIdFromPrivateKey } from '@libp2p/peer-id'
import { multiaddr } from '@multiformats/multiaddr'
import { expect, onTestFinished, test } from 'vitest'
import { libp2pNetwork } from '../src/index.ts'
import { stunAnswer } from '../src/node/stun-server.ts'
import { resolveOptions } from '../src/preset.ts'
import { relayIceServers } from '../src/reach/stun.ts'
import { providerSeeker } from '../src/seek.ts'
import { block, start, until } from './nodes.ts'

const stranger = async () => String(peerIdFromPrivateKey(await generateKeyPair('Ed25519')))

test('AutoNAT and UPnP are on by default only on the public network, and only with something to listen on', () => {
  expect(resolveOptions({})).not.toHaveProperty('upnp')
  expect(resolveOptions({})).not.toHaveProperty('autoNat')
  expect(resolveOptions({ network: 'public' })).toMatchObject({ autoNat: true, upnp: true })
  expect(resolveOptions({ network: 'public', listen: [] })).toMatchObject({ autoNat: false, upnp: false })
  expect(resolveOptions({ network: 'public', upnp: false })).toMatchObject({ autoNat: true, upnp: false })
})

test.each([
  [{ uploadRate: 100 }, 'uploadRate is a number of bytes a second, at least 8192'],
  [{ downloadRate: '1MB' }, 'downloadRate is a number'],
  [{ downloadRate: Number.NaN }, 'not NaN'],
  [{ webRtc: 'yes' }, 'webRtc is true'],
  [{ upnp: 'false' }, 'upnp is true or false'],
  [{ stun: 70_000 }, 'stun is a port'],
  [{ iceServers: ['stun:example.net'] }, 'iceServers is a list such as'],
  [{ swarmKey: 'key', listen: ['/ip4/127.0.0.1/udp/0/quic-v1'] }, 'cannot check a swarm key'],
  [{ swarmKey: 'key', webRtcDirect: true }, 'cannot check a swarm key'],
])('%o is refused', (options, message) => {
  expect(() => libp2pNetwork(options)).toThrow(message)
})

const REQUEST = Buffer.from('000100002112a442b7e7a701bc34d686fa87dfae', 'hex')

// The addresses, the transaction and the attributes are those of the sample responses in RFC 5769.
test.each([
  ['/ip4/192.0.2.1', '002000080001a147e112a643'],
  ['/ip6/2001:db8:1234:5678:11:2233:4455:6677', '002000140002a1470113a9faa5d3f179bc25f4b5bed2b9d9'],
])('STUN tells %s its address', (sender, attribute) => {
  const answer = stunAnswer(REQUEST, multiaddr(sender), 32853)
  expect([answer.readUInt16BE(0), answer.readUInt16BE(2)]).toEqual([0x0101, attribute.length / 2])
  expect(answer.subarray(4).toString('hex')).toBe(REQUEST.subarray(4).toString('hex') + attribute)
})

test('a relay tells its clients its STUN port, and answers only binding requests there', async () => {
  const relay = await start({ relayServer: true })
  const { network } = await start()
  await network.connect(relay.address)
  const [{ urls }] = await relayIceServers(network.libp2p, [relay.network.id])
  const socket = createSocket('udp4').bind(0, '127.0.0.1')
  onTestFinished(() => socket.close())
  const answer = Buffer.concat([Buffer.of(1, 1), REQUEST.subarray(2)])
  for (const bytes of [
    Buffer.alloc(0),
    Buffer.alloc(20),
    REQUEST.subarray(0, 19),
    answer,
    Buffer.from(REQUEST).fill(7, 8),
  ]) {
    socket.send(bytes, Number(/^stun:127.0.0.1:(\d+)$/.exec(urls)[1]), '127.0.0.1')
  }
  const [first] = await once(socket, 'message')
  expect([first[8], first.readUInt16BE(26) ^ 0x2112]).toEqual([7, socket.address().port])
  await expect(start({ relayServer: true, stun: socket.address().port })).rejects.toThrow('cannot answer STUN')
})

async function throughLimitedRelay(listen) {
  const relay = await start({ relayServer: { reservations: { applyDefaultLimit: true } } })
  const holder = await start({ listen, relays: [relay.address] })
  const circuit = await until(() => holder.network.addresses.find((each) => each.includes('circuit')).toString())
  const reader = await start({ listen: [], peers: [circuit] })
  const large = await block(256 * 1024, 'large')
  await holder.local.putMany([large])
  return { relay, reader, large }
}

test('a circuit of 128 KiB gives way to a direct connection where there can be one', async () => {
  const { relay, reader, large } = await throughLimitedRelay(['/ip4/127.0.0.1/tcp/0'])
  expect(await reader.exchange.blocks.get(large.cid)).toHaveLength(large.bytes.length)
  expect(relay.network.bandwidth().totalOut).toBeLessThan(64 * 1024)
})

test('otherwise its limit is named', async () => {
  const { relay, reader, large } = await throughLimitedRelay([])
  await expect(reader.exchange.blocks.get(large.cid)).rejects.toMatchObject({
    code: 'ERR_LIMIT',
    message: expect.stringContaining(`the relay ${relay.network.id} limits a connection to 128 KiB`),
  })
})

test('providers that cannot be dialled, or do not answer, hide no other, and one that failed is skipped', async () => {
  let knocks = 0
  const broken = createServer((socket) => socket.destroy())
    .on('connection', () => knocks++)
    .listen(0, '127.0.0.1')
  onTestFinished(() => broken.close())
  await once(broken, 'listening')
  const [good, { network }] = await Promise.all([start(), start()])
  const some = (address) =>
    Promise.all(Array.from({ length: 12 }, async () => ({ id: await stranger(), addresses: [address] })))
  const providers = [
    ...(await some('/ip4/127.0.0.1/udp/1/quic-v1')),
    ...(await some(`/ip4/127.0.0.1/tcp/${broken.address().port}`)),
    { id: 'no id', addresses: [] },
    { id: good.network.id, addresses: ['/nonsense', good.address] },
  ]
  let wanted
  const seek = providerSeeker(network.libp2p, {
    async *findProviders(_, options) {
      wanted = options
      yield* providers
    },
  })
  const { cid } = await block(1, 'sought')
  await seek(cid, new AbortController().signal)
  expect([network.peers(), knocks]).toEqual([[good.network.id], 12])
  expect(wanted).toMatchObject({ transports: ['tcp', 'ws', 'wss', 'dnsaddr'], protocols: ['transport-bitswap'] })
  await seek(cid, new AbortController().signal)
  expect(knocks).toBe(12)
})
