import { exportDatabase, importDatabase } from '@hashloom/database/admin'
import { passwordCipher } from '@hashloom/identity'
import type { Cipher } from '@hashloom/interface'
import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { documents, keyvalue } from '@hashloom/stores'
import { expect, onTestFinished, test, vi } from 'vitest'
import { indexProblems, send, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

const [right, wrong, third] = [passwordCipher('right'), passwordCipher('rihgt'), passwordCipher('third')]
const undecryptable = { code: 'ERR_DECRYPT' }
const write = ['*']

/** Writes with the first cipher, and reads with any. */
function keyring(...ciphers: Cipher[]): Cipher {
  return {
    encrypt: (bytes) => ciphers[0]!.encrypt(bytes),
    decrypt: (bytes) => Promise.any(ciphers.map((cipher) => cipher.decrypt(bytes))),
  }
}

test.each(['under the mistyped key', 'with no key'])('a mistyped write locks nobody out, synced %s', async (how) => {
  const [a, b, c] = [await testPeer('a'), await testPeer('b'), await testPeer('c')]
  const good = await a.open(keyvalue, 'db', { write, encryption: { data: right } })
  const typo = await b.open(keyvalue, 'db', { write, encryption: { data: wrong } })
  await good.put('1', 'from a')
  await typo.put('2', 'from b')
  if (how === 'with no key') await typo.close()
  await send(good, how === 'with no key' ? await b.open(keyvalue, 'db', { write }) : typo)

  await expect(b.open(keyvalue, 'db', { write, encryption: { data: third } })).rejects.toMatchObject(undecryptable)
  const mended = await b.open(keyvalue, 'db', { write, encryption: { data: right } })
  expect(await mended.all()).toMatchObject([{ value: 'from a' }])
  await expect(typo.put('3', 'again')).rejects.toThrow()
  expect(await indexProblems(b)).toEqual([])

  // The mistyped entry is the last to reach this one.
  const blind = await c.open(keyvalue, 'db', { write })
  await send(good, blind)
  await send(mended, blind)
  expect(await (await c.open(keyvalue, 'db', { write, encryption: { data: right } })).get('1')).toBe('from a')
  expect(await (await b.open(keyvalue, 'db', { write, encryption: { data: wrong } })).get('2')).toBe('from b')
})

test('after a mistyped write, an import that is given the right key takes it', async () => {
  const [a, b] = [await testPeer('a'), await testPeer('b')]
  const good = await a.open(keyvalue, 'db', { write, encryption: { data: right } })
  await good.put('1', 'from a')
  await (await b.open(keyvalue, 'db', { write, encryption: { data: wrong } })).put('2', 'from b')
  const load = (data: Cipher) =>
    importDatabase(b.repository, b.databases, exportDatabase(a.repository, good.address), { encryption: { data } })
  await load(right)
  await expect(load(third)).rejects.toMatchObject(undecryptable)
  expect(await (await b.open(keyvalue, 'db', { write, encryption: { data: right } })).get('1')).toBe('from a')
})

test.each([
  [{ data: right }, undefined],
  [{ data: right }, false],
  [{ data: right }, { replication: right }],
  [{ data: right }, { replication: wrong }],
  [{ data: right, replication: right }, { replication: right }],
  [{ data: right, replication: wrong }, { replication: wrong }],
  [{ data: right, replication: wrong }, { replication: third }],
] as const)('a handle without the payload key never writes (%#)', async (first, second) => {
  for (const order of ['before', 'beside', 'after']) {
    const peer = await testPeer()
    const other = await testPeer('alice', { repository: peer.repository })
    const open = () => other.open(keyvalue, 'db', { encryption: second })
    const early = order === 'before' ? await open() : undefined
    // It is refused if the other handle has a whole-entry key that this one lacks.
    const keyed = await peer.open(keyvalue, 'db', { encryption: first }).catch(() => undefined)
    if (keyed === undefined) expect([order, 'replication' in first]).toEqual(['before', false])
    if (order === 'after') await keyed?.close()
    if (keyed) await expect((async () => (early ?? (await open())).put('k', 1))()).rejects.toMatchObject(undecryptable)
  }
})

test('with one password for both hooks, entries show that came before the payload key, or beside a host', async () => {
  const both = { write, encryption: { data: right, replication: right } }
  const hosting = { write, encryption: { replication: right } }
  const source = await (await testPeer('a')).open(keyvalue, 'db', both)
  const peer = await testPeer('b')
  await source.put('before', 1)
  await send(source, await peer.open(keyvalue, 'db', hosting))
  const db = await peer.open(keyvalue, 'db', both)
  const host = await peer.open(keyvalue, 'db', hosting)
  await source.put('beside', 2)
  await send(source, host)
  expect(await db.all()).toMatchObject([{ key: 'before' }, { key: 'beside' }])
})

test.each([{}, { replication: wrong }])('a node that serves takes the whole-entry key late (%#)', async (first) => {
  const hub = memoryHub()
  const [a, b] = [await createNode({ network: hub.network() }), await createNode({ network: hub.network() })]
  onTestFinished(async () => void (await Promise.all([a.close(), b.close()])))
  await a.network.connect(b.network.addresses[0]!)
  await b.databases.serve()
  const options = { write, encryption: { replication: right } }
  const source = await a.keyvalue('db', options)
  await source.put('before', 1)
  const early = await b.keyvalue('db', { write, encryption: first })
  await expect(b.keyvalue('db', options)).rejects.toMatchObject(undecryptable)
  await early.close()

  const db = await b.keyvalue(source.address, options)
  await db.synced()
  expect(await db.get('before')).toBe(1)
  await db.close()
  await source.put('served', 2)
  await source.synced({ mutual: true })
  await expect(b.keyvalue('db', { write, encryption: { replication: wrong } })).rejects.toMatchObject(undecryptable)
  expect(await (await b.keyvalue('db', options)).get('served')).toBe(2)
})

test.each([1, 40])('%i entries show once a cipher has learnt their key, and indexes stay', async (count) => {
  const source = await (await testPeer('a')).open(documents, 'db', { write, encryption: { data: third } })
  await source.putMany(Array.from({ length: count }, (_, n) => ({ _id: n, n })))
  const peer = await testPeer('b')
  const open = (data: Cipher, indexes = {}) => peer.open(documents, 'db', { write, encryption: { data }, indexes })
  const db = await open(right, { n: 'n' })
  await db.put({ _id: 'own', n: -1 })
  await send(source, db)
  await db.close()
  await (await open(right)).close()

  const decrypt = vi.fn(right.decrypt)
  await (await open({ ...right, decrypt })).close()
  expect(decrypt.mock.calls.length).toBeLessThan(25)
  expect(await collect((await open(keyring(right, third))).find('n'))).toHaveLength(count + 1)
  expect(await indexProblems(peer)).toEqual([])
})
