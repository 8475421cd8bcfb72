import { createExchange } from '@hashloom/exchange'
import type { Network } from '@hashloom/interface'
import { type MemoryHub, memoryHub } from '@hashloom/pubsub'
import { writer } from 'protons-runtime'
import { expect, onTestFinished, test, vi } from 'vitest'
import { collectBytes } from '#testing/streams.ts'
import { startBitswap } from '../src/bitswap/bitswap.ts'
import { readFrames } from '../src/bitswap/frames.ts'
import { BITSWAP_PROTOCOL } from '../src/bitswap/link.ts'
import { decodeMessage, encodeMessage, type Incoming, type Outgoing } from '../src/bitswap/message.ts'
import { block, context, until } from './nodes.ts'

const blocks = (count: number, size: number) => Promise.all(Array.from({ length: count }, (_, n) => block(size, n)))

async function peer(hub: MemoryHub, ...others: { network: Network }[]) {
  const given = await context()
  const network = await hub.network().start(given)
  const bitswap = await startBitswap({ network, blocks: given.blocks })
  const exchange = createExchange({ blocks: given.blocks, brokers: [bitswap], timeout: 60_000 })
  onTestFinished(async () => {
    await exchange.close()
    await bitswap.close()
  })
  for (const other of others) await network.connect(other.network.addresses[0]!)
  return { network, bitswap, exchange, local: given.blocks }
}

/** A peer whose every message is written by the test. Without `hear` it never reads. */
async function scripted(hub: MemoryHub, victim: { network: Network }, hear?: (message: Incoming) => unknown) {
  const network = await hub.network().start(await context())
  await network.streams.handle(BITSWAP_PROTOCOL, async (stream) => {
    if (hear) for await (const frame of readFrames(stream, { left: Infinity })) await hear(decodeMessage(frame))
  })
  await network.connect(victim.network.addresses[0]!)
  const open = () => network.streams.open(victim.network.id, BITSWAP_PROTOCOL)
  const send = async (message: Outgoing) => {
    const stream = await open()
    await stream.write(Buffer.concat(encodeMessage(message)))
    await stream.end()
    await collectBytes(stream)
  }
  return { network, open, send }
}

test('blocks come from whoever has them, each once, with wants sent together', async () => {
  const hub = memoryHub()
  const all = await blocks(2000, 2000)
  const [a, b] = [await peer(hub), await peer(hub)]
  await Promise.all([a.local.putMany(all), b.local.putMany(all.slice(0, 1000))])
  const c = await peer(hub, a, b)
  const session = c.exchange.session(all[0]!.cid)
  await session.get(all[0]!.cid)
  const fetched = await Promise.all(all.map(({ cid }) => session.get(cid)))
  expect(Buffer.concat(fetched).equals(Buffer.concat(all.map(({ bytes }) => bytes)))).toBe(true)
  expect(c.bitswap.stats()).toMatchObject({ blocksReceived: 2000, duplicateBlocks: 0 })
  expect(b.bitswap.stats().blocksSent).toBeGreaterThan(300)
  expect(a.bitswap.stats().messagesReceived).toBeLessThan(100)
  session.close()
  await until(() => expect([c.bitswap.wantlist(), b.bitswap.wantlist(c.network.id)]).toEqual([[], []]))
})

test('a small block takes one round trip', async () => {
  const hub = memoryHub()
  const a = await peer(hub)
  const b = await peer(hub, a)
  const { cid, bytes } = await block(500, 'entry')
  await a.local.put(cid, bytes)
  expect(await b.exchange.blocks.get(cid)).toEqual(bytes)
  expect(a.bitswap.stats()).toMatchObject({ messagesReceived: 1, blocksSent: 1 })
})

test('a want is met by a peer that comes later, or that gets the block later', async () => {
  const hub = memoryHub()
  const [first, second] = await blocks(2, 5000)
  const b = await peer(hub)
  const reads = [first!, second!].map(({ cid }) => b.exchange.blocks.get(cid))
  await until(() => expect(b.bitswap.wantlist()).toHaveLength(2))
  const a = await peer(hub)
  await a.local.putMany([first!])
  await a.network.connect(b.network.addresses[0]!)
  expect(await reads[0]).toEqual(first!.bytes)
  await until(() => expect(a.bitswap.wantlist(b.network.id)).toEqual([second!.cid]))
  await a.local.putMany([second!])
  expect(await reads[1]).toEqual(second!.bytes)
})

