import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createIdentity, passwordCipher } from '@hashloom/identity'
import { readOrbitDbKeystore } from '@hashloom/identity/orbitdb'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { startOrbitDb } from '../peers/orbitdb-replica.ts'

const directory = mkdtempSync(join(tmpdir(), 'hashloom-orbitdb-'))
const start = () =>
  createNode({ network: libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0'] }), sync: { retryDelay: 100 } })
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 })
let orbit
let node

beforeAll(async () => {
  ;[orbit, node] = await Promise.all([startOrbitDb(directory), start()])
  await node.network.connect(orbit.address)
})

// An `error` event would end a process that does not listen for it.
afterEach(async () => expect(await orbit.call('errors')).toEqual([]))

afterAll(async () => {
  await node?.close()
  await orbit?.stop()
  rmSync(directory, { recursive: true, force: true })
})

const WRITES = {
  events: (label) => ['add', { label }],
  keyvalue: (label, n) => ['put', `key ${n % 4}`, { label }],
  documents: (label, n) => ['put', { _id: `doc ${n % 4}`, label }],
}

async function equal(db) {
  await until(async () => expect(await orbit.call('heads', db.address)).toEqual(await db.heads()))
  expect(await orbit.call('call', db.address, 'all')).toEqual(await db.all())
}

describe.each(Object.keys(WRITES))('%s', (type) => {
  const ours = async (db, count) => {
    for (let n = 0; n < count; n++) {
      const [method, ...args] = WRITES[type](`ours ${n}`, n)
      await db[method](...args)
    }
  }
  const theirs = async (address, count) => {
    for (let n = 0; n < count; n++) await orbit.call('call', address, ...WRITES[type](`theirs ${n}`, n))
  }

  test('created by OrbitDB, written on both sides', async () => {
    const address = await orbit.call('open', 'theirs', { type, write: [orbit.id, node.identity.id] })
    await theirs(address, 20)
    const db = await node.open(address)
    await db.synced()
    expect(await db.all()).toEqual(await orbit.call('call', address, 'all'))
    await Promise.all([ours(db, 5), theirs(address, 5)])
    await equal(db)
    expect((await db.log.stat()).length).toBe(30)
  })

  test('created by us, written on both sides', async () => {
    const db = await node.open('ours', { type, write: [node.identity.id, orbit.id] })
    await ours(db, 20)
    await orbit.call('open', db.address)
    await equal(db)
    await Promise.all([ours(db, 5), theirs(db.address, 5)])
    await equal(db)
    expect((await db.log.stat()).length).toBe(30)
  })

  test('with several heads on each side', async () => {
    const address = await orbit.call('open', 'forked', { type, write: ['*'] })
    await theirs(address, 3)
    async function branches(count) {
      const own = await start()
      onTestFinished(() => own.close())
      const db = await own.open('forked', { type, write: ['*'] })
      for (let n = 1; n <= count; n++) {
        const other = await createNode()
        const branch = await other.open('forked', { type, write: ['*'] })
        await ours(branch, n)
        for await (const { bytes } of branch.log.blocksSince([])) await db.log.ingest([bytes])
        await other.close()
      }
      await own.network.connect(orbit.address)
      await db.synced({ mutual: true })
      return db
    }
    const first = await branches(3)
    expect(await orbit.call('heads', address)).toHaveLength(4)
    const second = await branches(2)
    expect(await second.heads()).toHaveLength(6)
    // The first is connected to OrbitDB alone, which passes on nothing unless it is asked.
    await first.synced()
    await Promise.all([equal(first), equal(second)])
  })
})

test('entries pass through us, between OrbitDB and a node that it does not know', async () => {
  const far = await start()
  onTestFinished(() => far.close())
  await far.network.connect(node.network.addresses[0])
  const [middle, end] = await Promise.all([node, far].map((one) => one.eventlog('relayed', { write: ['*'] })))
  await orbit.call('open', middle.address)
  await middle.synced()
  await end.add('from afar')
  await orbit.call('call', middle.address, 'add', 'from OrbitDB')
  await until(async () => expect(await end.all()).toHaveLength(2))
  await equal(end)
})

test('heads too large for one chunk arrive in both directions', async () => {
  const address = await orbit.call('open', 'large', { type: 'events', write: ['*'] })
  await orbit.call('call', address, 'add', 'o'.repeat(300_000))
  const offline = await node.eventlog('large', { write: ['*'], sync: false })
  await offline.add('h'.repeat(300_000))
  await offline.close()
  const db = await node.open(address)
  await db.synced({ mutual: true })
  await equal(db)
  expect(await db.all()).toHaveLength(2)
})

test('an encrypted database with a mutable write list replicates', async () => {
  const passwords = { data: 'one', replication: 'two' }
  const address = await orbit.call('open', 'secret', { type: 'keyvalue', write: [orbit.id], mutable: true, passwords })
  await orbit.call('grant', address, node.identity.id)
  await orbit.call('call', address, 'put', 'theirs', 1)
  const encryption = { data: passwordCipher('one'), replication: passwordCipher('two') }
  const db = await node.keyvalue(address, { encryption })
  await db.synced()
  await db.put('ours', 2)
  await until(async () => expect(await orbit.call('call', address, 'get', 'ours')).toBe(2))
  expect(await db.get('theirs')).toBe(1)
})

test("OrbitDB's keystore gives its identity", async () => {
  const own = await createNode()
  onTestFinished(() => own.close())
  const [found, ...others] = await readOrbitDbKeystore(join(directory, 'orbitdb'))
  await own.identity.import(found)
  expect([found.name, own.identity.hash, others]).toEqual(['bench', orbit.hash, []])
})

test('a keystore is read from its compressed tables and from its log', async () => {
  const path = join(directory, 'many')
  const names = Array.from({ length: 30 }, (_, n) => `${n} é ${'long name '.repeat(30)}`)
  const hashes = [
    ...(await orbit.call('addIdentities', path, names.slice(0, 27))),
    ...(await orbit.call('addIdentities', path, names.slice(27))),
  ]
  expect(readdirSync(path).join()).toContain('.ldb')
  const found = await readOrbitDbKeystore(path)
  const read = await Promise.all(found.map(async (keys) => [keys.name, (await createIdentity(keys)).hash]))
  expect(new Map(read)).toEqual(new Map(names.map((name, n) => [name, hashes[n]])))
})
