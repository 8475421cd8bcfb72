import { encodeCar, readCar } from '@hashloom/car'
import { checkDatabases } from '@hashloom/database/admin'
import { hashBlock, hashToCid } from '@hashloom/entry'
import { passwordCipher } from '@hashloom/identity'
import type { Repository } from '@hashloom/interface'
import { createNode, type HashloomNode, type NodeOptions } from '@hashloom/node'
import { keyvalue } from '@hashloom/stores'
import type { CID } from 'multiformats/cid'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { craft, send, testPeer } from '#testing/databases.ts'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes } from '#testing/streams.ts'

async function newNode(options?: NodeOptions): Promise<HashloomNode> {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}

describe('export and import', () => {
  test('carry the entries, the mutable access list and linked files to an empty machine', async () => {
    const [from, friend, to] = [await newNode(), await newNode(), await newNode()]
    const content = seededBytes(600_000)
    const db = await from.keyvalue<CID | null>('db', { access: 'orbitdb' })
    await db.access.grant('write', friend.identity.id)
    await db.put('file', (await from.add(content, { pin: false })).cid)
    await friend.databases.import(from.databases.export(db.address))
    const theirs = await friend.keyvalue(db.address)
    await Promise.all([theirs.put('theirs', null), db.put('ours', null)])
    await send(theirs, db)

    expect(await to.databases.import(from.databases.export(db.address))).toBe(db.address)
    await to.gc()
    const copy = await to.keyvalue<CID>(db.address)
    expect([await copy.heads(), await copy.all()]).toEqual([await db.heads(), await db.all()])
    expect(Buffer.compare(await collectBytes(to.cat((await copy.get('file'))!)), content)).toBe(0)
    expect(await to.databases.list()).toHaveLength(1)
  })

  test('a file that is cut short, lacks an entry or is no database leaves nothing', async () => {
    const [from, to] = [await newNode(), await newNode()]
    const db = await from.eventlog('db')
    await db.addMany([1, 2, 3])
    const bytes = await collectBytes(from.databases.export(db.address))
    const { roots, blocks: read } = await readCar([bytes])
    const blocks = await collect(read)
    await expect(to.databases.import([bytes.subarray(0, -10)])).rejects.toThrow(/offset|byte/)
    await expect(to.databases.import(encodeCar(roots, blocks.slice(0, -1)))).rejects.toThrow('cut short')
    await expect(to.databases.import(encodeCar(roots, blocks.toSpliced(-2, 1)))).rejects.toThrow('lacks the block')
    await expect(to.databases.import(encodeCar(roots.slice(1), blocks))).rejects.toThrow('does not hold a database')
    expect(await to.databases.list()).toEqual([])
    const absent = (await hashBlock(Uint8Array.of(1))).cid
    const dangling = await from.eventlog('dangling')
    await dangling.add(absent)
    await expect(collect(from.databases.export(dangling.address))).rejects.toThrow(String(absent))
    expect(await to.databases.import(from.databases.export(dangling.address, { links: false }))).toBe(dangling.address)
    await from.repository.blocks.delete(blocks.at(-2)!.cid)
    await expect(collect(from.databases.export(db.address))).rejects.toThrow(String(blocks.at(-2)!.cid))
  })
})

test('collection spares a closed, encrypted database and all that its values ever linked to, until it is dropped', async () => {
  const node = await newNode()
  const encryption = { data: passwordCipher('a'), replication: passwordCipher('b') }
  const stored = async () => (await collect(node.repository.blocks.cids())).length
  await node.gc()
  const before = await stored()
  const db = await node.keyvalue('db', { encryption })
  const { cid } = await node.add(seededBytes(600_000), { pin: false })
  await db.put('k', { deep: [cid] })
  await db.del('k')
  await db.close()
  await node.gc()
  expect(await collectBytes(node.cat(cid))).toHaveLength(600_000)
  await (await node.keyvalue('db', { encryption })).load()
  await node.databases.drop(db.address)
  await node.gc()
  expect(await stored()).toBe(before)
})

