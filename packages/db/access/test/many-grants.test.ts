import { memoryRepository } from '@hashloom/blockstore'
import { keyvalue } from '@hashloom/stores'
import { expect, test } from 'vitest'
import { indexProblems, send, testIdentity, testPeer } from '#testing/databases.ts'
import { countingRepository, overriding } from '#testing/reads.ts'

const [owner, writer] = [await testIdentity('owner'), await testIdentity('writer')]
const options = { access: 'capabilities', write: [owner.id] }
const denied = { code: 'ERR_DENIED' }

/** The writer has been granted a right and has lost it again, `rounds` times. Each handle is as another process. */
async function churned(rounds: number) {
  const { repository, reads } = countingRepository(memoryRepository())
  const admin = await (await testPeer(owner, { repository })).open(keyvalue, 'db', options)
  const pairs = Array.from({ length: rounds }, () => [
    admin.access.grant('write', writer.id),
    admin.access.revoke('write', writer.id),
  ])
  await Promise.all(pairs.flat())
  const peer = await testPeer(writer, { repository })
  return { admin, peer, db: await peer.open(keyvalue, 'db', options), reads }
}

test.each([writer.id, '*'])('a put reads as much after 100 revoked grants as after 20 (%#)', async (id) => {
  const costs = []
  for (const rounds of [20, 100]) {
    const { admin, db, reads } = await churned(rounds)
    await admin.access.grant('write', id)
    await db.put('first', 0)
    const before = { ...reads }
    for (const key of 'abcde') await db.put(key, 1)
    costs.push({ rows: reads.rows - before.rows, bytes: reads.bytes - before.bytes })
  }
  expect(costs[1]!.rows).toBe(costs[0]!.rows)
  expect(costs[1]!.bytes).toBeLessThanOrEqual(costs[0]!.bytes * 1.1)
})

test('a long history that is remembered misses no grant or revocation, from a process or a peer', async () => {
  const { admin, peer, db } = await churned(20)
  for (const between of [0, 3, 40]) {
    await expect(db.put('k', 0)).rejects.toMatchObject(denied)
    await admin.access.grant('write', writer.id)
    await db.put('k', between)
    await admin.access.revoke('write', writer.id)
    await admin.putMany(Array.from({ length: between }, (_, n) => [`other ${n}`, n]))
  }
  await admin.access.grant('write', writer.id)
  const apart = await (await testPeer(owner)).open(keyvalue, 'db', options)
  await send(admin, apart)
  await apart.access.revoke('write', writer.id)
  await db.put('k', 'beside the revocation')
  await send(apart, db)
  expect(await db.get('k')).toBe(40)
  await expect(db.put('k', 0)).rejects.toMatchObject(denied)
  await db.rebuild()
  expect([await db.get('k'), await indexProblems(peer)]).toEqual([40, []])
})

test('a revocation whose commit has failed is not remembered', async () => {
  const { admin, peer } = await churned(20)
  await admin.access.grant('write', writer.id)
  let failing = false
  const repository = overriding(peer.repository, {
    commit: (commit) => (failing ? Promise.reject(new Error('no room')) : peer.repository.commit(commit)),
  })
  const both = await testPeer(owner, { repository })
  const asOwner = await both.open(keyvalue, 'db', options)
  const asWriter = await both.open(keyvalue, 'db', { ...options, identity: writer })
  await asWriter.put('k', 1)
  failing = true
  const results = await Promise.allSettled([asOwner.access.revoke('write', writer.id), asWriter.put('k', 2)])
  expect(results.map(({ status }) => status)).toEqual(['rejected', 'rejected'])
  failing = false
  await asWriter.put('k', 3)
  expect(await asOwner.get('k')).toBe(3)
})
