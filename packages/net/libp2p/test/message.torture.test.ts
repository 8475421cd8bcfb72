import { hasCode } from '@hashloom/interface'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { seed, seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { readFrames } from '../src/bitswap/frames.ts'
import { decodeMessage, encodeMessage } from '../src/bitswap/message.ts'
import { block } from './nodes.ts'

const samples = await Promise.all([0, 1, 200, 40_000].map((size) => block(size, size)))
const cids = [...samples.map(({ cid }) => cid), CID.createV0(samples[0]!.cid.multihash as never)]
const cid = fc.constantFrom(...cids)
const messages = fc.record({
  wants: fc.array(
    fc.record(
      {
        cid,
        type: fc.constantFrom('block' as const, 'have' as const, 'cancel' as const),
        sendDontHave: fc.boolean(),
        priority: fc.nat(),
      },
      { noNullPrototype: true },
    ),
  ),
  blocks: fc.subarray(samples),
  presences: fc.array(fc.record({ cid, have: fc.boolean() }, { noNullPrototype: true })),
})

async function* pieces(bytes: Uint8Array, size: number) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size)
}

test('messages come back as they were sent, however the stream is cut', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(messages, { maxLength: 3 }), fc.integer({ min: 7, max: 50_000 }), async (sent, size) => {
      const budget = { left: 1 << 20 }
      const frames = await collect(readFrames(pieces(Buffer.concat(sent.flatMap(encodeMessage)), size), budget))
      const text = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1')
      const received = frames
        .map(decodeMessage)
        .map(({ wants, presences, blocks }) => [wants, presences, blocks.map(({ bytes }) => text(bytes))])
      expect(JSON.stringify(received)).toBe(
        JSON.stringify(
          sent.map(({ wants, presences, blocks }) => [wants, presences, blocks.map(({ bytes }) => text(bytes))]),
          ['cid', '/', 'type', 'sendDontHave', 'priority', 'have'],
        ),
      )
      expect(budget.left).toBe(1 << 20)
    }),
    { numRuns: 50 },
  )
})

const MUTATIONS = mutations(10_000)

test(`${MUTATIONS} mutated messages each give a value or a coded error`, { timeout: 3_600_000 }, async () => {
  const valid = fc
    .sample(messages, 50)
    .map((message) => Buffer.concat(encodeMessage({ ...message, blocks: samples.slice(0, 3) })))
  const outcomes = { value: 0, error: 0 }
  for (let round = 0; round < MUTATIONS; round++) {
    const [kind, count, ...dice] = new Uint16Array(seededBytes(32, `${seed} ${round}`).buffer)
    let bytes = Buffer.from(valid[round % valid.length]!)
    for (let n = 0; n <= count! % 4; n++) {
      const [at, value] = [dice[2 * n]! % bytes.length, dice[2 * n + 1]!]
      if (kind! % 4 === 0) bytes[at]! ^= 1 << (value % 8)
      else if (kind! % 4 === 1) bytes[at] = value
      else if (kind! % 4 === 2) bytes.fill(0xff, at, Math.min(bytes.length, at + (value % 12)))
      else bytes = Buffer.concat([bytes.subarray(0, at + 1), bytes.subarray(value % bytes.length)])
    }
    const budget = { left: 4 << 20 }
    try {
      for await (const frame of readFrames(pieces(bytes, 1000), budget)) decodeMessage(frame)
      outcomes.value++
    } catch (error) {
      if (!hasCode(error, 'ERR_CORRUPT') && !hasCode(error, 'ERR_LIMIT')) throw error
      outcomes.error++
    }
    if (budget.left !== 4 << 20) throw new Error(`round ${round} did not give its room back`)
  }
  expect(Math.min(outcomes.value, outcomes.error)).toBeGreaterThan(MUTATIONS / 20)
})
