import { ipfsAccess } from '@hashloom/access'
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { walk } from '@hashloom/dag'
import { hashBlock } from '@hashloom/entry'
import { passwordCipher } from '@hashloom/identity'
import type { StoreType } from '@hashloom/interface'
import { createNode } from '@hashloom/node'
import * as snapshots from '@hashloom/snapshot'
import { counter, events, feed, type KeyValue, keyvalue } from '@hashloom/stores'
import { CID } from 'multiformats/cid'
import { create as createDigest } from 'multiformats/hashes/digest'
import { expect, onTestFinished, test } from 'vitest'
import { send, testIdentity, testPeer } from '../../../../tools/testing/databases.ts'
import { collect } from '../../../../tools/testing/streams.ts'

const peer = (name: string) => testPeer(name, { snapshots: async () => snapshots })
const ids = (...names: string[]) => Promise.all(names.map(async (name) => (await testIdentity(name)).id))
const parts = { storeTypes: [keyvalue, events, feed, counter], accessControllers: [ipfsAccess] }
const pairs = (count: number) => Array.from({ length: count }, (_, n) => [`key ${1000 + n}`, 'x'.repeat(2000)] as const)

async function node() {
  const made = await createNode({ storage: 'memory' })
  onTestFinished(() => made.close())
  return made
}

test('a revocation that takes back a sealed-in value changes the next root, as on a replica that never counted it', async () => {
  const [alice, bob, carol] = await Promise.all(['alice', 'bob', 'carol'].map(peer))
  const options = { access: 'capabilities', write: await ids('alice') }
  const [owner, guest, late] = await Promise.all([alice, bob, carol].map((each) => each!.open(keyvalue, 'db', options)))
  await owner!.put('key', 'the owner’s')
  await owner!.access.grant('write', bob!.id)
  await send(owner!, guest!)
  await guest!.put('key', 'the guest’s')
  const before = await guest!.snapshot()
  await owner!.access.revoke('write', bob!.id)
  await send(owner!, guest!)
  await send(guest!, late!)
  const { root } = await guest!.snapshot()
  expect(String(root)).not.toBe(String(before.root))
  expect([await late!.snapshot(), await owner!.snapshot()].map((each) => String(each.root))).toEqual([
    `${root}`,
    `${root}`,
  ])
})

test('after one change a snapshot writes a few blocks, and a read or a comparison fetches a few', async () => {
  const { repository, open } = await peer('alice')
  const db = await open(keyvalue, 'db')
  await db.putMany(pairs(300))
  const first = await db.snapshot()
  await db.del('key 1150')
  const stored = async () => (await collect(repository.blocks.cids())).length
  const before = await stored()
  const second = await db.snapshot()
  expect((await stored()) - before).toBeLessThanOrEqual(4)

  let reads = 0
  const blocks = { get: (cid: CID) => ++reads && repository.blocks.get(cid) } as never
  const old = await snapshots.openView<KeyValue>(blocks, first.cid, parts)
  expect(await old.get('key 1150')).toHaveLength(2000)
  expect(reads).toBeLessThanOrEqual(3)
  const now = await snapshots.openView<KeyValue>(blocks, String(second.cid), parts)
  const [difference, ...others] = await collect(old.diff(now))
  expect([difference!.key, difference!.before[0]!.operation.op, difference!.after[0]!.operation.op, others]).toEqual([
    'key 1150',
    'PUT',
    'DEL',
    [],
  ])
  const keys = (await collect(now.iterator({ gt: 'key 1148', lte: 'key 1152', reverse: true }))).map(({ key }) => key)
  expect(keys).toEqual(['key 1152', 'key 1151', 'key 1149'])
  expect(reads).toBeLessThanOrEqual(10)
  await expect(now.put('key', 1)).rejects.toThrow('can only be read')
})

test('odd keys and values come back from a view as from the database', async () => {
  const { repository, open } = await peer('alice')
  const db = await open(keyvalue, 'db')
  const long = 'é'.repeat(3000)
  const deep = Array.from({ length: 505 }).reduce<unknown>((inner) => [inner], 1)
  const keys = ['', '\0', 'a', 'a\0', '\u{10ffff}', '\uffff', '😀', 7, `${long}c`, `${long}a`, `${long}d`, `${long}b`]
  await db.putMany([
    ...keys.map((key) => [key, key] as const),
    ['deep', deep],
    ['huge link', CID.createV1(0x55, createDigest(0x12, new Uint8Array(1_500_000)))],
    ['large', new Uint8Array(2_090_000)],
  ])
  const view = await snapshots.openView<typeof db>(repository.blocks, (await db.snapshot()).cid, parts)
  for (const range of [
    {},
    { reverse: true },
    { gt: `${long}a`, lt: `${long}d` },
    { prefix: 'a' },
    { prefix: long, limit: 2 },
  ]) {
    const read = async (from: typeof db) =>
      Buffer.concat(
        (await collect(from.iterator(range))).flatMap((item) => [encodeValue(item.key), encodeValue(item.value)]),
      )
    expect((await read(view)).equals(await read(db))).toBe(true)
  }
  expect([await view.get(`${long}b`), await view.get(7), await view.has('7')]).toEqual([`${long}b`, 7, false])
})

