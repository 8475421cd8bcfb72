import { testBlockstore, testPubSub } from '@hashloom/conformance'
import { encodeBlock } from '@hashloom/dag'
import { kuboBlockstore, kuboNetwork, kuboPubSub } from '@hashloom/kubo'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { collect, collectText } from '#testing/streams.ts'
import { createKubo, type Kubo, type KuboDaemon } from '../peers/kubo.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 20 })

let kubos: Kubo[]
let daemons: KuboDaemon[]

beforeAll(async () => {
  kubos = [0, 1].map(() => createKubo({ 'Pubsub.Enabled': true }))
  daemons = await Promise.all(kubos.map((kubo) => kubo.daemon()))
})

afterAll(async () => {
  await Promise.all(daemons.map((daemon) => daemon.stop()))
  for (const kubo of kubos) kubo.remove()
})

async function open(index: number) {
  const { api } = daemons[index]!
  const node = await createNode({ blocks: kuboBlockstore(api), network: kuboNetwork(api, { interval: 50 }) })
  onTestFinished(() => node.close())
  return node
}

testBlockstore(test, ({ onEnd }) => {
  const store = kuboBlockstore(daemons[0]!.api, { pinName: 'conformance' })
  onEnd(async () => {
    for await (const cid of store.cids()) await store.delete(cid)
  })
  return store
})

testPubSub(test, async ({ onEnd }) => {
  let made = 0
  return async () => {
    const index = made++
    kubos[index] ??= createKubo({ 'Pubsub.Enabled': true })
    daemons[index] ??= await kubos[index].daemon()
    for (const { address } of daemons.slice(0, index)) await kubos[index].runAsync(['swarm', 'connect', address])
    const pubsub = await kuboPubSub(daemons[index].api, { interval: 20, onError() {} })
    onEnd(() => pubsub.close())
    return pubsub
  }
})

test('a block that two stores write is listed by the later alone', async () => {
  const stores = ['earlier', 'later'].map((pinName) => kuboBlockstore(daemons[0]!.api, { pinName }))
  const { cid, bytes } = await encodeBlock('written twice')
  for (const store of stores) await store.put(cid, bytes)
  expect(await Promise.all(stores.map(async (store) => (await collect(store.cids())).length))).toEqual([0, 1])
})

test("neither collector takes the other's blocks", async () => {
  const node = await open(0)
  const kubo = kubos[0]!
  const { cid } = await node.add('ours')
  const garbage = await node.add('garbage', { pin: false })
  kubo.run(['files', 'write', '-e', '/theirs'], { input: 'theirs' })
  kubo.text('repo', 'gc')
  await node.gc()
  expect(await node.blocks.has(garbage.cid)).toBe(false)
  expect(kubo.text('files', 'read', '--offline', '/theirs')).toBe('theirs')
  expect(await collectText(node.cat(cid))).toBe('ours')
})

test("a write outlasts Kubo's collector running before its pin, and fails if that happens every time", async () => {
  const collecting = (times: number) =>
    kuboBlockstore(daemons[0]!.api, {
      async fetch(url, request) {
        if (String(url).includes('pin/add') && times-- > 0) await kubos[0]!.runAsync(['repo', 'gc'])
        return fetch(url, request)
      },
    })
  const { cid, bytes } = await encodeBlock('collected before its pin')
  await expect(collecting(Infinity).put(cid, bytes)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await collecting(1).put(cid, bytes)
  kubos[0]!.text('repo', 'gc')
  expect(await collecting(0).get(cid)).toEqual(bytes)
})

test('a database replicates through two daemons, with no libp2p in the process', async () => {
  const [a, b] = [await open(0), await open(1)]
  await b.network.connect(a.network.addresses[0]!)
  const first = await a.keyvalue('through Kubo', { write: ['*'] })
  await first.putMany(Array.from({ length: 30 }, (_, n) => [`key ${n}`, n]))
  const second = await b.keyvalue(first.address)
  await second.synced()
  await second.put('answer', 42)
  await until(async () => expect(await first.get('answer')).toBe(42))
  expect(await second.all()).toEqual(await first.all())
  expect(await second.all()).toHaveLength(31)
})

test('files and messages pass through two daemons, also after one has restarted', async () => {
  const [a, b] = [await open(0), await open(1)]
  expect(await b.network.connect(a.network.addresses[0]!)).toBe(a.network.id)
  expect(await collectText(b.cat((await a.add('through two daemons')).cid))).toBe('through two daemons')

  const log: string[] = []
  const subscription = await a.network.pubsub.subscribe('a/topic é', { message() {} })
  await b.network.pubsub.subscribe('a/topic é', {
    message: ({ from, data }) => log.push(`${from === a.network.id} ${data}`),
    join: () => log.push('join'),
    leave: () => log.push('leave'),
  })
  const say = async (n: number) => {
    await until(async () => expect(await a.network.pubsub.subscribers('a/topic é')).toEqual([b.network.id]))
    await until(() => expect(log.at(-1)).toBe('join'))
    await b.network.pubsub.publish('a/topic é', Uint8Array.of(0))
    // Kubo drops what is published before its mesh has formed.
    await vi.waitFor(
      async () => {
        if (log.at(-1) === 'join') await a.network.pubsub.publish('a/topic é', Uint8Array.of(n))
        expect(log.at(-1)).toBe(`true ${n}`)
      },
      { timeout: 60_000, interval: 300 },
    )
  }
  await say(1)

  kubos[1]!.configure({ 'Addresses.API': `/ip4/127.0.0.1/tcp/${new URL(daemons[1]!.api).port}` })
  await daemons[1]!.stop()
  await until(() => expect([log.at(-1), b.network.peers()]).toEqual(['leave', []]))
  await expect(b.add('lost')).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  daemons[1] = await kubos[1]!.daemon()
  await b.network.connect(a.network.addresses[0]!)
  await say(2)
  expect(log).not.toContain('false 0')
  await subscription.close()
  await until(() => expect(log.at(-1)).toBe('leave'))
})

test('a daemon without pubsub, and a bad address, are named at the start', async () => {
  const plain = createKubo()
  const daemon = await plain.daemon()
  onTestFinished(() => daemon.stop().then(plain.remove))
  await expect(kuboPubSub(`/ip4/127.0.0.1/tcp/${new URL(daemon.api).port}\n`)).rejects.toMatchObject({
    code: 'ERR_UNSUPPORTED',
    message: expect.stringMatching(/pubsub/i),
  })
  expect(() => kuboBlockstore('localhost:5001')).toThrow(/not the URL or multiaddr/)
})

test("Kubo's network is refused for a private database, also with the blocks kept elsewhere", async () => {
  const node = await createNode({ network: kuboNetwork(daemons[0]!.api) })
  onTestFinished(() => node.close())
  await expect(node.keyvalue('team', { access: 'members' })).rejects.toThrow('cannot tell members from others')
  expect(await node.databases.list()).toEqual([])
})
