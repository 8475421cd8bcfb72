import { events } from '@hashloom/stores'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { send, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'
import { answerWant, firstWant, secondWant } from '../src/exchange/difference.ts'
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
