import { memoryBlockstore, memoryDatastore } from '@hashloom/blockstore'
import type { BlockSource } from '@hashloom/interface'
import { createRepository } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { expect, onTestFinished, test, vi } from 'vitest'
import { collect } from '#testing/streams.ts'
import { exchangeOver, makeBlocks, silentSource, sourceOf } from './sources.ts'

const blocks = await makeBlocks(60)
const [root, child] = [blocks[0]!, blocks[1]!]

/** Knows providers for the root alone, as routers mostly do. */
function router(providers: () => BlockSource[]) {
  const lookups: CID[] = []
  return {
    name: 'router',
    lookups,
    async *find(cid: CID) {
      lookups.push(cid)
      if (cid.equals(root.cid)) yield* providers()
    },
  }
}

function fakeClock() {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
}

test('a session finds providers once, spreads its requests, and stores what comes', async () => {
  const sources = ['a', 'b', 'c'].map((name) => sourceOf(name, blocks))
  const finder = router(() => sources)
  const { exchange, local } = exchangeOver([finder])
  const session = exchange.session(root.cid)
  await session.get(root.cid)
  expect(await Promise.all(blocks.map(({ cid }) => session.get(cid)))).toEqual(blocks.map(({ bytes }) => bytes))
  expect(finder.lookups).toEqual([root.cid])
  expect(sources.reduce((sum, { asked }) => sum + asked, 0)).toBe(60)
  for (const { asked } of sources) expect(asked).toBeGreaterThan(15)
  expect(await collect(local.cids())).toHaveLength(60)
})

test("with the root stored, the root's providers still serve the rest; with all stored, nobody is asked", async () => {
  const finder = router(() => [sourceOf('a', blocks)])
  const { exchange, local } = exchangeOver([finder])
  await local.put(root.cid, root.bytes)
  await exchange.session(root.cid).get(root.cid)
  expect(finder.lookups).toEqual([])
  expect(await exchange.session(root.cid).get(child.cid)).toEqual(child.bytes)
})

test('a provider that fails is replaced by a new lookup of the root', async () => {
  const first = sourceOf('first', blocks)
  const queue = [first, sourceOf('second', blocks)]
  const session = exchangeOver([router(() => queue.splice(0, 1))]).exchange.session(root.cid)
  await session.get(root.cid)
  const broken = vi.spyOn(first, 'retrieve').mockRejectedValue(new Error('connection reset'))
  for (const { cid, bytes } of blocks) expect(await session.get(cid)).toEqual(bytes)
  expect(broken).toHaveBeenCalledTimes(1)
})

test('wrong bytes are never returned or stored, and cost only the liar its turn', async () => {
  const liar = sourceOf(
    'liar',
    blocks.map(({ cid }) => ({ cid, bytes: Uint8Array.of(6, 6, 6) })),
  )
  const alone = exchangeOver([liar])
  await expect(alone.exchange.blocks.get(root.cid)).rejects.toMatchObject({
    code: 'ERR_CORRUPT',
    message: expect.stringContaining('liar: sent bytes that do not match'),
  })
  expect(await alone.local.has(root.cid)).toBe(false)

  liar.asked = 0
  const { exchange } = exchangeOver([liar, sourceOf('honest', blocks)])
  for (const { cid, bytes } of blocks) expect(await exchange.blocks.get(cid)).toEqual(bytes)
  expect(liar.asked).toBe(1)
})

test('a source that stalls holds a read up only once, and its request is called off', async () => {
  fakeClock()
  const silent = silentSource('silent')
  const { exchange } = exchangeOver([silent, sourceOf('honest', blocks)])
  const first = exchange.blocks.get(root.cid)
  await vi.advanceTimersByTimeAsync(2200)
  expect(await first).toEqual(root.bytes)
  expect(silent.open).toBe(0)
  expect(await exchange.blocks.get(child.cid)).toEqual(child.bytes)
})

