import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { httpNetwork } from '@hashloom/exchange'
import { libp2pNetwork, type PresetOptions } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { createKubo, type Kubo, type KuboDaemon } from '../peers/kubo.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 50 })
const SWARM_KEY = `/key/swarm/psk/1.0.0/\n/base16/\n${'5e'.repeat(32)}\n`

let kubo: Kubo
let daemon: KuboDaemon

beforeAll(async () => {
  kubo = createKubo({ 'Routing.Type': 'dht', 'Pubsub.Enabled': true, 'Gateway.ExposeRoutingAPI': true })
  daemon = await kubo.daemon()
})

afterAll(async () => {
  await daemon?.stop()
  kubo?.remove()
})

async function ipfs(args: string[], input?: Uint8Array | string, of = kubo): Promise<Buffer> {
  const { status, stdout, stderr } = await of.runAsync(['--timeout=60s', ...args], { input })
  if (status !== 0) throw new Error(stderr)
  return stdout
}
const added = async (input: Uint8Array | string, of = kubo) => String(await ipfs(['add', '-Q'], input, of)).trim()

async function open(options: PresetOptions = {}, peer: string = daemon.address) {
  const node = await createNode({ network: libp2pNetwork(options), fetchTimeout: 60_000 })
  onTestFinished(() => node.close())
  await node.network.connect(peer)
  return node
}

/** Long names, so that a small folder is sharded. */
const names = (prefix: string) => Array.from({ length: 1200 }, (_, n) => `${prefix}${n}`.padEnd(200, '.')).sort()

test('a large file is fetched in each direction', async () => {
  const node = await open()
  const [theirs, ours] = [seededBytes(48 << 20, 'theirs'), seededBytes(48 << 20, 'ours')]
  expect(Buffer.compare(await collectBytes(node.cat(await added(theirs))), theirs)).toBe(0)
  const { cid } = await node.add(ours, { profile: 'unixfs-v1-2025' })
  expect(Buffer.compare(await ipfs(['cat', String(cid)]), ours)).toBe(0)
  expect(node.network.bitswap.stats()).toMatchObject({ messagesRefused: 0, duplicateBlocks: 0 })
})

test('a sharded directory is fetched in each direction', async () => {
  const node = await open()
  const folder = join(temporaryDirectory(), 'folder')
  mkdirSync(folder)
  for (const name of names('theirs')) writeFileSync(join(folder, name), name)
  const theirs = String(await ipfs(['add', '-rQ', folder])).trim()
  const listed = await collect(node.ls(theirs))
  expect(listed.map(({ name }) => name).sort()).toEqual(names('theirs'))
  await node.pins.add(theirs)
  expect(node.network.bitswap.stats().blocksReceived).toBeGreaterThan(1200 + 200)

  const entries = names('ours').map((name) => ({ path: `folder/${name}`, content: name }))
  const ours = String((await collect(node.addAll(entries))).at(-1)!.cid)
  await ipfs(['pin', 'add', ours])
  expect(node.network.bitswap.stats().blocksSent).toBeGreaterThan(1200 + 200)
  expect(String(await ipfs(['cat', '--offline', `${ours}/${names('ours')[7]}`]))).toBe(names('ours')[7])
})

test("each finds the other's content by CID alone, through a DHT whose one server is ours", async () => {
  const hub = await open({ dht: 'server' })
  const client = createKubo({ 'Routing.Type': 'dhtclient', 'Provide.Enabled': true, 'Provide.DHT.SweepEnabled': false })
  const running = await client.daemon()
  onTestFinished(() => running.stop().then(client.remove))
  await hub.network.disconnect(daemon.address.split('/').at(-1)!)
  await ipfs(['swarm', 'connect', hub.network.addresses[0]!], undefined, client)

  const provider = await open({ dht: 'client' }, hub.network.addresses[0])
  const { cid } = await provider.add('announced by Hashloom')
  await until(() => expect(provider.announcer!.status().announced).toBeGreaterThan(0))
  const clientId = running.address.split('/').at(-1)!
  expect(provider.network.peers()).not.toContain(clientId)
  expect(String(await ipfs(['cat', String(cid)], undefined, client))).toBe('announced by Hashloom')

  const theirs = await added('announced by Kubo', client)
  await ipfs(['routing', 'provide', theirs], undefined, client)
  const seeker = await open({ dht: 'client' }, hub.network.addresses[0])
  expect(seeker.network.peers()).not.toContain(clientId)
  expect(await collectText(seeker.cat(theirs))).toBe('announced by Kubo')
  expect(await hub.blocks.has(cid)).toBe(false)
})

test('a DHT whose server is Kubo leads one node to another', async () => {
  const provider = await open({ dht: 'client' })
  const { cid } = await provider.add('by way of Kubo')
  await until(() => expect(provider.announcer!.status().announced).toBeGreaterThan(0))
  expect(await collectText((await open({ dht: 'client' })).cat(cid))).toBe('by way of Kubo')

  // Kubo's gateway is a delegated router too.
  const delegating = await createNode({ network: libp2pNetwork({ routers: [daemon.gateway] }) })
  onTestFinished(() => delegating.close())
  expect(await collectText(delegating.cat(cid))).toBe('by way of Kubo')
})

test("Kubo's gateway alone makes a working node", async () => {
  const node = await createNode({ network: httpNetwork({ gateways: [daemon.gateway] }) })
  onTestFinished(() => node.close())
  const content = seededBytes(1_000_000, 'gateway')
  expect(Buffer.compare(await collectBytes(node.cat(await added(content))), content)).toBe(0)
})

test('the largest pubsub message gets through in each direction', async () => {
  const { pubsub } = (await open()).network
  const topic = 't'.repeat(1024)
  const response = await fetch(`${daemon.api}/api/v0/pubsub/sub?arg=u${Buffer.from(topic).toString('base64url')}`, {
    method: 'POST',
  })
  const heard: Uint8Array[] = []
  await pubsub.subscribe(topic, { message: ({ data }) => heard.push(data) })
  await until(async () => expect(await pubsub.subscribers(topic)).toHaveLength(1))
  const data = seededBytes(pubsub.maxMessageSize)
  await pubsub.publish(topic, data)
  let line = ''
  for await (const chunk of response.body!) {
    line += Buffer.from(chunk)
    if (line.endsWith('\n')) break
  }
  expect(JSON.parse(line)).toMatchObject({ from: pubsub.id, data: `u${Buffer.from(data).toString('base64url')}` })
  await ipfs(['pubsub', 'pub', topic], data)
  await until(() => expect(heard).toHaveLength(1))
  expect(Buffer.compare(heard[0]!, data)).toBe(0)
})

test("a private network's swarm.key is shared with Kubo, over WebSockets too", async () => {
  const member = createKubo({
    'Addresses.Swarm': ['/ip4/127.0.0.1/tcp/0/ws'],
    'Swarm.Transports.Network.Websocket': true,
  })
  writeFileSync(join(member.directory, 'swarm.key'), SWARM_KEY)
  const running = await member.daemon()
  onTestFinished(() => running.stop().then(member.remove))
  const content = seededBytes(600_000, 'private')
  const node = await open({ swarmKey: SWARM_KEY }, running.address)
  expect(Buffer.compare(await collectBytes(node.cat(await added(content, member))), content)).toBe(0)
})
