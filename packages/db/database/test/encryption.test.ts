import { passwordCipher } from '@hashloom/identity'
import type { Repository } from '@hashloom/interface'
import { counter, documents, events, feed, keyvalue } from '@hashloom/stores'
import { expect, test } from 'vitest'
import { send, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

const [right, wrong] = [passwordCipher('right'), passwordCipher('wrong')]
const undecryptable = { code: 'ERR_DECRYPT' }

async function everythingIn({ blocks, datastore }: Repository): Promise<string> {
  const rows = (await collect(datastore.range())).flatMap(({ key, value }) => [Buffer.from(key), value])
  const stored = await Promise.all((await collect(blocks.cids())).map((cid) => blocks.get(cid)))
  return Buffer.concat([...rows, ...stored]).toString('latin1')
}

test.each([{ data: right }, { replication: right }, { data: right, replication: wrong }])(
  'every store type works, and stores nothing readable (%#)',
  async (encryption) => {
    const peer = await testPeer()
    const options = { encryption }
    const kv = await peer.open(keyvalue, 'db', options)
    await kv.putMany([
      ['secret-b', 'secret 1'],
      ['secret-a', 'secret 2'],
      ['secret-b', 'secret 3'],
      ['z', 0],
    ])
    expect(await collect(kv.iterator({ prefix: 'secret', reverse: true }))).toMatchObject([
      { value: 'secret 3' },
      { value: 'secret 2' },
    ])
    expect(await collect(kv.history('secret-b'))).toHaveLength(2)
    const indexes = { secretIndex: 'secretField', text: { words: 'secretField' } }
    const docs = await peer.open(documents, 'db', { ...options, indexBy: 'secretId', indexes })
    await docs.put({ secretId: 'secret', secretField: 'secret words' })
    expect([
      await collect(docs.find('secretIndex', { prefix: 'sec' })),
      await collect(docs.search('text', 'secret')),
    ]).toMatchObject([[{ key: 'secret' }], [{ key: 'secret' }]])
    for (const type of [events, feed]) {
      const db = await peer.open(type, 'db', options)
      expect(await db.get(await db.add('secret'))).toBe('secret')
    }
    const total = await peer.open(counter, 'db', options)
    await total.inc(987654321)
    await total.rebuild()
    expect(await total.value()).toBe(987654321)
    expect(await everythingIn(peer.repository)).not.toMatch(/secret|987654321/)
  },
)

test('the same write is never the same ciphertext', async () => {
  const hashes = []
  for (const _ of [1, 2])
    hashes.push(await (await (await testPeer()).open(events, 'db', { encryption: { data: right } })).add(1))
  expect(hashes[0]).not.toBe(hashes[1])
})

test.each(['data', 'replication'] as const)('a wrong or missing %s key is an error, and does no harm', async (hook) => {
  const peer = await testPeer()
  const db = await peer.open(keyvalue, 'db', { encryption: { [hook]: right } })
  await db.put('k', 1)
  for (const _ of ['while it is open', 'after it is closed']) {
    await expect(peer.open(keyvalue, 'db', { encryption: { [hook]: wrong } })).rejects.toThrow(
      `the key in encryption.${hook} is not`,
    )
    for (const use of ['get', 'del'] as const) {
      const using = peer.open(keyvalue, 'db').then((blind) => blind[use]('k').finally(() => blind.close()))
      await expect(using).rejects.toThrow(`is encrypted; open it with encryption.${hook}`)
    }
    await db.close()
  }
  expect(await (await peer.open(keyvalue, 'db', { encryption: { [hook]: passwordCipher('right') } })).get('k')).toBe(1)

  await (await peer.open(events, 'plain')).add(1)
  await expect(peer.open(events, 'plain', { encryption: { [hook]: right } })).rejects.toThrow('are not encrypted')
  await expect(peer.open(events, 'new', { encryption: right as never })).rejects.toThrow(
    'encryption is { data, replication }',
  )
})

test('a replica without the payload key verifies, serves and revokes, and can be given the key later', async () => {
  const [host, writer] = [await testPeer('host'), await testPeer('writer')]
  const options = { access: 'capabilities', write: [host.id] }
  const blind = await host.open(keyvalue, 'db', options)
  const db = await writer.open(keyvalue, 'db', { ...options, encryption: { data: right } })
  await blind.access.grant('write', writer.id, { prefix: 'secret' })
  await send(blind, db)
  await db.put('secret 1', 1)
  await send(db, blind)
  await expect(blind.all()).rejects.toMatchObject(undecryptable)
  await db.put('secret 2', 2)

  // A second process, with the key. Its index falls behind whenever the first one commits.
  const keyed = await testPeer('host', { repository: host.repository })
  await expect(keyed.open(keyvalue, blind.address, { encryption: { data: wrong } })).rejects.toMatchObject(
    undecryptable,
  )
  const reader = await keyed.open(keyvalue, blind.address, { encryption: { data: right } })
  const second = await (await testPeer('host')).open(keyvalue, 'db', options)
  await send(blind, second)
  await second.access.revoke('write', writer.id)
  await send(db, blind)
  expect(await reader.all()).toHaveLength(2)
  await send(second, blind)
  expect(await reader.all()).toMatchObject([{ key: 'secret 1' }])
  expect(await everythingIn(host.repository)).not.toMatch(/secret \d/)
})

test('a handle with only the whole-entry key leaves an empty database to the one that has both', async () => {
  const peer = await testPeer()
  await (await peer.open(keyvalue, 'db', { encryption: { replication: right } })).close()
  const db = await peer.open(keyvalue, 'db', { encryption: { data: right, replication: wrong } })
  const host = await peer.open(keyvalue, 'db', { encryption: { replication: wrong } })
  await db.put('k', 1)
  expect([await db.get('k'), await host.heads()]).toEqual([1, await db.heads()])
  await expect(host.get('k')).rejects.toMatchObject(undecryptable)
})

test('a new replica with a mistyped key says so, and takes the right one afterwards', async () => {
  const db = await (await testPeer()).open(keyvalue, 'db', { encryption: { data: right } })
  await db.put('k', 1)
  const peer = await testPeer()
  const mistyped = await peer.open(keyvalue, 'db', { encryption: { data: wrong } })
  const errors: Error[] = []
  mistyped.events.on('error', (error) => errors.push(error))
  await send(db, mistyped)
  expect(errors).toMatchObject([undecryptable])
  await expect(mistyped.get('k')).rejects.toThrow('the key in encryption.data is not')
  await expect(mistyped.put('k', 2)).rejects.toMatchObject(undecryptable)
  expect(await (await peer.open(keyvalue, 'db', { encryption: { data: right } })).get('k')).toBe(1)
})
