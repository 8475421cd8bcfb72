import { decodeValue, encodeValue } from '@hashloom/cbor'
import { createIdentity } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import { expect, test } from 'vitest'
import { makeRequest } from '../src/invitations/request.ts'
import { parseTicket } from '../src/invitations/text.ts'
import { ask, PROTOCOL } from '../src/joining/wire.ts'
import { makeProof, readProof, rememberingSelves } from '../src/proof/proof.ts'
import { codeOf, nodes, until } from './nodes.ts'

const selfOf = rememberingSelves()

test('a proof answers one challenge, between two peers, about one database', async () => {
  const self = await selfOf(await createIdentity())
  const challenge = { prover: 'a', verifier: 'b', nonce: new Uint8Array(32).fill(1) }
  const proof = await makeProof(self, '/orbitdb/x', challenge)
  expect(await readProof(proof, '/orbitdb/x', challenge)).toMatchObject({ publicKey: self.publicKey })
  expect(await readProof(proof, '/orbitdb/y', challenge)).toBeUndefined()
  for (const other of [
    { prover: 'c' },
    { verifier: 'c' },
    { prover: 'b', verifier: 'a' },
    { nonce: new Uint8Array(32) },
  ]) {
    expect(await readProof(proof, '/orbitdb/x', { ...challenge, ...other })).toBeUndefined()
  }
})

test("an outsider with the address gets nothing for a member's proof, card, id or request", async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const ben = await enter('ben', ann.db)
  const invitation = await ann.db.members.invite()
  const { address } = ann.db
  const eve = await start('eve', { fetchTimeout: 300 })
  await eve.network.connect(ann.node.network.addresses[0])
  const [bens, eves] = [await selfOf(await ben.node.identity.signer()), await selfOf(await eve.identity.signer())]
  const put = async (question) => (await ask(eve.network, 'ann', address, question, {})).answer
  const open = (make) => put(async (challenge) => ({ ask: 'open', proof: await make(challenge) }))

  expect(await open((challenge) => makeProof(bens, address, challenge))).toBe('admitted')
  const forgeries = [
    // What Ben would answer if Eve passed Ann's challenge on to him, and what he has answered Ann.
    (challenge) => makeProof(bens, address, { ...challenge, prover: 'ben', verifier: 'eve' }),
    (challenge) => makeProof(bens, address, { ...challenge, prover: 'ben' }),
    (challenge) => makeProof(eves, address, challenge),
    (challenge) => makeProof({ ...eves, id: bens.id, card: bens.card }, address, challenge),
    async (challenge) =>
      encodeValue({ ...decodeValue(await makeProof(eves, address, challenge)), id: bens.id, key: bens.publicKey }),
    () => Uint8Array.of(0xff),
  ]
  for (const forge of forgeries) expect(await open(forge)).toBe('unknown')
  const request = await makeRequest(parseTicket(invitation), bens.card)
  expect(
    await put(async (challenge) => ({ ask: 'join', request, proof: await makeProof(eves, address, challenge) })),
  ).toBe('unknown')
  expect(await codeOf(eve.open(address))).toBe('ERR_NOT_FOUND')

  const stream = await eve.network.streams.open('ann', PROTOCOL)
  await stream.write(Uint8Array.of(255, 255, 255, 255))
  await expect(stream[Symbol.asyncIterator]().next()).rejects.toThrow()
})

test('somebody who was added by their card opens the database by its address', async () => {
  const { start, founded } = nodes()
  const [ann, ben] = [await founded(), await start('ben')]
  await ann.db.members.add(await ben.identity.card(), { role: 'reader' })
  await ben.network.connect(ann.node.network.addresses[0])
  const theirs = await ben.keyvalue(ann.db.address)
  await theirs.synced()
  expect(await theirs.get('greeting')).toBe('hello')
})

