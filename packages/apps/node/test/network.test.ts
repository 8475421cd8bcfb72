import { httpNetwork } from '@hashloom/exchange'
import type { Network, NetworkFactory } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { type CID, createNode, type NodeOptions } from '../src/index.ts'

async function open<N extends Network | undefined = undefined>(options: NodeOptions<N> = {}) {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}

test('cat and pin fetch from a peer, and what is fetched is not fetched again', async () => {
  const hub = memoryHub()
  const [a, b] = [await open({ network: hub.network() }), await open({ network: hub.network() })]
  await b.network.connect(a.network.addresses[0]!)
  const content = seededBytes(10_000)
  const { cid } = await a.add(content, { chunker: 'size-1000' })
  expect(await b.blocks.has(cid)).toBe(false)
  expect(await collectBytes(b.cat(cid, { offset: 2500, length: 100 }))).toEqual(content.subarray(2500, 2600))
  expect(hub.counters.blocks).toBe(2)
  await b.pins.add(cid)
  expect(hub.counters.blocks).toBe(11)
  await a.close()
  await b.gc()
  expect(await collectBytes(b.cat(cid))).toEqual(content)
})

test('a missing block fails at once with no network, and after fetchTimeout with one', async () => {
  const offline = await open()
  const { cid } = await offline.add('nowhere', { onlyHash: true })
  expect(offline.network satisfies undefined).toBeUndefined()
  await expect(offline.blocks.get(cid)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  const online = await open({ network: memoryHub().network(), fetchTimeout: 50 })
  await expect(collect(online.cat(cid))).rejects.toThrow(/nothing came for 0.05 s/)
  await expect(createNode({ network: libp2pNetwork as never })).rejects.toMatchObject({ code: 'ERR_INVALID' })
})

test('a sharded directory is listed with many requests in flight', async () => {
  const source = await open()
  const entries = Array.from({ length: 3000 }, (_, n) => ({ path: `d/${String(n).padStart(60, 'x')}`, content: '' }))
  const { cid } = (await collect(source.addAll(entries))).at(-1)!
  let waiting: (() => void)[] = []
  let [requests, trips] = [0, 0]
  const distant = {
    name: 'distant',
    async retrieve(wanted: CID) {
      requests++
      // All that is asked before the reader has to wait is answered together, as one round trip.
      if (waiting.length === 0) {
        setTimeout(() => {
          trips++
          for (const answer of waiting) answer()
          waiting = []
        }, 5)
      }
      await new Promise<void>((resolve) => waiting.push(resolve))
      return source.blocks.get(wanted)
    },
  }
  const node = await open({ network: httpNetwork({ brokers: [distant] }) })
  expect(await collect(node.ls(cid))).toHaveLength(3000)
  expect(requests / trips).toBeGreaterThan(20)
})

test('added and pinned roots are announced, and again periodically', async () => {
  const provided: string[] = []
  const network: NetworkFactory = httpNetwork({
    routers: [{ provide: async (cid) => void provided.push(String(cid)) }],
  })
  const node = await open({ network })
  const pinned = String((await node.add('pinned')).cid)
  const loose = String((await node.add('loose', { pin: false })).cid)
  await node.add('never stored', { onlyHash: true })
  await vi.waitFor(() => expect(provided).toEqual([pinned, loose]))
  node.announcer!.announceAll()
  await vi.waitFor(() => expect(provided.slice(2).sort()).toEqual([pinned, loose].sort()))
  await node.gc()
  await node.pins.add((await node.dag.put({ a: 1 })).toString())
  await vi.waitFor(() => expect(provided).toHaveLength(5))
  expect((await open({ network, announceInterval: 0 })).announcer).toBeUndefined()
})

test('the peer id is the key self, and persists', async () => {
  const directory = temporaryDirectory()
  const first = await open({ directory, network: libp2pNetwork() })
  expect(first.network.id).toBe((await first.keys.info('self')).id)
  await first.close()
  const second = await open({ directory, network: libp2pNetwork() })
  expect(String(second.network.libp2p.peerId)).toBe(first.network.id)
})
