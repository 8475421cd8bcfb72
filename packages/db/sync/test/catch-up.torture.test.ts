import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { decodeBody, decodeHeader, HEADER_SIZE } from '../src/stream/frames.ts'
import { connect, openOn, testNetwork, upTo } from './nodes.ts'

const LENGTH = effort(2000, 100_000)

/** Records each frame that the node writes to a stream. */
const recording = (frames) => (factory) => ({
  async start(context) {
    const network = await factory.start(context)
    const tap = (stream) => ({
      ...stream,
      write(bytes) {
        frames.push(decodeBody(decodeHeader(bytes).type, bytes.subarray(HEADER_SIZE)))
        return stream.write(bytes)
      },
    })
    const open = async (...args) => tap(await network.streams.open(...args))
    const handle = (protocol, handler) => network.streams.handle(protocol, (stream) => handler(tap(stream)))
    return { ...network, streams: { open, handle } }
  },
})

test(`catching up on 10 entries of ${LENGTH} moves those 10, in at most 3 round trips`, async () => {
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
    const entries = served.flatMap(({ blocks = [] }) => blocks).filter((block) => block[0] === 0xa9)
    expect(entries).toHaveLength(10)
    expect(asked.filter(({ type }) => type === 'hello' || type === 'want')).toHaveLength(trips)
    expect(hub.counters).toMatchObject({ blocks: 0, messages: 0 })
  }
}, 900_000)
