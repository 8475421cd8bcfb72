import { expect, test } from 'vitest'
import { byteMutations } from '#testing/byte-mutations.ts'
import { mutations } from '#testing/effort.ts'
import { hexBytes } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'
import { collect } from '#testing/streams.ts'
import { Budget } from '../src/flow/budget.ts'
import { Scope } from '../src/flow/scope.ts'
import { Channel } from '../src/stream/channel.ts'
import { encodeFrame } from '../src/stream/frames.ts'
import { splitSequence } from '../src/stream/sequence.ts'
import { decodeAnnouncement, encodeAnnouncement } from '../src/topic/announcement.ts'

const [first, second] = fixtureJson('orbitdb', 'entries.json').logs[0].entries
const { hash } = first
const messages = [
  { type: 'hello', address: '/orbitdb/x', ticket: 1 },
  { type: 'ask', ticket: 300 },
  { type: 'want', have: [hash], guess: [] },
  { type: 'heads', heads: [hash, second.hash], length: 70_000, ticket: 2 },
  { type: 'offer', hashes: [hash] },
  { type: 'blocks', blocks: [Uint8Array.of(1, 2), new Uint8Array(), Uint8Array.of(3)] },
  { type: 'done' },
  { type: 'absent' },
]
const budget = new Budget()

async function readFrames(chunks) {
  const stream = {
    peer: 'peer',
    async *[Symbol.asyncIterator]() {
      yield* chunks
    },
  }
  const [channel, read] = [new Channel(stream, new Scope(), budget), []]
  for (let message = await channel.next(); message; message = await channel.next()) read.push(message)
  return read
}

test('frames have the bytes of the specification, and are read however they are split', async () => {
  expect(Buffer.from(encodeFrame(messages[1])).toString('hex')).toBe('020000000ba1667469636b657419012c')
  expect(Buffer.from(encodeFrame(messages[5])).toString('hex')).toBe('060000000f000000020102000000000000000103')
  expect(messages.map((message) => encodeFrame(message)[0])).toEqual([1, 2, 3, 4, 5, 6, 7, 8])
  const all = Buffer.concat(messages.map(encodeFrame))
  expect(await readFrames([all])).toEqual(messages)
  expect(await readFrames([...all].map((byte) => Uint8Array.of(byte)))).toEqual(messages)
})

const announcement = { session: 's', sequence: 1, heads: [hash], length: 9, marks: [hash], ask: 0, answers: { t: 2 } }

test.each([
  ['frames', 4000, messages.map(encodeFrame), (bytes) => readFrames([bytes])],
  ['announcements', 800, [encodeAnnouncement(announcement)], async (bytes) => decodeAnnouncement(bytes)],
  ['sequences of heads', 400, [hexBytes(first.bytes + second.bytes)], (bytes) => collect(splitSequence([bytes]))],
])(
  'changed %s give a value or a coded error, and hold no memory',
  async (_, short, valid, decode) => {
    const outcomes = new Set()
    for (const bytes of byteMutations(valid, mutations(short))) {
      const outcome = await decode(bytes).then(
        () => 'read',
        (error) => (/^ERR_(CORRUPT|LIMIT)$/.test(error.code) ? 'refused' : error),
      )
      outcomes.add(outcome)
    }
    expect(outcomes).toEqual(new Set(['read', 'refused']))
    budget.tryTake('peer', 16 * 1024 * 1024)()
  },
  900_000,
)

test("a peer's budget holds it back across streams, and no other peer", async () => {
  const scope = new Scope()
  const giveBack = await budget.take('greedy', 15 * 1024 * 1024, scope)
  const order = []
  const waiting = budget.take('greedy', 2 * 1024 * 1024, scope).then(() => order.push('greedy'))
  await budget.take('other', 2 * 1024 * 1024, scope).then(() => order.push('other'))
  await new Promise(setImmediate)
  order.push('freed')
  giveBack()
  await waiting
  expect(order).toEqual(['other', 'freed', 'greedy'])
})