test('a collection that has already marked spares a file that a write comes to link', async () => {
  const node = await newNode()
  const db = await node.keyvalue('db')
  const { cid } = await node.add(seededBytes(600_000), { pin: false })
  const collection = await node.repository.startCollection()
  await db.put('k', cid)
  await collect(collection.sweep(() => false))
  await collection.end()
  expect(await collectBytes(node.cat(cid))).toHaveLength(600_000)
})

describe('damage', () => {
  async function filled(options = {}) {
    const peer = await testPeer('alice', options)
    const db = await peer.open(keyvalue, 'db', { access: 'capabilities' })
    await db.access.grant('write', '*')
    await db.putMany([
      ['a', 1],
      ['b', 'x'.repeat(3000)],
      ['a', 3],
    ])
    await db.log.ingest([
      (await craft(peer.identity, db.address, [], { op: 'PUT', key: 'a', value: 'a second head' })).bytes,
    ])
    const all = await db.all()
    await db.close()
    return { peer, address: db.address, all }
  }

  async function remove({ datastore }: Repository, doomed: (key: string) => boolean) {
    const keys = (await collect(datastore.range({ prefix: 'db/' }))).map(({ key }) => key).filter(doomed)
    expect(keys).not.toEqual([])
    await datastore.commit({ changes: keys.map((key) => ({ key, value: undefined })) })
  }

  test.each([
    ...[...'aeijowxyz', 'all'].map((kind) => [kind, 'plain']),
    ...[...'einoxz', 'all'].map((kind) => [kind, 'compact']),
  ])('a check finds the loss of the rows "%s" of a %s log, and a repair makes them again', async (kind, format) => {
    const { peer, address, all } = await filled(format === 'plain' ? { rowFormat: undefined } : {})
    const check = (repair: boolean) => collect(checkDatabases(peer.repository, peer.databases, { repair }))
    expect(await check(false)).toEqual([])
    await remove(peer.repository, (key) => kind === 'all' || /^db\/(?:\w{20}\/|\w{3}_)(.)/.exec(key)?.[1] === kind)
    expect(await check(false)).toMatchObject([{ address, rebuilt: false }])
    expect(await check(true)).toMatchObject([{ address, rebuilt: true }])
    expect([await check(false), await (await peer.open(keyvalue, address)).all()]).toEqual([[], all])
  })

  test('a damaged block is never read as data, and a rebuild fetches it again', async () => {
    const [{ peer, address, all }, healthy] = [await filled(), await filled()]
    const { blocks } = peer.repository
    const cid = hashToCid(all[0]!.hash)
    const bytes = new Uint8Array(await blocks.get(cid))
    bytes[bytes.length - 100]! ^= 1
    await blocks.delete(cid)
    await blocks.put(cid, bytes)
    const get = (cid: CID) => blocks.get(cid).catch(() => healthy.peer.repository.blocks.get(cid))
    const db = await (
      await testPeer('alice', { repository: peer.repository, session: () => ({ get, close() {} }) })
    ).open(keyvalue, address)
    await expect(db.get('b')).rejects.toThrow(`the block ${all[0]!.hash} is damaged`)
    await db.rebuild()
    expect(await db.all()).toEqual(all)
  })

  test.each(['rebuild', 'drop'] as const)(
    'a %s that stops at any commit is finished by the next open',
    async (work) => {
      for (let allowed = 0, stopped = true; stopped; allowed++) {
        const { peer, address, all } = await filled()
        const db = await peer.open(keyvalue, address)
        const { commit } = peer.repository
        let left = allowed
        const spy = vi
          .spyOn(peer.repository, 'commit')
          .mockImplementation((...args) => (left-- > 0 ? commit(...args) : Promise.reject(new Error('crash'))))
        stopped = await db[work]().then(
          () => false,
          () => true,
        )
        spy.mockRestore()
        const again = await (await testPeer('alice', { repository: peer.repository })).open(keyvalue, address)
        expect(await again.all()).toEqual(work === 'drop' && allowed > 0 ? [] : all)
      }
    },
  )
})
