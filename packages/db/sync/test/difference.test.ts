import { events } from '@hashloom/stores'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { send, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'
import { answerWant, firstWant, secondWant } from '../src/stream/difference.ts'
import { decodeBody, decodeHeader, encodeFrame, HEADER_SIZE } from '../src/stream/frames.ts'
import { splitSequence } from '../src/stream/sequence.ts'
import { upTo } from './nodes.ts'

const open = async (name) => (await testPeer(name)).open(events, 'shared', { write: ['*'] })
const lengthOf = async (db) => (await db.log.stat()).length

/** The protocol with no stream. The first round trip is `hello` and `heads`. */
async function catchUp(follower, leader) {
  const before = await lengthOf(follower)
  const want = await firstWant(follower.log, await leader.heads(), [])
  let replies = await collect(answerWant(leader.log, want))
  const offered = replies[0].type === 'offer'
  if (offered) replies = await collect(answerWant(leader.log, await secondWant(follower.log, want, replies[0].hashes)))
  const blocks = replies.flatMap((reply) => reply.blocks ?? [])
  const { staged, refused } = await follower.log.ingest(blocks)
  expect([replies.at(-1).type, staged, refused]).toEqual(['done', [], []])
  for (const head of await leader.heads()) expect(await follower.log.has(head)).toBe(true)
  const moved = blocks.filter((block) => block[0] === 0xa9).length
  return { trips: offered ? 3 : 2, moved, needed: (await lengthOf(follower)) - before }
}

test('whatever the two histories, only what is lacking moves', async () => {
  const step = fc.tuple(fc.nat(3), fc.oneof(fc.nat(3), fc.integer({ min: -25, max: -1 })))
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 20 }), async (steps) => {
    const dbs = await Promise.all(['a', 'b', 'c', 'd'].map(open))
    for (const [own, other] of steps) {
      if (other < 0) await dbs[own].addMany(upTo(-other))
      else {
        const { moved, needed } = await catchUp(dbs[own], dbs[other])
        expect(moved).toBeLessThanOrEqual(needed + 4)
      }
    }
  })
  await fc.assert(property, { numRuns: 10 })
})

test('a follower that is far ahead on a branch of its own still gets only the few that it lacks', async () => {
  const [leader, follower] = await Promise.all(['a', 'b'].map(open))
  await leader.addMany(upTo(1500))
  await send(leader, follower)
  await Promise.all([follower.addMany(upTo(1100)), leader.addMany(upTo(10))])
  expect(await catchUp(follower, leader)).toEqual({ trips: 3, moved: 10, needed: 10 })
})

describe('changed bytes give a message or a coded error', () => {
  const hash = 'zdpuAkqpF4UtJwjajurqsqx4h2izFQRLigE9T1rAY1Tsi735i'
  const messages = [
    { type: 'hello', address: '/orbitdb/x', ticket: 1 },
    { type: 'ask', ticket: 300 },
    { type: 'want', have: [hash], guess: [] },
    { type: 'heads', heads: [hash, hash], length: 70_000, ticket: 2 },
    { type: 'offer', hashes: [hash] },
    { type: 'blocks', blocks: [Uint8Array.of(1, 2), new Uint8Array(), Uint8Array.of(3)] },
    { type: 'done' },
    { type: 'absent' },
  ]
  const decode = (bytes) => {
    const { type, size } = decodeHeader(bytes)
    return type && decodeBody(type, bytes.subarray(HEADER_SIZE, HEADER_SIZE + size))
  }

  test.each(messages)('in a $type frame', (message) => {
    const bytes = encodeFrame(message)
    expect([bytes[0], decode(bytes)]).toEqual([messages.indexOf(message) + 1, message])
    const codes = new Set()
    for (const at of upTo(bytes.length)) {
      for (const byte of [0, 1, 6, 0x18, 0x5b, 0x7f, 0x9b, 0xbf, 0xd8, 0xff]) {
        try {
          decode(bytes.with(at, byte))
        } catch (error) {
          codes.add(error.code)
        }
      }
    }
    expect([...codes].sort()).toEqual(['ERR_CORRUPT', 'ERR_LIMIT'])
  })

  test('in a sequence of heads', async () => {
    const property = fc.asyncProperty(fc.array(fc.uint8Array({ maxLength: 20 })), async (chunks) => {
      const outcome = await collect(splitSequence(chunks)).then(
        (batches) => Buffer.concat(batches.flat()).equals(Buffer.concat(chunks)),
        (error) => error.code,
      )
      expect([true, 'ERR_CORRUPT']).toContain(outcome)
    })
    await fc.assert(property, { numRuns: 300 })
  })
})
