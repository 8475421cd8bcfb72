import { deviceKeys } from '@hashloom/identity/card'
import { describe, expect, test } from 'vitest'
import { indexProblems, send, testIdentity, testPeer } from '../../../../tools/testing/databases.ts'
import { epochsOf, forge, put, sealed, twinOf } from './hostile.ts'
import { cardOf, keysOf, linked, meet, stillTeam } from './team.ts'

const rolesOf = async (db) => (await db.members.list()).map(({ role, unconfirmed }) => role + (unconfirmed ? '?' : ''))
const denied = (text) => expect.objectContaining({ code: 'ERR_DENIED', message: expect.stringContaining(text) })

test('each role may do what the table says, and no more', async () => {
  const { ann, kim, rae, ben, ada, ids } = await stillTeam({
    kim: 'keeper',
    rae: 'reader',
    ben: { role: 'writer', prefix: 'b/', name: 'Ben' },
    ada: 'admin',
  })
  await ann.put('a', 1)
  await ben.put('b/1', 2)
  await ada.put('c', 3)
  await meet(ann, kim, rae, ben, ada)
  expect(await keysOf(rae)).toEqual(['a', 'b/1', 'c'])
  await expect(kim.get('a')).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  await expect(kim.put('a', 0)).rejects.toEqual(denied('they are a keeper, and that takes a writer'))
  await expect(rae.put('a', 0)).rejects.toEqual(denied('they are a reader, and that takes a writer'))
  await expect(
    ben.putMany([
      ['b/2', 0],
      ['a', 0],
    ]),
  ).rejects.toEqual(denied('limited to a prefix'))
  await expect(ben.members.remove(ids.rae)).rejects.toEqual(denied('takes an admin'))
  await expect(ada.members.setRole(ids.ben, 'admin')).rejects.toEqual(denied('takes an owner'))
  await expect(ada.members.remove(ids.ada)).rejects.toEqual(denied('takes an owner'))
  await expect(ann.members.remove(ids.ann)).rejects.toEqual(denied('an owner stays one'))
  await expect(ann.members.setRole(ids.ann, 'admin')).rejects.toEqual(denied('an owner stays one'))
  expect((await ann.members.list())[3]).toEqual({
    id: ids.ben,
    role: 'writer',
    name: 'Ben',
    prefix: 'b/',
    devices: [ben.identity.publicKey],
  })
  expect((await kim.members.list())[3]).not.toHaveProperty('prefix')

  await ada.members.setRole(ids.kim, 'reader')
  await ada.members.setRole(ids.rae, 'keeper')
  await ada.put('d', 4)
  await meet(ada, kim, rae)
  expect(await keysOf(kim)).toEqual(['a', 'b/1', 'c', 'd'])
  expect((await rae.entry((await ada.heads())[0])).operation).toBeUndefined()
})

test('bad input is named, and writes nothing', async () => {
  const { ann, ids, peers } = await stillTeam({ ben: 'writer' })
  const [heads, card] = [await ann.heads(), await cardOf(peers.ben.identity)]
  for (const [call, code, text] of [
    [() => ann.members.add(ids.ben), 'ERR_INVALID', 'card'],
    [() => ann.members.add(undefined), 'ERR_INVALID', 'card'],
    [() => ann.members.add(card.slice(0, -9)), 'ERR_TRUNCATED', 'cut short'],
    [() => ann.members.add(card, 'reader'), 'ERR_INVALID', 'as an object'],
    [() => ann.members.add(card, null), 'ERR_INVALID', 'as an object'],
    [() => ann.members.add(card, { role: 'boss' }), 'ERR_INVALID', 'not a role'],
    [() => ann.members.add(card, { role: 'keeper' }), 'ERR_INVALID', 'is a writer'],
    [() => ann.members.add(card, { readOnly: true }), 'ERR_INVALID', 'readOnly'],
    [() => ann.members.setRole(ids.ben, 'reader', { prefix: 'a' }), 'ERR_INVALID', 'would not limit a reader'],
    [() => ann.members.setRole(ids.ben, 'writer', { name: 'a\u001b[2J' }), 'ERR_INVALID', 'control character'],
    [() => ann.members.setRole('nobody', 'reader'), 'ERR_NOT_FOUND', 'not the id of a member'],
    [() => ann.members.remove(peers.ben.identity.publicKey), 'ERR_NOT_FOUND', 'not the id of a member'],
    [() => ann.members.removeDevice(ids.ben), 'ERR_NOT_FOUND', 'not the key of a device'],
  ]) {
    await expect(call()).rejects.toMatchObject({ code, message: expect.stringContaining(text) })
  }
  await ann.members.add(card)
  expect(await ann.heads()).toEqual(heads)
})

