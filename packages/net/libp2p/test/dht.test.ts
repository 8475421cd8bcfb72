import { generateKeyPair } from '@libp2p/crypto/keys'
import { kadDHT, passthroughMapper } from '@libp2p/kad-dht'
import { createIPNSRecord, marshalIPNSRecord, multihashToIPNSRoutingKey } from 'ipns'
import { expect, test, vi } from 'vitest'
import { collect } from '#testing/streams.ts'
import { block, start, until } from './nodes.ts'

async function join(servers, options = {}) {
  const { network } = await start({ dht: 'client', ...options })
  for (const { address } of servers) await network.connect(address)
  await until(() => expect(network.libp2p.services.lanDht.routingTable.size).toBe(servers.length))
  return network
}

test('a record that three servers have is found, beside a stale one that refuses correction and one that never answers', async () => {
  const key = await generateKeyPair('Ed25519')
  const name = multihashToIPNSRoutingKey(key.publicKey.toMultihash())
  const record = async (sequence) =>
    marshalIPNSRecord(await createIPNSRecord(key, '/ipfs/bafkqaaa', sequence, 3_600_000))
  const [old, current] = [await record(1n), await record(2n)]
  const servers = await Promise.all(Array.from({ length: 5 }, () => start({ dht: 'server' })))
  const [stale, silent] = servers.map(({ network }) => network.libp2p.services.lanDht)
  // With no peers yet, each keeps the record to itself.
  for (const [index, { network }] of servers.entries()) {
    const events = network.libp2p.services.lanDht.put(name, index === 0 ? old : current, {
      signal: AbortSignal.timeout(100),
    })
    await collect(events).catch(() => {})
  }
  const misbehave = (dht, type, answer) => {
    const handle = dht.rpc.handleMessage.bind(dht.rpc)
    dht.rpc.handleMessage = (peer, message) => (message.type === type ? answer() : handle(peer, message))
  }
  const found = async (network) =>
    (await collect(network.routing.getRecords(name))).map((bytes) => Buffer.compare(bytes, current) === 0)

  misbehave(stale, 'PUT_VALUE', () => Promise.reject(new Error('no')))
  const client = await join(servers)
  expect((await found(client)).filter(Boolean)).toHaveLength(4)
  misbehave(silent, 'GET_VALUE', () => new Promise(() => {}))
  expect((await found(client)).filter(Boolean)).toHaveLength(3)
})

test('the DHT does not go on announcing by itself', async () => {
  const server = await start({ dht: 'server' })
  const network = await join([server])
  const { cid } = await block(1, 'announced')
  await network.routing.provide(cid)
  const { reprovider } = network.libp2p.services.lanDht
  const again = vi.spyOn(reprovider, 'queueReprovide')
  // As if two days had passed.
  Object.assign(reprovider, { validity: -1 })
  clearTimeout(reprovider.timeout)
  await reprovider.processRecords()
  expect(again).not.toHaveBeenCalled()
  const other = await join([server])
  await until(async () => expect(await collect(other.routing.findProviders(cid))).toMatchObject([{ id: network.id }]))
})

test("beside a wider DHT, the LAN's is told too, and its success hides no failure there", async () => {
  const server = await start({ dht: 'server' })
  const network = await join([server], {
    extend: (preset) => ({
      ...preset,
      services: { ...preset.services, dht: kadDHT({ protocol: '/wide/kad/1.0.0', peerInfoMapper: passthroughMapper }) },
    }),
  })
  const { cid } = await block(1, 'announced')
  await expect(network.routing.provide(cid)).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  const other = await join([server])
  await until(async () => expect(await collect(other.routing.findProviders(cid))).toMatchObject([{ id: network.id }]))
})