test('a view refuses a stranger’s signature, an altered statement and another database', async () => {
  const [alice, bob] = await Promise.all([peer('alice'), peer('bob')])
  const write = await ids('alice')
  const [hers, his] = [await alice.open(keyvalue, 'db', { write }), await bob.open(keyvalue, 'db', { write })]
  await hers.put('key', 1)
  const empty = await his.snapshot()
  const { blocks } = bob.repository
  await expect(snapshots.openView(blocks, empty.cid, parts)).rejects.toMatchObject({ code: 'ERR_DENIED' })
  expect((await snapshots.openView(blocks, empty.cid, { ...parts, signers: [bob.id] })).snapshot.signer).toBe(bob.id)

  const { cid, root } = await hers.snapshot()
  const altered = await hashBlock(
    encodeValue({ ...(decodeValue(await alice.repository.blocks.get(cid)) as object), tree: empty.root }),
  )
  await blocks.putMany([altered])
  await expect(snapshots.openView(blocks, altered.cid, parts)).rejects.toThrow('is not signed by')
  const { address } = await alice.open(keyvalue, 'another')
  await expect(snapshots.openView(alice.repository.blocks, cid, { ...parts, address })).rejects.toThrow('and not of')
  await expect(snapshots.openView(alice.repository.blocks, root, parts)).rejects.toThrow('is not a snapshot')

  const open = await alice.open(keyvalue, 'open', { write: ['*'] })
  await expect(snapshots.openView(alice.repository.blocks, (await open.snapshot()).cid, parts)).rejects.toThrow(
    'signers',
  )
})

test('a type that says nothing of what supersedes what keeps all, also entries with several keys', async () => {
  const pairsType: StoreType<{ add(keys: string[]): Promise<unknown>; count(key: string): Promise<number> }> = {
    type: 'pairs',
    effect: ({ value }) => ({ keys: value as string[] }),
    create: (db) => ({
      add: (keys) => db.append([{ op: 'ADD', key: null, value: keys }]),
      count: async (key) => (await collect(db.versions(key))).length,
    }),
  }
  const { repository, open } = await peer('alice')
  const db = await open(pairsType, 'db')
  for (const keys of [['a'], ['a'], ['a', 'b']]) await db.add(keys)
  const view = await snapshots.openView<typeof db>(repository.blocks, (await db.snapshot()).cid, {
    ...parts,
    storeTypes: [pairsType],
  })
  expect([await view.count('a'), await view.count('b')]).toEqual([3, 1])
})

test('the snapshot of an encrypted database shows no value and no link, and its copy is not made readable by accident', async () => {
  const { keyvalue, databases, blocks, add } = await node()
  const encryption = { data: passwordCipher('secret') }
  const db = await keyvalue('db', { encryption })
  const file = (await add('a file')).cid
  await db.put('marked key', { text: 'marked value', file })
  const { cid } = await db.snapshot()
  const bytes = Buffer.concat((await collect(walk(blocks, [cid]))).map(({ bytes }) => bytes))
  expect([bytes.includes('marked'), bytes.includes(Buffer.from(file.multihash.digest))]).toEqual([false, false])
  await expect(databases.view(cid)).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  expect(await (await databases.view(cid, { encryption })).has('marked key')).toBe(true)

  await expect(databases.copy(db.address, 'copy', { source: { encryption } })).rejects.toThrow('its copy would not be')
  const copy = await databases.copy(db.address, 'copy', { source: { encryption }, encryption: false })
  expect(await copy.has('marked key')).toBe(true)
})

test('a copy has the state and none of the history, for each type', async () => {
  const it = await node()
  const { databases } = it
  const notes = await it.documents('notes', { indexBy: 'id' })
  for (const n of [1, 2, 3]) await notes.putMany([{ id: 'b', n }, { id: 'a', n }, { id: 'gone' }])
  await notes.del('gone')
  const copy = await databases.copy<typeof notes>(notes.address, 'notes 2')
  expect([(await copy.all()).map(({ value }) => value), copy.indexBy]).toEqual([
    [
      { id: 'b', n: 3 },
      { id: 'a', n: 3 },
    ],
    'id',
  ])
  const [was, is] = [await notes.usage(), await copy.usage()]
  expect([was.entries, is.entries, is.bytes < was.bytes / 2]).toEqual([10, 2, true])
  await expect(databases.copy(notes.address, 'notes')).rejects.toMatchObject({ code: 'ERR_EXISTS' })
  const unlisted = await it.documents('unlisted', { unlisted: true })
  await unlisted.put({ _id: 'mine' })
  await expect(databases.copy(notes.address, 'unlisted', { unlisted: true })).rejects.toThrow('has entries already')
  expect([(await notes.all()).length, await unlisted.has('mine')]).toEqual([2, true])
  await expect(notes.compact()).rejects.toThrow('databases.copy')
  await expect(notes.erase('a')).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })

  const list = await it.feed('list')
  await list.remove((await list.addMany([1, 2, 3, 4, 5]))[1]!)
  expect((await (await databases.copy<typeof list>(list.address, 'list 2')).all()).map(({ value }) => value)).toEqual([
    1, 3, 4, 5,
  ])

  const sum = await it.counter('sum')
  for (const step of [1, 1, Number.MAX_SAFE_INTEGER, 5]) await sum.inc(step)
  expect(await (await databases.copy<typeof sum>(sum.address, 'sum 2')).value()).toBe(await sum.value())

  const drive = await it.drive('drive')
  for (const [path, text] of [
    ['/a/b', 'old'],
    ['/a/b', 'new'],
    ['/c', 'c'],
  ])
    await drive.write(path!, text!)
  await drive.mv('/c', '/a/d')
  expect(await (await databases.copy<typeof drive>(drive.address, 'drive 2')).root()).toEqual(await drive.root())
})
