import type { PeerStream } from '@hashloom/interface'
import { memoryHub } from '@hashloom/pubsub'
import { describe, expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { context, pair, start, until } from './nodes.ts'

const networks = {
  libp2p: async () => (await pair()).map(({ network }) => network),
  async memory() {
    const hub = memoryHub()
    const both = [await hub.network().start(await context()), await hub.network().start(await context())]
    await both[0]!.connect(both[1]!.addresses[0]!)
    return both
  },
}

describe.each(Object.entries(networks))('over %s', (_name, connect) => {
  async function open() {
    const [a, b] = await connect()
    const accepted = new Promise<PeerStream>((resolve) => void b!.streams.handle('/test/1', resolve))
    const near = await until(() => a!.streams.open(b!.id, ['/test/2', '/test/1']))
    return { a: a!, b: b!, near, far: await accepted }
  }

  test('each side reads all that the other wrote, also after it has ended itself', async () => {
    const { a, near, far } = await open()
    expect([near.protocol, far.peer]).toEqual(['/test/1', a.id])
    const bytes = seededBytes(3_000_000)
    const [request] = await Promise.all([collectBytes(far), near.write(bytes).then(() => near.end())])
    const [reply] = await Promise.all([collectBytes(near), far.write(request).then(() => far.end())])
    expect(Buffer.compare(reply, bytes)).toBe(0)
  })

  test('many short streams at once lose nothing', async () => {
    const [a, b] = await connect()
    await b!.streams.handle('/echo', async (stream) => {
      await stream.write(await collectBytes(stream))
      await stream.end()
    })
    const sent = Array.from({ length: 200 }, (_, n) => seededBytes(n % 3, n))
    const echoes = sent.map(async (bytes) => {
      const stream = await a!.streams.open(b!.id, '/echo')
      await stream.write(bytes)
      await stream.end()
      return collectBytes(stream)
    })
    expect(await Promise.all(echoes)).toEqual(sent)
  })

  test('a slow reader holds the writer back, and other streams go on', async () => {
    const { a, b, near, far } = await open()
    await b.streams.handle('/other', (stream) => stream.end())
    const piece = new Uint8Array(256 * 1024)
    let [written, read, lead, mark] = [0, 0, 0, 0]
    const writing = (async () => {
      for (; written < 64 << 20; written += piece.length) await near.write(piece)
      await near.end()
    })()
    for await (const chunk of far) {
      read += chunk.length
      lead = Math.max(lead, written - read)
      if (read < mark) continue
      mark += 1 << 20
      // Round trips on the same connection, in which an unchecked writer would run far ahead.
      for (let trip = 0; trip < 2; trip++) {
        const other = await a.streams.open(b.id, '/other')
        await Promise.all([other.end(), collectBytes(other)])
      }
    }
    await writing
    expect(read).toBe(64 << 20)
    expect(lead).toBeLessThan(10 << 20)
  })

  test('an abort, and a lost connection, never look like the end', async () => {
    const first = await open()
    const reading = collectBytes(first.far)
    first.near.abort(new Error('enough'))
    await expect(reading).rejects.toMatchObject({ code: 'ERR_CLOSED' })
    await expect(first.near.write(Uint8Array.of(1))).rejects.toMatchObject({ code: 'ERR_CLOSED' })

    const { a, b, near, far } = await open()
    const blocked = near.write(new Uint8Array(32 << 20)).catch((error) => error)
    const unread = collectBytes(near).catch((error) => error)
    await b.disconnect(a.id)
    expect([await blocked, await unread]).toMatchObject([{ code: 'ERR_CLOSED' }, { code: 'ERR_CLOSED' }])
    await expect(collectBytes(far)).rejects.toMatchObject({ code: 'ERR_CLOSED' })
    await expect(a.streams.open(b.id, '/test/1')).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  })

  test('a blocked write can be aborted, and protocols are served once', async () => {
    const { a, b, near } = await open()
    const stop = new AbortController()
    const writing = near.write(new Uint8Array(32 << 20), { signal: stop.signal })
    stop.abort('bored')
    await expect(writing).rejects.toBe('bored')
    near.abort()
    await expect(b.streams.handle('/test/1', () => {})).rejects.toMatchObject({ code: 'ERR_EXISTS' })
    await expect(a.streams.open(b.id, '/nothing')).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
  })
})

test('a node with the protocols of 200 databases still lists few enough for any peer, and serves them all', async () => {
  const [a, b] = await Promise.all([start(), start()])
  const protocols = Array.from({ length: 200 }, (_, n) => `/orbitdb/heads/orbitdb/${String(n).padStart(49, 'z')}`)
  for (const protocol of protocols) await a.network.streams.handle(protocol, (stream) => stream.end())
  await a.network.pubsub.subscribe('topic', { message() {} })
  await b.network.connect(a.address)
  await until(async () => expect(await b.network.pubsub.subscribers('topic')).toEqual([a.network.id]))
  await a.network.streams.handle('/pushed', (stream) => stream.end())
  const listed = async () => (await b.network.libp2p.peerStore.get(a.network.libp2p.peerId)).protocols
  await until(async () => expect(await listed()).toContain('/pushed'))
  expect((await listed()).join().length).toBeLessThan(2048)
  await (await b.network.streams.open(a.network.id, protocols.at(-1)!)).end()
})
