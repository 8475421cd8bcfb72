// @hashloom/kubo against a daemon that has users of its own, a secret, and a damaged disk.
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { encodeBlock } from '@hashloom/dag'
import { blake3, sha256 } from '@hashloom/hashes'
import { LIMITS } from '@hashloom/interface'
import { kuboBlockstore, kuboNetwork, kuboPubSub } from '@hashloom/kubo'
import { createNode } from '@hashloom/node'
import { base32upper } from 'multiformats/bases/base32'
import { CID } from 'multiformats/cid'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectText } from '#testing/streams.ts'
import { createKubo, type Kubo, type KuboDaemon } from '../peers/kubo.ts'

const RAW = 0x55
const headers = { authorization: 'Bearer secret' }

let kubo: Kubo
let daemon: KuboDaemon
let guarded: KuboDaemon
let kubos: Kubo[]

beforeAll(async () => {
  kubos = [0, 1].map(() => createKubo({ 'Pubsub.Enabled': true }))
  kubo = kubos[0]!
  kubos[1]!.configure({
    'API.Authorizations': {
      all: { AuthSecret: 'bearer:secret', AllowedPaths: ['/api/v0'] },
    },
  })
  daemon = await kubo.daemon()
  guarded = await kubos[1]!.daemon('--api-auth=bearer:secret')
})

afterAll(async () => {
  await Promise.all([daemon?.stop(), guarded?.stop()])
  for (const each of kubos) each.remove()
})

async function open(pinName: string) {
  const node = await createNode({ blocks: kuboBlockstore(daemon.api, { pinName }) })
  onTestFinished(() => node.close())
  return node
}

const rawBlock = async (bytes: Uint8Array, hasher = sha256) => ({
  cid: CID.createV1(RAW, await hasher.digest(bytes)),
  bytes,
})

const add = (text: string, ...flags: string[]) =>
  String(kubo.run(['add', '-Q', ...flags], { input: text }).stdout).trim()

test.each<[string, (text: string) => unknown]>([
  ['has pinned', (text) => add(text)],
  ['has pinned inside a folder', (text) => add(text, '--wrap-with-directory', '--stdin-name=file')],
  ['has pinned directly', (text) => kubo.text('pin', 'add', '--recursive=false', add(text, '--pin=false'))],
  ['has in its files', (text) => kubo.text('files', 'cp', `/ipfs/${add(text, '--pin=false')}`, '/kept')],
])("a collection leaves a file that Kubo's user %s, though the node had added it too", async (how, keep) => {
  const node = await open(how)
  const { cid } = await node.add(how, { pin: false })
  const garbage = await node.add(`garbage ${how}`, { pin: false })
  keep(how)
  await node.gc()
  expect(kubo.text('cat', '--offline', String(cid))).toBe(how)
  expect(await node.blocks.has(garbage.cid)).toBe(false)
})

test("what the node pins, or links into its files, outlasts Kubo's collector though the node never wrote it", async () => {
  const node = await open('adopting')
  const texts = ['cached, then pinned', 'cached, then linked']
  const [pinned, linked] = texts.map((text) => add(text, '--pin=false', '--chunker=size-5')) as [string, string]
  await node.pins.add(pinned)
  await node.files.cp(`/ipfs/${linked}`, '/file')
  kubo.text('repo', 'gc')
  expect([await collectText(node.cat(pinned)), await collectText(node.files.read('/file'))]).toEqual(texts)
})

test('adopting tells which blocks are absent, and pins the rest', async () => {
  const store = kuboBlockstore(daemon.api, { pinName: 'some absent' })
  const [present, absent] = [add('present', '--pin=false', '--raw-leaves'), add('absent', '--only-hash')]
  expect((await store.adopt!([absent, present, 'bafkqaalb'].map((cid) => CID.parse(cid)))).map(String)).toEqual([
    absent,
  ])
  expect((await collect(store.cids())).map(String)).toEqual([present])
})

test('while Kubo lacks part of its files, a deletion only unpins, and does not wait for the network', async () => {
  const store = kuboBlockstore(daemon.api, { pinName: 'lazy' })
  const folder = add('only partly here', '--pin=false', '--wrap-with-directory', '--stdin-name=file')
  kubo.text('files', 'cp', `/ipfs/${folder}`, '/lazy')
  onTestFinished(() => void kubo.text('files', 'rm', '-r', '/lazy'))
  kubo.text('block', 'rm', add('only partly here', '--only-hash'))
  const { cid, bytes } = await encodeBlock('perhaps under the missing block')
  await store.put(cid, bytes)
  await store.delete(cid)
  expect([await collect(store.cids()), await store.has(cid)]).toEqual([[], true])
})

