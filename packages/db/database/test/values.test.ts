import { encodeValue } from '@hashloom/cbor'
import { passwordCipher } from '@hashloom/identity'
import { documents, keyvalue } from '@hashloom/stores'
import { expect, test } from 'vitest'
import { craft, indexProblems, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

const invalid = { code: 'ERR_INVALID' }

test('a map that OrbitDB would take for a link is not written, but counts when it is received', async () => {
  const peer = await testPeer()
  const db = await peer.open(keyvalue, 'db')
  const value = [{ '/': 1, bytes: 1 }]
  await expect(db.put('x', value)).rejects.toThrow('payload.value[0] has the same value under "/" and "bytes"')
  const encodedPayload = encodeValue({ op: 'PUT', key: 'x', value })
  await db.log.ingest([
    (await craft(peer.identity, db.address, [], undefined, { encodedPayload })).bytes,
    peer.identity.bytes,
  ])
  await db.rebuild()
  expect([await db.get('x'), await indexProblems(peer)]).toEqual([value, []])
})

test.each([{}, { data: passwordCipher('key') }])('half a surrogate pair is never U+FFFD (%#)', async (encryption) => {
  const [half, replaced] = ['a\ud800', 'a\ufffd']
  const peer = await testPeer()
  const db = await peer.open(documents, replaced, { encryption, access: 'capabilities', indexes: { n: 'n' } })
  await db.put({ _id: replaced, n: replaced })
  const calls = [
    () => peer.databases.open(half),
    () => peer.open(keyvalue, 'db', { meta: half }),
    () => peer.open(keyvalue, 'db', { write: [half] }),
    () => peer.open(documents, 'db', { encryption, indexBy: half }),
    () => db.put({ _id: half }),
    () => db.put({ _id: 'a', n: half }),
    () => db.put({ _id: 'a', [half]: 1 }),
    () => db.get(half),
    () => db.del(half),
    () => collect(db.history(half)),
    () => collect(db.iterator({ prefix: half })),
    () => collect(db.find('n', { eq: half })),
    () => db.createIndex(half, 'n'),
    () => db.createIndex('other', half),
    () => db.access.grant('write', half),
    () => db.access.grant('write', 'id', { prefix: half }),
    () => db.access.revoke('write', half),
    () => craft(peer.identity, half, [], 1),
  ]
  for (const call of calls) await expect(call(), String(call)).rejects.toMatchObject(invalid)
  expect((await db.log.stat()).length).toBe(1)
})