test('a change of role keeps the writes made beside it that both roles allow, and their author gets the rest back', async () => {
  const { ann, ben, ids, peers } = await stillTeam({ ben: 'writer' })
  const errors = []
  ben.events.on('error', (error) => errors.push(error))
  await ben.put('a1', 1)
  await ann.members.setRole(ids.ben, 'admin')
  await meet(ann, ben)
  await ben.putMany([
    ['a2', 2],
    ['b2', 2],
    ['b3', 3],
  ])
  await ann.members.setRole(ids.ben, 'writer', { prefix: 'a' })
  await meet(ann, ben)
  for (const db of [ann, ben]) expect(await keysOf(db)).toEqual(['a1', 'a2'])
  expect(errors).toMatchObject([{ code: 'ERR_VOID', message: expect.stringContaining('2 writes of yours') }])
  expect(await ben.members.voided()).toMatchObject([
    { operation: put('b2', 2), keys: ['b2'] },
    { operation: put('b3', 3) },
  ])
  expect(await ann.members.voided()).toEqual([])
  for (const peer of Object.values(peers)) expect(await indexProblems(peer)).toEqual([])
})

describe('a removal', () => {
  test('keeps what it had seen, voids the rest, and refuses what comes after', async () => {
    const { ann, ben, kim, ids, peers } = await stillTeam({ ben: 'writer', kim: 'keeper' })
    const [start, seen] = [await ben.heads(), await ben.put('seen', 1)]
    await send(ben, ann)
    await ann.members.remove(ids.ben)
    await ann.put('secret', 2)
    await ben.put('unseen', 3)
    await forge(peers.ben.identity, ben, sealed(epochsOf(ben)[0], put('backdated', 4)), start)
    await meet(ann, ben, kim)
    expect(await keysOf(ann)).toEqual(['secret', 'seen'])
    expect(await keysOf(ben)).toEqual(['seen'])
    expect((await ann.at([seen]).all()).map(({ key }) => key)).toEqual(['seen'])
    await expect(ben.put('late', 5)).rejects.toEqual(denied('no longer a member'))
    const late = await forge(peers.ben.identity, kim, sealed(epochsOf(ben)[0], put('late', 5)))
    expect(late.refusal).toContain('no longer a member')
  })

  test('beats a change of role and an admission made beside it, and a later admission beats it', async () => {
    const { ann, ada, ids, peers } = await stillTeam({ ada: 'admin', ben: 'writer', cat: 'writer' })
    await ada.members.remove(ids.ben)
    await ann.members.setRole(ids.ben, 'admin')
    await ann.members.remove(ids.cat)
    await ada.members.remove(ids.cat)
    await ada.members.add(await cardOf(peers.cat.identity))
    await meet(ann, ada)
    expect(await rolesOf(ann)).toEqual(['owner', 'admin'])
    await ada.members.add(await cardOf(peers.cat.identity), { role: 'reader' })
    expect(await rolesOf(ada)).toEqual(['owner', 'admin', 'reader'])
  })

  test('of an admin keeps whom it had seen admitted, and puts whom it had not seen removed on hold', async () => {
    const { ann, ada, ben, ids } = await stillTeam({ ada: 'admin', ben: 'writer' })
    const [seen, unseen] = await Promise.all(['seen', 'unseen'].map((name) => testIdentity(name)))
    await ada.members.add(await cardOf(seen))
    await send(ada, ann)
    await ann.members.remove(ids.ada)
    await ada.members.add(await cardOf(unseen))
    await ada.members.remove(ids.ben)
    await ben.put('offline', 1)
    await meet(ada, ben)
    expect(await keysOf(ben)).toEqual([])
    await meet(ann, ada, ben)
    expect((await ann.members.list()).map(({ id }) => id)).toEqual([ids.ann, ids.ben, seen.id])
    expect(await rolesOf(ann)).toEqual(['owner', 'writer?', 'writer'])
    await ann.put('meanwhile', 2)
    await meet(ann, ben)
    expect(await keysOf(ben)).toEqual(['offline'])
    await expect(ben.put('held', 3)).rejects.toEqual(denied('yet to confirm'))

    await ann.members.setRole(ids.ben, 'writer')
    await meet(ann, ben)
    expect(await keysOf(ben)).toEqual(['meanwhile', 'offline'])
    expect(await rolesOf(ann)).toEqual(['owner', 'writer', 'writer'])
  })

  test('that a former admin back-dates holds its subject only once', async () => {
    const { ann, ids, peers } = await stillTeam({ ada: 'admin', ben: 'writer' })
    const start = await ann.heads()
    await ann.members.remove(ids.ada)
    await forge(peers.ada.identity, ann, { op: 'REMOVE', key: ids.ben, value: 1 }, start)
    await ann.members.setRole(ids.ben, 'writer')
    await forge(peers.ada.identity, ann, { op: 'GRANT', key: ids.ben, value: { role: 'reader', name: 'Ann' } }, start)
    expect((await ann.members.list())[1].name).toBeUndefined()
    expect(
      (await forge(peers.ada.identity, ann, { op: 'REMOVE', key: ids.ben, value: 2 }, start)).refusal,
    ).toBeUndefined()
    expect(await rolesOf(ann)).toEqual(['owner', 'writer'])
  })

  test('is not repeated, nor a grant revived, by a copy under another hash', async () => {
    const { ann, ids, peers } = await stillTeam({ ben: 'admin' })
    await ann.members.remove(ids.ben)
    await ann.members.add(await cardOf(peers.ben.identity), { role: 'reader' })
    for (const { bytes } of await ann.log.values())
      expect((await ann.log.ingest([await twinOf(bytes, 'ann')])).applied).toBe(1)
    expect(await rolesOf(ann)).toEqual(['owner', 'reader'])
  })
})

