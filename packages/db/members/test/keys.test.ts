import { decodeValue, encodeValue } from '@hashloom/cbor'
import { deviceKeys, formatCard, statement } from '@hashloom/identity/card'
import { expect, test, vi } from 'vitest'
import { craft, indexProblems, send, testIdentity, testPeer } from '../../../../tools/testing/databases.ts'
import { TEND } from '../src/controller.ts'
import { wrapFor } from '../src/keys/wraps.ts'
import { crookedEpoch, epochsOf, epochsWithin, forge, opens, put, recipientOf, sealed } from './hostile.ts'
import { cardOf, keysOf, meet, replicaAt, STILL, stillTeam } from './team.ts'

const operationsOf = async (db) => (await db.log.values()).flatMap(({ operation }) => operation ?? [])
const countOf = async (db, op) => (await operationsOf(db)).filter((operation) => operation.op === op).length

/** Whether a device could open the entry, given every block of `db`. */
async function couldRead(identity, db, hash) {
  const epochs = await epochsWithin(identity, db.address, await operationsOf(db))
  return opens(epochs, decodeValue((await db.entry(hash)).bytes).payload)
}

test('two removals side by side force a third epoch, and a later member reads all three', async () => {
  const { ann, ada, ids, peers } = await stillTeam({ ada: 'admin', ben: 'reader', cat: 'reader' })
  await ann.members.remove(ids.ben)
  await ada.members.remove(ids.cat)
  const [withoutBen] = [await ann.put('a', 1), await ada.put('b', 2)]
  await meet(ann, ada)
  const withoutBoth = await ada.put('c', 3)
  await send(ada, ann)
  await ann.put('d', 4)
  expect(await countOf(ann, 'EPOCH')).toBe(4)
  const reads = (hash) => Promise.all([peers.ben, peers.cat].map(({ identity }) => couldRead(identity, ann, hash)))
  expect([await reads(withoutBen), await reads(withoutBoth)]).toEqual([
    [false, true],
    [false, false],
  ])

  const dan = await testPeer('dan')
  const before = await countOf(ann, 'KEYS')
  await ann.members.add(await cardOf(dan.identity))
  expect(await countOf(ann, 'KEYS')).toBe(before + 1)
  const late = await replicaAt(dan, ann)
  await send(ann, late)
  expect(await keysOf(late)).toEqual(['a', 'b', 'c', 'd'])
})

test('nobody writes under a key that a member who has missed a removal could still pass on', async () => {
  const { ann, ada, ids } = await stillTeam({ ada: 'admin', old: 'reader' })
  const eve = await testIdentity('eve')
  await ada.members.add(await cardOf(eve))
  await ann.members.remove(ids.old)
  // Eve has no wrap of the newest key, and Ada has yet to see that she lacks one.
  await meet(ann, ada)
  await ann.members.remove(eve.id)
  const secret = await ann.put('secret', 1)
  await ada.members[TEND]()
  await send(ada, ann)
  expect(await couldRead(eve, ann, secret)).toBe(false)
})

test('a wrap for an outsider, even a void one, ends the use of its key', async () => {
  const { ann, ben, peers } = await stillTeam({ ben: 'writer' })
  const [eve, [epoch]] = [await testIdentity('eve'), epochsOf(ben)]
  const wraps = await wrapFor(ann.address, epoch, [await recipientOf(eve)])
  const before = await ann.put('before', 1)
  await forge(peers.ben.identity, ann, { op: 'KEYS', key: epoch.id, value: { wraps } })
  expect([await couldRead(eve, ann, before), await couldRead(eve, ann, await ann.put('after', 2))]).toEqual([
    true,
    false,
  ])
})

test('an entry that comes before its key shows when the key does, which any member gives unasked', async () => {
  const { ann, ada, rae, ids } = await stillTeam({ ada: 'admin', rae: 'reader', old: 'reader' })
  const zed = await testPeer('zed')
  await ada.members.add(await cardOf(zed.identity))
  await ann.members.remove(ids.old)
  await ann.members.setRole(ids.rae, 'writer', { prefix: 'r' })
  await ann.put('a', 1)
  const theirs = await replicaAt(zed, ann)
  const changed = []
  theirs.events.on('change', (change) => changed.push(...change.changed))
  for (const db of [ada, ann]) await send(db, theirs)
  expect([await theirs.log.stat(), await keysOf(theirs)]).toMatchObject([{ staged: 0 }, []])

  const awake = await replicaAt(await testPeer('rae'), rae)
  await send(theirs, awake)
  await vi.waitFor(async () => expect((await awake.heads()).length).toBe(1), 60_000)
  await send(awake, theirs)
  expect(await keysOf(theirs)).toEqual(['a'])
  await vi.waitFor(() => expect(changed).toEqual(['a']), 60_000)
  expect(await indexProblems(zed)).toEqual([])
})