test('two members who have not heard of each other show their admissions, unless the admin is known to be removed', async () => {
  const { enter, founded } = nodes()
  const ann = await founded()
  const admin = await enter('admin', ann.db, { role: 'admin' })
  const dan = await enter('dan', ann.db)
  await dan.db.sync.stop()
  await until(async () => expect(await admin.db.members.list()).toHaveLength(3))
  await admin.db.sync.stop()
  const ben = await enter('ben', ann.db)
  await ben.db.put('from ben', 1)
  await Promise.all([ben.db.sync.stop(), ann.db.sync.stop()])
  await admin.db.sync.start()
  const cat = await enter('cat', admin.db)
  await cat.db.put('from cat', 1)
  await Promise.all([admin.node.close(), cat.db.sync.stop()])

  await ann.db.members.remove(admin.node.identity.id)
  await Promise.all([ann.db.sync.start(), dan.db.sync.start()])
  await until(async () => expect(await dan.db.heads()).toEqual(await ann.db.heads()))
  await Promise.all([ann.node.close(), cat.db.sync.start()])
  await cat.node.network.connect(dan.node.network.addresses[0])
  await until(async () => expect((await cat.db.status()).reason).toMatch(/not that of a member/))
  expect(await cat.db.members.list()).toHaveLength(4)
  await dan.node.close()

  await ben.db.sync.start()
  await cat.node.network.connect(ben.node.network.addresses[0])
  await until(async () => expect([await cat.db.get('from ben'), await ben.db.get('from cat')]).toEqual([1, 1]))
})

test('a member who is connected gets their removal, and no entry after it', async () => {
  const { enter, founded } = nodes()
  const ann = await founded()
  const [ben, cat] = [await enter('ben', ann.db), await enter('cat', ann.db)]
  await until(async () => expect(await ben.db.heads()).toEqual(await ann.db.heads()))
  const { length } = await ben.db.log.stat()
  await ann.db.members.remove(ben.node.identity.id)
  await ann.db.put('secret', 1)
  await until(async () => expect(await cat.db.get('secret')).toBe(1))
  await until(async () => expect(await ben.db.members.list()).toHaveLength(2))
  expect(await ben.db.log.stat()).toMatchObject({ length: length + 1, staged: 0 })
  expect((await ben.db.status()).reason).toMatch('this member was removed')
  expect(await codeOf(ben.db.put('a', 1))).toBe('ERR_DENIED')
  expect(await ann.db.members.peers()).toEqual(cat.node.network.addresses)
})

test('one who was away, and lacks what came before the removal, stops writing and is told what was lost', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const ben = await enter('ben', ann.db)
  await ben.db.put('arrived', 1)
  await ben.db.synced({ mutual: true })
  await ben.db.sync.stop()
  await ben.db.put('lost', 2)
  await ann.db.put('missed', 3)
  await ann.db.members.remove(ben.node.identity.id)
  const errors = []
  ben.db.events.on('error', ({ code }) => errors.push(code))
  await ben.db.sync.start()
  await until(() => expect(errors).toContain('ERR_VOID'))
  await ben.node.close()

  const alone = await start('ben', { network: undefined })
  const again = await alone.open('team')
  expect(await again.members.voided()).toMatchObject([{ keys: ['lost'], operation: { value: 2 } }])
  expect(await again.get('missed')).toBeUndefined()
  await expect(again.put('more', 4)).rejects.toThrow('this device was removed')
  await alone.close()

  const back = await (await start('ben')).join(await ann.db.members.invite())
  await back.put('more', 4)
  expect([await back.get('missed'), await back.get('lost')]).toEqual([3, undefined])
})

test('a network with no direct streams is refused for a private database, and nothing is made', async () => {
  const { hub } = nodes()
  const network = { start: async (context) => ({ ...(await hub.network().start(context)), streams: undefined }) }
  const node = await createNode({ network })
  await expect(node.keyvalue('team', { access: 'members' })).rejects.toThrow('cannot tell members from others')
  expect(await node.databases.list()).toEqual([])
  await (await node.keyvalue('open', { access: 'members', public: true })).put('a', 1)
  await node.close()
})