test('a block that never comes fails alone, says why, and is read if it turns up later', async () => {
  fakeClock()
  const { exchange, local } = exchangeOver([sourceOf('partial', [root]), silentSource('silent')], { timeout: 5000 })
  const session = exchange.session(root.cid)
  const failed = session.get(child.cid).catch((error) => error)
  const added = session.get(blocks[2]!.cid)
  await vi.advanceTimersByTimeAsync(3000)
  await local.putMany([blocks[2]!])
  await vi.advanceTimersByTimeAsync(2500)
  expect(await added).toEqual(blocks[2]!.bytes)
  expect(await failed).toMatchObject({
    code: 'ERR_NOT_FOUND',
    message: `block ${child.cid} is unavailable: nothing came for 5 s (partial: does not have it; silent: does not answer)`,
  })
  expect(vi.getTimerCount()).toBeLessThanOrEqual(1)
})

test('reads that queue on a slow link do not time out while it delivers', async () => {
  fakeClock()
  let line: Promise<unknown> = Promise.resolve()
  const slow = {
    name: 'slow',
    async retrieve(cid: CID) {
      line = line.then(() => new Promise((resolve) => setTimeout(resolve, 3000)))
      await line
      return blocks.find((block) => block.cid.equals(cid))!.bytes
    },
  }
  const session = exchangeOver([slow], { timeout: 10_000 }).exchange.session(root.cid)
  const all = Promise.all(blocks.map(({ cid }) => session.get(cid)))
  all.catch(() => {})
  await vi.advanceTimersByTimeAsync(60 * 3000 + 100)
  expect(await all).toHaveLength(60)
})

test('readers of one block share a request, which ends with the last of them', async () => {
  const silent = silentSource('silent')
  const { exchange } = exchangeOver([silent])
  const stops = [new AbortController(), new AbortController()]
  const reads = stops.map(({ signal }) => exchange.blocks.get(root.cid, { signal }).catch((error) => error))
  await vi.waitFor(() => expect(silent.open).toBe(1))
  stops[0]!.abort('first')
  expect([await reads[0], silent.open]).toEqual(['first', 1])
  stops[1]!.abort('second')
  expect([await reads[1], silent.open]).toEqual(['second', 0])

  const waiting = exchange.session(root.cid).get(root.cid)
  await vi.waitFor(() => expect(silent.open).toBe(1))
  await Promise.all([exchange.close(), expect(waiting).rejects.toMatchObject({ code: 'ERR_CLOSED' })])
})

test('a session holds its blocks against collection until it closes, unless it stores none', async () => {
  const repository = createRepository({ blocks: memoryBlockstore(), datastore: memoryDatastore() })
  const { exchange, local } = exchangeOver([sourceOf('a', blocks)], {
    blocks: repository.blocks,
    lease: () => repository.lease(),
  })
  const sweep = async () => {
    const collection = await repository.startCollection()
    return collect(collection.sweep(() => false)).finally(() => collection.end())
  }
  await exchange.session(root.cid, { store: false }).get(child.cid)
  expect(await local.has(child.cid)).toBe(false)
  await exchange.session(root.cid).get(root.cid)
  expect(await sweep()).toEqual([])
  await exchange.close()
  expect(await sweep()).toEqual([root.cid])
})

test('what cannot be a block is refused at once', async () => {
  const huge = { name: 'huge', retrieve: async () => new Uint8Array(2 * 1024 * 1024 + 1) }
  const { exchange } = exchangeOver([huge])
  await expect(exchange.blocks.get(root.cid)).rejects.toThrow(/huge: sent a block over 2 MiB/)
  await expect(exchange.blocks.get(CID.createV1(0x55, create(0x1234, new Uint8Array(32))))).rejects.toThrow(
    /hash function 0x1234/,
  )
  await expect(exchangeOver([]).exchange.blocks.get(root.cid)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  expect(() => exchangeOver([{} as never])).toThrow(/retrieve or find/)
})

test('a digest that is too short to be trusted is asked of nobody', async () => {
  const retrieve = vi.fn(() => new Promise(() => {}))
  const { exchange } = exchangeOver([{ name: 'silent', retrieve }])
  const short = CID.createV1(0x55, create(0x12, root.cid.multihash.digest.subarray(0, 19)))
  await expect(exchange.blocks.get(short)).rejects.toMatchObject({
    code: 'ERR_NOT_FOUND',
    message: expect.stringContaining('digest too small'),
  })
  expect(retrieve).not.toHaveBeenCalled()
})
