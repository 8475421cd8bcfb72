import type { AccessControllerType } from '@hashloom/interface'
import { events, keyvalue } from '@hashloom/stores'
import { expect, test, vi } from 'vitest'
import { craft, send, testPeer } from '#testing/databases.ts'

test('a fixed list refuses others, locally and from outside, before staging them', async () => {
  const [alice, bob] = [await testPeer('alice'), await testPeer('bob')]
  const db = await alice.open(events, 'db')
  const bobs = await bob.open(events, 'db', { write: [alice.id] })
  await expect(bobs.add(1)).rejects.toThrow(`${bob.id} may not write to ${db.address}`)
  await expect(db.access.grant('write', bob.id)).rejects.toThrow('is fixed')
  const parent = await craft(alice.identity, db.address, [], { op: 'ADD', key: null, value: 0 })
  const orphan = await craft(bob.identity, db.address, [parent], { op: 'ADD', key: null, value: 1 })
  expect(await db.log.ingest([bob.identity.bytes, orphan.bytes])).toMatchObject({
    staged: [],
    refused: [{ code: 'ERR_DENIED' }],
  })
  expect([await db.heads(), await db.access.capabilities()]).toEqual([[], { write: [alice.id] }])
})

test('the orbitdb list admits anyone ever listed, and retries when it grows', async () => {
  const peers = await Promise.all(['alice', 'bob', 'carol'].map((name) => testPeer(name)))
  const options = { access: 'orbitdb', write: [peers[0]!.id] }
  const [alice, bob, carol] = await Promise.all(
    peers.map(async (peer) => {
      const db = await peer.open(events, 'db', options)
      expect(await peer.databases.list()).toHaveLength(1)
      return { db, list: await peer.open(keyvalue, db.access.address, { unlisted: true }), id: peer.id }
    }),
  )
  await expect(bob!.db.add('early')).rejects.toMatchObject({ code: 'ERR_DENIED' })
  await alice!.db.access.grant('write', bob!.id)
  await send(alice!.list, bob!.list)
  await expect(bob!.db.access.grant('write', carol!.id)).rejects.toMatchObject({ code: 'ERR_DENIED' })
  await bob!.db.addMany(['one', 'two'])
  await alice!.db.access.revoke('write', bob!.id)

  expect(await send(bob!.db, carol!.db)).toMatchObject({ applied: 0, missing: [], refused: [{ code: 'ERR_DENIED' }] })
  await send(alice!.list, carol!.list)
  await vi.waitFor(async () => expect(await carol!.db.all()).toHaveLength(2), 20_000)
  await send(alice!.list, bob!.list)
  await expect(bob!.db.add('late')).rejects.toMatchObject({ code: 'ERR_DENIED' })

  await expect(alice!.list.drop()).rejects.toThrow('is the access list of')
  await alice!.db.drop()
  for await (const { key } of peers[0]!.repository.datastore.range()) expect.fail(`${key} was left behind`)
})

test("a controller of one's own decides, and its failure costs only that entry", async () => {
  const even: AccessControllerType = {
    type: 'even',
    open: () => ({
      canAppend: ({ operation }) => (operation!.value as { n: number }).n % 2 === 0 || 'only even numbers',
    }),
  }
  const peer = await testPeer()
  const db = await peer.open(events, 'db', { access: even })
  await expect(db.add({ n: 1 })).rejects.toThrow('only even numbers')
  const entries = await Promise.all(
    [null, { n: 2 }].map((value) => craft(peer.identity, db.address, [], { op: 'ADD', key: null, value })),
  )
  const result = await db.log.ingest([peer.identity.bytes, ...entries.map(({ bytes }) => bytes)])
  expect(result).toMatchObject({ applied: 1, refused: [{ reason: expect.stringContaining('controller failed') }] })
  await db.close()
  await expect(peer.open(events, db.address)).rejects.toThrow('needs an access controller named "even"')
})