describe('devices', () => {
  test("an owner's linked device acts as an admin, and cannot remove the device that linked it", async () => {
    const { ann, ids, peers } = await stillTeam({ ben: 'writer' })
    const phone = await linked('ann', ann)
    await phone.members.setRole(ids.ben, 'reader')
    await expect(phone.members.setRole(ids.ben, 'admin')).rejects.toEqual(denied('this is a linked one'))
    await expect(phone.members.removeDevice(peers.ann.identity.publicKey)).rejects.toEqual(denied('copy the database'))
    await send(phone, ann)
    await ann.members.removeDevice(phone.identity.publicKey)
    await ann.put('after', 1)
    await phone.members.remove(ids.ben)
    await phone.put('stolen', 2)
    await meet(ann, phone)
    expect([await keysOf(ann), await keysOf(phone)]).toEqual([['after'], []])
    expect(await rolesOf(ann)).toEqual(['owner', 'reader?'])
    await expect(phone.put('again', 3)).rejects.toEqual(denied('was removed'))
    await expect(ann.members.add(phone.card)).rejects.toEqual(denied('removed for good'))
  })

  test('one is removed by its own root key, by an owner, or by an admin if its person is below that', async () => {
    const { ann, ada, abe, ben, peers } = await stillTeam({ ada: 'admin', abe: 'admin', ben: 'reader' })
    const [adas, bens, tablet] = [
      await linked('ada', ada),
      await linked('ben', ben),
      await linked('ben', ben, 'tablet'),
    ]
    await meet(ann, ada, abe, ben, bens)
    await expect(abe.members.removeDevice(adas.identity.publicKey)).rejects.toEqual(denied('takes an owner'))
    await expect(bens.members.removeDevice(tablet.identity.publicKey)).rejects.toEqual(denied('this is a linked one'))
    await expect(ann.members.removeDevice(peers.ben.identity.publicKey)).rejects.toEqual(denied('remove the member'))
    await ann.members.removeDevice(adas.identity.publicKey)
    await abe.members.removeDevice(bens.identity.publicKey)
    await ben.members.removeDevice(tablet.identity.publicKey)
    await meet(ann, abe, ben)
    expect((await ann.members.list()).map(({ devices }) => devices.length)).toEqual([1, 1, 1, 1])
  })

  test('one that is not listed cannot write, nor list itself, nor come back with its person', async () => {
    const { ann, ben, ids, peers } = await stillTeam({ ben: 'writer' })
    const phone = await linked('ben', ben)
    await send(ben, ann)
    await ann.members.remove(ids.ben)
    await ann.members.add(await cardOf(peers.ben.identity))
    await ann.put('after', 1)
    await meet(ann, ben, phone)
    expect([await keysOf(ben), await keysOf(phone)]).toEqual([['after'], []])
    await expect(phone.put('a', 1)).rejects.toEqual(denied('is not listed'))
    const { card } = await deviceKeys(phone.signer)
    expect((await forge(phone.signer, ann, { op: 'DEVICE', key: ids.ben, value: { card } })).refusal).toContain(
      'is not listed',
    )
  })

  test('a removed admin cannot take back what was seen of them by disowning the device that did it', async () => {
    const { ann, ada, ids } = await stillTeam({ ada: 'admin' })
    const phone = await linked('ada', ada)
    const start = await phone.heads()
    await phone.members.add(await cardOf(await testIdentity('cat')))
    await phone.put('kept', 1)
    await send(phone, ann)
    await ann.members.remove(ids.ada)
    const drop = { op: 'DROP', key: ids.ada, value: { publicKey: phone.identity.publicKey } }
    expect((await forge(await testIdentity('ada'), ann, drop, start)).refusal).toBeUndefined()
    expect([await rolesOf(ann), await keysOf(ann)]).toEqual([['owner', 'writer'], ['kept']])
  })
})