test('an aborted read takes its want back', async () => {
  const hub = memoryHub()
  const a = await peer(hub)
  const b = await peer(hub, a)
  const { cid } = await block(1, 'nowhere')
  const stop = new AbortController()
  const read = b.exchange.blocks.get(cid, { signal: stop.signal })
  await until(() => expect(a.bitswap.wantlist(b.network.id)).toEqual([cid]))
  stop.abort('bored')
  await expect(read).rejects.toBe('bored')
  await until(() => expect([a.bitswap.wantlist(b.network.id), b.bitswap.wantlist()]).toEqual([[], []]))
})

test('a peer that sends the wrong bytes, or hangs up, does not stop an honest one', async () => {
  const hub = memoryHub()
  const { cid, bytes } = await block(5000, 'contested')
  const victim = await peer(hub)
  const liar = await scripted(hub, victim, ({ wants }) =>
    liar.send(
      wants[0]!.type === 'have'
        ? { presences: [{ cid, have: true }] }
        : { blocks: [{ cid, bytes: bytes.subarray(1) }] },
    ),
  )
  const read = victim.exchange.blocks.get(cid)
  await until(() => expect(victim.bitswap.stats().duplicateBlocks).toBe(1))
  expect(await victim.local.has(cid)).toBe(false)
  await (await peer(hub, victim)).local.put(cid, bytes)
  await liar.network.close()
  expect(await read).toEqual(bytes)
})

test.each([
  ['garbage', [3, 0xff, 0xff, 0xff]],
  [
    'an oversized message',
    [
      ...writer()
        .uint32(4 * 1024 * 1024 + 1)
        .finish(),
    ],
  ],
  ['a length without end', Array(20).fill(0x80)],
  ['a truncated message', [10, 1, 2]],
  ['a bad CID', [7, 0x0a, 5, 0x0a, 3, 0x0a, 1, 9]],
])('%s costs only its stream', async (_name, bytes) => {
  const hub = memoryHub()
  const victim = await peer(hub)
  const stream = await (await scripted(hub, victim)).open()
  await stream.write(Uint8Array.from(bytes))
  await expect(stream.end().then(() => collectBytes(stream))).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  expect(victim.bitswap.stats().messagesRefused).toBe(1)
  const served = await block(5000, 'served')
  await victim.local.putMany([served])
  expect(await (await peer(hub, victim)).exchange.blocks.get(served.cid)).toEqual(served.bytes)
})

test("one peer's unfinished messages hold at most 40 MiB", async () => {
  const hub = memoryHub()
  const victim = await peer(hub)
  const flooder = await scripted(hub, victim)
  for (let n = 0; n < 30; n++)
    await (await flooder.open()).write(
      writer()
        .uint32(4 * 1024 * 1024)
        .finish(),
    )
  await until(() => expect(victim.bitswap.stats().messagesRefused).toBe(20))
})

test('a peer that asks for much and reads nothing is served no further ahead, and remembered only so far', async () => {
  const hub = memoryHub()
  const victim = await peer(hub)
  const stored = await blocks(40, 256 * 1024)
  await victim.local.putMany(stored)
  const reads = vi.spyOn(victim.local, 'get')
  const glutton = await scripted(hub, victim)
  const wants = [...stored, ...(await blocks(12_000, 8))].map(
    ({ cid }) => ({ cid, type: 'block', sendDontHave: true, priority: 1 }) as const,
  )
  await glutton.send({ wants })
  expect(await (await peer(hub, victim)).exchange.blocks.get(stored[0]!.cid)).toHaveLength(256 * 1024)
  expect(reads.mock.calls.length).toBeLessThan(10)
  expect(victim.bitswap.wantlist(glutton.network.id).length).toBeLessThanOrEqual(8192)
})

test('a block that takes longer than the timeout to trickle in is waited for, and asked for once', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval', 'Date'] })
  onTestFinished(() => void vi.useRealTimers())
  const hub = memoryHub()
  const slow = await block(100_000, 'slow')
  const reader = await peer(hub)
  const asked: string[] = []
  const holder = await scripted(hub, reader, ({ wants }) => {
    asked.push(...wants.map(({ type }) => type))
    return asked.length === 1 && holder.send({ presences: [{ cid: slow.cid, have: true }] })
  })
  const read = reader.exchange.blocks.get(slow.cid)
  await until(() => expect(asked).toEqual(['have', 'block']))
  const [stream, message] = [await holder.open(), Buffer.concat(encodeMessage({ blocks: [slow] }))]
  for (let start = 0; start < message.length; start += 1000) {
    await stream.write(message.subarray(start, start + 1000))
    await vi.advanceTimersByTimeAsync(1000)
  }
  expect(await read).toHaveLength(100_000)
  expect(asked).toEqual(['have', 'block'])
})
