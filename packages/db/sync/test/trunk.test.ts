import { hashBlock } from '@hashloom/entry'
import { describe, expect, onTestFinished, test } from 'vitest'
import { byteMutations } from '#testing/byte-mutations.ts'
import { mutations } from '#testing/effort.ts'
import { collect } from '#testing/streams.ts'
import { decodeBody, decodeHeader, encodeFrame, encodeTagged, TRUNK_PROTOCOL } from '../src/stream/frames.ts'
import { tagFor } from '../src/trunk/tags.ts'
import { Window } from '../src/trunk/window.ts'
import { add, lengthOf, logNetwork } from './logs.ts'
import { until } from './nodes.ts'

const tag = tagFor('ann', 'news')
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const raw = (type, bytes) => encodeFrame({ type, bytes })
const opening = [encodeFrame({ type: 'greet', attempt: 1, size: 0 }), raw('have', tag)]

/** A node with a log, and a stream to it on which the test plays a peer that holds the same log. */
async function setUp() {
  const { hub, peer } = logNetwork()
  const ann = await peer('ann')
  const hers = await ann.open('news')
  const other = await hub.network({ id: 'other' }).start({})
  onTestFinished(() => other.close())
  await other.connect(ann.network.addresses[0])
  const stream = await other.streams.open('ann', TRUNK_PROTOCOL)
  async function stillSyncs() {
    const ben = await peer('ben')
    const his = await ben.open('news')
    await Promise.all([his.log.append([add('x')]), ben.connect(ann)])
    await until(async () => expect(await lengthOf(hers)).toBe(1))
  }
  return { ann, hers, stream, stillSyncs }
}

test('tags and frames have the bytes of the specification', async () => {
  const digest = await crypto.subtle.digest('SHA-256', Buffer.from('/hashloom/sync/2.0.0\nann\nnews'))
  expect(hex(tag)).toBe(hex(digest).slice(0, 24))
  expect(hex(encodeTagged({ type: 'ask', ticket: 2 }, tag))).toBe(`0200000015${hex(tag)}a1667469636b657402`)
  expect(opening.map(hex)).toEqual(['1000000010a26473697a650067617474656d707401', `110000000c${hex(tag)}`])
})

describe('a faulty peer', () => {
  const large = encodeTagged({ type: 'blocks', blocks: [new Uint8Array(20)] }, tag)
  test.each([
    ['a list with half a tag', raw('have', tag.subarray(0, 6)), /a list of tags has 6 bytes/],
    ['an answer to no list', raw('also', new Uint8Array()), /also frame is out of place/],
    ['a second greeting', opening[0], /greet frame is out of place/],
    ['a frame with no tag', encodeFrame({ type: 'done' }), /has no tag/],
    ['a receipt for more than was sent', encodeFrame({ type: 'got', bytes: 1e6 }), /more than was sent/],
    ['a piece that runs past its frame', raw('piece', Buffer.concat([large, large])), /past the end of its frame/],
    ['the first piece of 4 GiB', raw('piece', Buffer.concat([Uint8Array.of(6, 255, 255, 255, 255), tag])), /limit/],
    ['a piece in a piece', raw('piece', raw('piece', large)), /piece frame is out of place/],
    [
      'a reason with an escape',
      encodeTagged({ type: 'refused', code: 'ERR_X', reason: '\x1b[2J', blocks: [] }, tag),
      /no valid reason/,
    ],
  ])('loses its stream for %s', async (_, bytes, message) => {
    const { hers, stream, stillSyncs } = await setUp()
    await stream.write(Buffer.concat([...opening, bytes]))
    await expect(collect(stream)).rejects.toThrow(/aborted/)
    expect(await hers.status()).toMatchObject({ lastError: expect.stringMatching(message), peers: [] })
    await stillSyncs()
  })

  test('that claims entries and gives none leaves nothing pending', async () => {
    const { hers, stream } = await setUp()
    const { hash } = await hashBlock(Uint8Array.of(1))
    await stream.write(
      Buffer.concat([...opening, encodeTagged({ type: 'heads', heads: [hash], length: 1e9, ticket: 0 }, tag)]),
    )
    for await (const chunk of stream) if (Buffer.from(chunk).includes('guess')) break
    expect((await hers.status()).pending).toBe(1e9)
    stream.abort()
    await until(async () => expect(await hers.status()).toMatchObject({ peers: [], pending: 0 }))
  })

  test('gets nothing for a tag that was meant for another', async () => {
    const { hers, stream } = await setUp()
    await hers.log.append([add('x')])
    const theirs = tagFor('other', 'news')
    const want = (each) => encodeTagged({ type: 'want', have: [], guess: [] }, each)
    await stream.write(
      Buffer.concat([opening[0], raw('have', theirs), want(theirs), want(tag), raw('have', new Uint8Array())]),
    )
    const heard = []
    const empty = hex(raw('also', new Uint8Array())).repeat(2)
    for await (const chunk of stream) {
      heard.push(chunk)
      if (hex(Buffer.concat(heard)).endsWith(empty)) break
    }
    const all = Buffer.concat(heard)
    expect(hex(all.subarray(5 + decodeHeader(all, 2).size))).toBe(empty)
  })
})

test('changed frames of the second version give a value or a coded error', () => {
  const valid = [
    {
      type: 'heads',
      heads: [],
      length: 1,
      ticket: 1,
      content: { lacking: 1, problem: 'p' },
      declined: { code: 'ERR_A', reason: 'r' },
    },
    { type: 'want', have: [], guess: [], blind: true, base: Uint8Array.of(1) },
    { type: 'refused', code: 'ERR_DENIED', reason: 'no', blocks: [Uint8Array.of(1)] },
    { type: 'note', kind: 'k', data: Uint8Array.of(1) },
    { type: 'challenge', nonce: new Uint8Array(32) },
    { type: 'total', entries: 1, bytes: 2 },
  ]
  const decode = (bytes) => decodeBody(decodeHeader(bytes, 2).type ?? 'done', bytes.subarray(5))
  expect(valid.map(encodeFrame).map(decode)).toEqual(valid)
  const outcomes = new Set()
  for (const bytes of byteMutations(valid.map(encodeFrame), mutations(1000))) {
    try {
      outcomes.add(decode(bytes) && 'read')
    } catch (error) {
      outcomes.add(/^ERR_(CORRUPT|LIMIT)$/.test(error.code) ? 'refused' : error)
    }
  }
  expect(outcomes).toEqual(new Set(['read', 'refused']))
})

test.each([256, 1000, 16_000, 100_000])('the window fills a link of %i kbit/s, and keeps its queue short', (kbit) => {
  const [window, rate, delay, size] = [new Window(), kbit / 8, 200, 8 * 2 ** 20 * Math.max(1, kbit / 4000)]
  const flight = []
  let [sent, now, free, longest] = [0, 0, 0, 0]
  while (sent < size || flight.length > 0) {
    while (sent < size && window.room > 0) {
      const bytes = Math.floor(Math.min(window.size / 4, 256 * 1024))
      window.sent(bytes, now)
      sent += bytes
      free = Math.max(free, now) + bytes / rate
      flight.push([free + delay, sent])
      if (sent > size / 2) longest = Math.max(longest, free - now)
    }
    const [at, total] = flight.shift()
    now = at
    window.acknowledge(total, now)
  }
  expect(sent / rate / now).toBeGreaterThan(0.85)
  expect(longest).toBeLessThan(1000)
})