test("more blocks than one request holds are all pinned, around one that Kubo's user has pinned", async () => {
  const store = kuboBlockstore(daemon.api, { pinName: 'many' })
  const blocks = await Promise.all(Array.from({ length: 70 }, (_, n) => rawBlock(seededBytes(20, `many ${n}`))))
  kubo.run(['add', '--raw-leaves'], { input: blocks[66]!.bytes })
  await store.putMany(blocks)
  kubo.text('repo', 'gc')
  expect(await Promise.all(blocks.map(({ cid }) => store.has(cid)))).not.toContain(false)
  const ours = blocks.toSpliced(66, 1).map(({ cid }) => String(cid))
  expect((await collect(store.cids())).map(String).sort()).toEqual(ours.sort())
})

test('a store lists its own pins, and not those whose name merely holds its name', async () => {
  const names = ['é & =', 'é & = too']
  const stores = names.map((pinName) => kuboBlockstore(daemon.api, { pinName }))
  const blocks = await Promise.all(names.map((name) => rawBlock(Buffer.from(name))))
  for (const [index, store] of stores.entries()) await store.putMany([blocks[index]!])
  expect((await collect(stores[0]!.cids())).map(String)).toEqual([String(blocks[0]!.cid)])
  expect(() => kuboBlockstore(daemon.api, { pinName: '\ud83d' })).toThrow('half a surrogate pair')
})

test('a block of the largest size, one of another hash, and one that is not what its codec says all come back', async () => {
  const store = kuboBlockstore(daemon.api)
  const broken = await rawBlock(Uint8Array.of(0xff))
  const blocks = [
    await rawBlock(seededBytes(LIMITS.blockSize, 'large')),
    await rawBlock(Uint8Array.of(1), blake3),
    { cid: CID.createV1(0x71, broken.cid.multihash), bytes: broken.bytes },
  ]
  await store.putMany(blocks)
  for (const { cid, bytes } of blocks) expect(Buffer.compare(await store.get(cid), bytes)).toBe(0)
})

test("a block that has rotted on Kubo's disk is ERR_CORRUPT", async () => {
  const store = kuboBlockstore(daemon.api)
  const { cid, bytes } = await encodeBlock('about to rot')
  await store.put(cid, bytes)
  const folder = join(kubo.directory, 'blocks')
  const name = `${base32upper.baseEncode(cid.multihash.bytes)}.data`
  writeFileSync(
    join(folder, readdirSync(folder, { recursive: true, encoding: 'utf8' }).find((path) => path.endsWith(name))!),
    'rot',
  )
  await expect(store.get(cid)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
})

test('a daemon with a secret refuses calls without it, and serves those with it', async () => {
  const { cid, bytes } = await encodeBlock('guarded')
  const denied = { code: 'ERR_DENIED' }
  await expect(kuboBlockstore(guarded.api).has(cid)).rejects.toMatchObject(denied)
  await expect(createNode({ network: kuboNetwork(guarded.api) })).rejects.toMatchObject(denied)
  const store = kuboBlockstore(`${guarded.api}/api/v0/`, { headers })
  await store.put(cid, bytes)
  expect(await store.get(cid)).toEqual(bytes)
})

test('connections are reported, a bad address is told from a dead one, and a read that nobody can serve ends', async () => {
  const node = await createNode({ network: kuboNetwork(guarded.api, { headers, interval: 20 }), fetchTimeout: 300 })
  onTestFinished(() => node.close())
  const { network } = node
  const events: string[] = []
  network.onPeer(({ type, peer }) => events.push(`${type} ${peer}`))
  const peer = await network.connect(daemon.address)
  expect(network.peers()).toEqual([daemon.address.split('/').at(-1)])
  await network.disconnect(peer)
  expect(events.slice(0, 2)).toEqual([`connect ${peer}`, `disconnect ${peer}`])

  const stranger = '12D3KooWBL6okUwoqZc5mkHisxQHgLHkVeEuKuDaXLMwArG5F24z'
  await expect(network.connect('nonsense')).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(network.connect(daemon.address.replace(peer, stranger))).rejects.toMatchObject({
    code: 'ERR_UNREACHABLE',
  })
  await expect(collectText(node.cat((await rawBlock(Buffer.from('nowhere'))).cid))).rejects.toMatchObject({
    code: 'ERR_NOT_FOUND',
  })
})

test("a message of the largest size reaches Kubo's own subscriber, on a topic that is not ASCII", async () => {
  const pubsub = await kuboPubSub(daemon.api)
  onTestFinished(() => pubsub.close())
  const topic = 'größe/😀'
  const stop = new AbortController()
  onTestFinished(() => stop.abort())
  const arg = `u${Buffer.from(topic).toString('base64url')}`
  const { body } = await fetch(`${daemon.api}/api/v0/pubsub/sub?arg=${arg}`, { method: 'POST', signal: stop.signal })
  await vi.waitFor(() => expect(kubo.text('pubsub', 'ls')).toBe(topic), 30_000)
  const data = seededBytes(pubsub.maxMessageSize, 'message')
  await pubsub.publish(topic, data)
  let line = ''
  for await (const text of body!.pipeThrough(new TextDecoderStream())) {
    line += text
    if (text.endsWith('\n')) break
  }
  expect(Buffer.from(JSON.parse(line).data.slice(1), 'base64url').equals(data)).toBe(true)
})