test('a keeper, with no key, refuses what no member may write', async () => {
  const { ann, kim, ids, peers } = await stillTeam({ kim: 'keeper', rae: 'reader', ben: 'writer' })
  const [epoch] = epochsOf(ann)
  const stranger = await testPeer('stranger')
  const { card } = await deviceKeys(stranger.identity)
  for (const [who, payload, reason] of [
    [stranger, sealed(epoch, put('a', 1)), 'not a member'],
    [stranger, { op: 'DEVICE', key: stranger.id, value: { card } }, 'not a member'],
    [peers.rae, sealed(epoch, put('a', 1)), 'takes a writer'],
    [peers.kim, { op: 'KEYS', key: epoch.id, value: { wraps: new Uint8Array() } }, 'takes a reader'],
    [peers.ben, put('a', 1), 'not encrypted'],
    [peers.ben, new Uint8Array(99), 'names no epoch'],
    [peers.ben, { op: 'GRANT', key: ids.ben, value: { role: 'admin' } }, 'takes an owner'],
    [peers.ben, { op: 'EPOCH', key: epoch.id, value: { wraps: new Uint8Array() } }, 'begun already'],
    [peers.ann, { op: 'DEVICE', key: ids.ann, value: { card } }, 'that of another person'],
    [peers.ann, { op: 'GRANT', key: ids.ben, value: { role: 'writer', prefix: 'clear' } }, 'not encrypted'],
    ...['GRANT', 'DEVICE', 'DROP', 'EPOCH', 'KEYS', 'ASK'].map((op) => [
      peers.ann,
      { op, key: ids.ben, value: 7 },
      'malformed',
    ]),
  ]) {
    expect((await forge(who.identity, kim, payload)).refusal).toContain(reason)
  }
  expect((await forge(peers.ben.identity, kim, sealed(epoch, put('a', 1)))).refusal).toBeUndefined()
})

test('anybody reads a public database, and only its members write', async () => {
  const { ann, ben, kim, ids } = await stillTeam(
    { ben: { role: 'writer', prefix: 'b' }, kim: 'keeper' },
    { public: true },
  )
  await ben.put('b', 1)
  await expect(ben.put('a', 1)).rejects.toEqual(denied('limited to a prefix'))
  await send(ben, ann)
  await ann.members.remove(ids.ben)
  await ann.put('a', 2)
  await ben.put('b2', 3)
  await meet(ann, ben, kim)
  for (const db of [ann, ben, kim]) expect(await keysOf(db)).toEqual(['a', 'b'])
  expect((await ann.log.values()).map(({ operation }) => operation.op)).not.toContain('EPOCH')
})
