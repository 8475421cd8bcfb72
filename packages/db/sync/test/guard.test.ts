import { createReplicator } from '@hashloom/sync'
import { expect, test } from 'vitest'
import { blocksOf } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'
import { encodeFrame, PROTOCOL } from '../src/stream/frames.ts'
import { add, lengthOf, logNetwork } from './logs.ts'
import { until, upTo } from './nodes.ts'

const bytes = (text) => new TextEncoder().encode(text)
const text = (data) => new TextDecoder().decode(data)
const statement = ({ prover, verifier, nonce }) => `${prover} ${verifier} ${nonce}`

/** The log says who is in: `+ann` admits, and `-ann` removes. */
function roll(refusals = []) {
  return (log) => {
    async function refusal(peer) {
      const all = await Promise.all(
        (await collect(log.since([]))).map(async (hash) => (await log.get(hash)).operation.value),
      )
      if (all.includes(`-${peer}`)) return { reason: 'it was removed', blocks: [bytes('farewell')] }
      return all.includes(`+${peer}`) ? undefined : { reason: 'it is no member' }
    }
    const guard = {
      prove: async (challenge) => bytes(statement(challenge)),
      async check(proof, challenge) {
        if (text(proof) !== statement(challenge)) return { reason: 'the proof is false' }
        const { prover } = challenge
        return (await refusal(prover)) ?? { member: prover.toUpperCase(), recheck: () => refusal(prover) }
      },
      refused: ({ blocks }) => void refusals.push(...blocks.map(text)),
    }
    return { guard }
  }
}

async function team(...admitted) {
  const { hub, peer } = logNetwork()
  const [ann, ben, refusals] = [await peer('ann'), await peer('ben'), []]
  const [hers, his] = [await ann.open('team', roll()), await ben.open('team', roll(refusals))]
  await hers.log.append(['+ann', ...admitted, 'secret'].map(add))
  return { hub, peer, ann, ben, hers, his, refusals }
}

test('a joiner with an empty log gets it, and then the two trust each other', async () => {
  const { hub, ann, ben, hers, his } = await team('+ben')
  await ben.connect(ann)
  await his.synced()
  await his.log.append([add('reply')])
  await his.synced({ mutual: true })
  expect([await lengthOf(hers), await hers.peers.member('ben'), his.peers.list()]).toEqual([4, 'BEN', ['ann']])
  expect([await ann.replicator.proved('ben', 'team'), ben.replicator.provedPeers('team')]).toEqual([true, ['ann']])
  expect([ann.network.pubsub.topics(), hub.counters.messages, hub.counters.blocks]).toEqual([[], 0, 0])
})

test('an outsider gets no hash, block or message on either protocol, until it is admitted', async () => {
  const { ann, ben, hers, his } = await team()
  await ben.network.pubsub.subscribe('team', { message() {} })
  await ben.connect(ann)
  await until(async () => expect((await his.status()).reason).toBe('ann does not let this node read: it is no member'))
  await hers.log.append([add('later')])
  expect(await hers.peers.send('ben', 'hint', bytes('secret'))).toBe(false)
  const stream = await ben.network.streams.open('ann', PROTOCOL)
  await stream.write(encodeFrame({ type: 'hello', address: 'team', ticket: 1 }))
  expect((await stream[Symbol.asyncIterator]().next()).value).toEqual(encodeFrame({ type: 'absent' }))
  await expect(his.synced({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' })
  expect(ben.heard().toString('latin1')).not.toMatch(/zdpu|secret|team/)
  expect([await ann.replicator.proved('ben', 'team'), ann.network.pubsub.topics()]).toEqual([false, []])

  await hers.log.append([add('+ben')])
  await his.synced()
  expect(await lengthOf(his)).toBe(4)
})

test('a removed peer is sent its farewell, and nothing of the commit that removes it', async () => {
  const { ann, ben, hers, his, refusals } = await team('+ben')
  await ben.connect(ann)
  await his.synced({ mutual: true })
  const hashes = await hers.log.append([add('-ben'), add('hidden')])
  expect(await ann.replicator.proved('ben', 'team')).toBe(false)
  await until(() => expect(refusals).toEqual(['farewell']))
  await expect(hers.synced({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' })
  expect(ben.heard().toString('latin1')).not.toMatch(new RegExp(['hidden', ...hashes].join('|')))
  expect([await lengthOf(his), hers.peers.list(), (await hers.status()).peers]).toEqual([3, [], []])
})

test('a member that has not heard of a peer takes its entries without naming its own', async () => {
  const { ann, ben, hers, his } = await team()
  await hers.log.append(upTo(20).map(add))
  await his.log.ingest(await blocksOf(hers))
  await his.log.append([add('+ben')])
  const [own] = await hers.log.append([add('apart')])
  await ben.connect(ann)
  await hers.synced({ mutual: true })
  expect([await lengthOf(hers), await lengthOf(his)]).toEqual([24, 24])
  const heard = ben.heard().toString('latin1')
  expect(heard.indexOf('blind')).toBeGreaterThan(0)
  // What follows the blind request, up to the first heads, is all that came before the pass.
  expect(heard.slice(0, heard.indexOf('length') - 120)).not.toContain(own)
  expect(ann.heard().length).toBeLessThan(8000)
})

test('messages arrive in order, whatever their size, and peers are reported as they come and go', async () => {
  const { ann, ben, hers, his } = await team('+ben')
  const [heard, seen] = [[], []]
  his.peers.listen('cursor', (data, peer) => void heard.push([peer, data.length]))
  hers.peers.onChange((peer, present) => {
    seen.push([peer, present])
    for (const size of [200_000, 1]) void hers.peers.send(peer, 'cursor', new Uint8Array(size))
  })
  await ben.connect(ann)
  await until(() =>
    expect(heard).toEqual([
      ['ann', 200_000],
      ['ann', 1],
    ]),
  )
  await expect(hers.peers.send('ben', 'cursor', new Uint8Array(300_000))).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  await his.close()
  await until(() =>
    expect(seen).toEqual([
      ['ben', true],
      ['ben', false],
    ]),
  )
})

test('a guarded log is refused on a network without streams', async () => {
  const { hub, hers } = await team()
  const replicate = createReplicator({ network: { pubsub: hub.pubsub() }, session() {} })
  await expect(replicate(hers.log, roll()(hers.log))).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
})

test('an opening comes before the entries, and one that is refused is asked for again', async () => {
  const { peer } = logNetwork()
  const [ann, ben, bases] = [await peer('ann'), await peer('ben'), []]
  let [sealed, takes] = [[], 0]
  const hooks = (log) => ({
    opening: {
      describe: async () => bytes(`length ${await lengthOf({ log })}`),
      async *give(base) {
        bases.push(text(base))
        if (text(base) === 'length 0') yield* sealed
      },
      async take(parts, { from }) {
        if (takes++ === 0) throw new Error(`${from} gave a bad seal`)
        await log.ingest(await collect(parts))
      },
    },
  })
  const [hers, his] = [await ann.open('news', hooks), await ben.open('news', hooks)]
  await hers.log.append(upTo(5).map(add))
  sealed = await blocksOf(hers)
  await hers.log.append([add('tail')])
  await ben.connect(ann)
  await his.synced()
  expect([await lengthOf(his), bases]).toEqual([6, ['length 0', 'length 0']])
  expect(await his.status()).toMatchObject({ received: 2, lastError: 'from ann: ann gave a bad seal' })
})
