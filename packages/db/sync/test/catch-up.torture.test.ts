import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { decodeBody, decodeHeader, HEADER_SIZE, TAG_SIZE } from '../src/stream/frames.ts'
import { connect, openOn, testNetwork, upTo } from './nodes.ts'

const LENGTH = effort(2000, 100_000)

function* framesOf(bytes) {
  for (let at = 0; at < bytes.length; ) {
    const { type, size } = decodeHeader(bytes.subarray(at), 2)
    yield { type, body: bytes.subarray(at + HEADER_SIZE, at + HEADER_SIZE + size) }
    at += HEADER_SIZE + size
  }
}

/** The frames that were written, with those that went in pieces put together again. */
function framesIn(writes) {
  const frames = [...framesOf(Buffer.concat(writes))]
  const pieces = frames.filter(({ type }) => type === 'piece').map(({ body }) => body)
  return [...frames, ...framesOf(Buffer.concat(pieces))]
}

/** Records all that the node writes to its streams. */
const recording = (writes) => (factory) => ({
  async start(context) {
    const network = await factory.start(context)
    const tap = (stream) => ({
      ...stream,
      write(bytes) {
        writes.push(bytes.slice())
        return stream.write(bytes)
      },
    })
    const open = async (...args) => tap(await network.streams.open(...args))
    const handle = (protocol, handler) => network.streams.handle(protocol, (stream) => handler(tap(stream)))
    return { ...network, streams: { open, handle } }
  },
})

test(
  `catching up on 10 entries of ${LENGTH} moves those 10, in at most 3 round trips`,
  async () => {
    const { hub, node } = testNetwork()
    const [asked, served] = [[], []]
    // Two logs of the long form's length do not fit in its heap.
    const onDisk = () => ({ sync: {}, directory: temporaryDirectory(), durability: 'process' })
    const [a, b] = [await node(onDisk(), recording(served)), await node(onDisk(), recording(asked))]
    const [leader, follower] = await openOn([a, b])
    for (let added = 0; added < LENGTH - 10; added += 1000)
      await leader.addMany(upTo(Math.min(1000, LENGTH - 10 - added)))
    await connect(a, b)
    await follower.synced()

    for (const [own, trips] of [
      [0, 2],
      [100, 3],
    ]) {
      await a.network.disconnect(b.network.id)
      await Promise.all([leader.addMany(upTo(10)), follower.addMany(upTo(own))])
      asked.length = served.length = hub.counters.blocks = hub.counters.messages = 0
      await connect(a, b)
      await follower.synced()
      expect(await follower.log.has((await leader.heads())[0])).toBe(true)
      const blocks = framesIn(served).flatMap(({ type, body }) =>
        type === 'blocks' ? decodeBody(type, body.subarray(TAG_SIZE)).blocks : [],
      )
      expect(blocks.filter((block) => block[0] === 0xa9)).toHaveLength(10)
      // The first trip brings the heads, and each `want` takes one more.
      expect(1 + framesIn(asked).filter(({ type }) => type === 'want').length).toBe(trips)
      expect(hub.counters).toMatchObject({ blocks: 0, messages: 0 })
    }
  },
  effort(60_000, 900_000),
)