test('a device asks once for each bad wrap, and a bad link to an earlier key is not relied on', async () => {
  const { ann, ben, eve, peers } = await stillTeam({ ben: 'writer', eve: 'writer' })
  await ann.put('old', 1)
  await send(ann, eve)
  const [forAnn, forBen, forEve] = await Promise.all(
    [peers.ann, peers.ben, peers.eve].map(({ identity }) => recipientOf(identity)),
  )
  const { epoch, operation } = await crookedEpoch(ann.address, [forAnn, forEve], [forBen], [epochsOf(eve)[0].id])
  await forge(peers.eve.identity, eve, operation)
  await forge(peers.eve.identity, eve, sealed(epoch, put('new', 2)))
  await meet(ben, eve)
  expect(await keysOf(ben)).toEqual(['old'])
  for (const _ of [1, 2]) await ben.members[TEND]()
  expect(await countOf(ben, 'ASK')).toBe(1)

  await send(ben, ann)
  const zed = await testPeer('zed')
  await ann.members.add(await cardOf(zed.identity))
  const theirs = await replicaAt(zed, ann, STILL)
  await meet(ann, ben, theirs)
  for (const db of [ben, theirs]) expect(await keysOf(db)).toEqual(['new', 'old'])
  const heads = await ann.heads()
  for (const db of [ann, ben, theirs]) await db.members[TEND]()
  for (const db of [ann, ben, theirs]) expect(await db.heads()).toEqual(heads)
})

test('a card with a useless exchange key does not stop a rotation', async () => {
  const { ann, ben, ids } = await stillTeam({ ben: 'reader', old: 'reader' })
  const eve = await testIdentity('eve')
  const fields = decodeValue((await deviceKeys(eve)).card)
    .slice(0, 5)
    .with(1, new Uint8Array(32))
  await ann.members.add(formatCard(encodeValue([...fields, await eve.sign(statement('card', ...fields))])))
  await ann.members.remove(ids.old)
  await ann.put('a', 1)
  await send(ann, ben)
  expect(await keysOf(ben)).toEqual(['a'])
})

test('a flood of heads and epochs stops neither a write nor a removal, which keeps all that had arrived', async () => {
  const { ann, eve, ids, peers } = await stillTeam({ eve: 'writer' })
  const [[epoch], [fork], ben] = [
    epochsOf(eve),
    await eve.log.values().then((all) => all.slice(-1)),
    await testPeer('ben'),
  ]
  await ann.members.add(await cardOf(ben.identity))
  let top = fork
  const blocks = [peers.eve.identity.bytes]
  const write = async (parent, payload) => {
    const entry = await craft(peers.eve.identity, ann.address, [parent], payload)
    blocks.push(entry.bytes)
    return entry
  }
  await write(fork, sealed(epoch, put('oldest', 0)))
  for (let n = 0; n < 5; n++) top = await write(top, sealed(epoch, put('chain', n)))
  for (let n = 0; n < 270; n++) await write(top, sealed(epoch, put('flood', n)))
  const forAnn = await recipientOf(peers.ann.identity)
  for (let n = 0; n < 12; n++) await write(top, (await crookedEpoch(ann.address, [forAnn], [])).operation)
  await ann.log.ingest(blocks)
  const theirs = await replicaAt(ben, ann, STILL)
  await send(ann, theirs)
  await theirs.put('ben', 1)
  await ann.members[TEND]()
  expect([await countOf(ann, 'MERGE'), await countOf(ann, 'KEYS')]).toEqual([1, 2])
  await ann.members.remove(ids.eve)
  await meet(ann, theirs)
  expect(await keysOf(theirs)).toEqual(['ben', 'chain', 'flood', 'oldest'])
})

test('the root key alone, with the blocks, reads everything and is an owner again', async () => {
  const { ann, kim, ids } = await stillTeam({ kim: 'keeper', old: 'reader' })
  await ann.put('a', 1)
  await ann.members.remove(ids.old)
  await ann.put('b', 2)
  await send(ann, kim)
  const restored = await replicaAt(await testPeer(await testIdentity('ann', 'new laptop')), kim, STILL)
  await send(kim, restored)
  expect(await keysOf(restored)).toEqual(['a', 'b'])
  await restored.members.setRole(ids.kim, 'admin')
  await restored.put('c', 3)
  await send(restored, kim)
  expect(await keysOf(kim)).toEqual(['a', 'b', 'c'])
})
