import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pullFolder, pushFolder } from '@hashloom/drive/node'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { nodes, until } from '../../packages/db/members/test/nodes.ts'

const droppedAt = (db, dropped: number) => until(async () => expect((await db.compaction()).dropped).toBe(dropped))
const textOf = async (db, file) => Buffer.concat(await collect(db.attachments.read(file))).toString()

test('a joiner starts from the seal, whoever it meets, unless it asks for all history', async () => {
  const { start, founded } = nodes()
  const ann = await founded()
  const [first] = await ann.db.putMany([1, 2, 3].map((n) => ['a', n]))
  const enter = async (name: string, by, terms, options = {}) => {
    const node = await start(name)
    return { node, db: await node.join(await by.db.members.invite(terms), options) }
  }
  const full = await enter('full', ann, { role: 'admin' }, { history: 'all' })
  const ben = await enter('ben', ann, { role: 'admin' })
  const { root } = await ann.db.compact()
  await droppedAt(ben.db, 4)
  await until(async () =>
    expect([await full.db.heads(), (await full.db.compaction()).reason]).toEqual([await ann.db.heads(), undefined]),
  )
  await ann.node.close()

  // Neither of these knows its inviter to be a member before it has the seal.
  await full.db.sync.stop()
  const cat = await enter('cat', ben, { role: 'writer' })
  await Promise.all([ben.node.close(), cat.db.sync.stop(), full.db.sync.start()])
  const dan = await enter('dan', full, { role: 'writer' })
  for (const { db } of [cat, dan]) {
    expect([await db.get('a'), (await db.snapshot()).root, await db.log.block(first)]).toEqual([3, root, undefined])
  }
  await dan.db.put('b', 1)
  await until(async () => expect(await full.db.get('b')).toBe(1))
  await dan.node.close()
  const eve = await enter('eve', full, { role: 'reader' }, { history: 'all' })
  expect((await collect(eve.db.history('a'))).map(({ value }) => value)).toEqual([3, 2, 1])
})

test('members who replicate follow a seal, and one who was away loses nothing and revives nothing', async () => {
  const { founded, enter } = nodes()
  const ann = await founded()
  const ben = await enter('ben', ann.db, { role: 'writer' })
  await ben.db.sync.stop()
  await ben.db.putMany([
    ['greeting', 'stale'],
    ['mine', 1],
  ])
  await ann.db.putMany([
    ['greeting', 'hi'],
    ['hers', 1],
  ])
  await ann.db.del('greeting')
  const { cid } = await ann.db.compact()
  await ben.db.sync.start()
  await ben.db.synced({ mutual: true })
  for (const { db } of [ann, ben]) expect((await db.all()).map(({ key }) => key).sort()).toEqual(['hers', 'mine'])
  const view = await ben.node.databases.view(cid)
  expect((await collect(view.iterator())).map(({ key }) => key)).toEqual(['hers'])
  await view.close()

  const { cid: his } = await ben.db.snapshot()
  await expect(ann.node.databases.view(his, { blocks: ben.node.blocks })).rejects.toMatchObject({ code: 'ERR_DENIED' })
  await ann.db.members.setRole(ben.node.identity.id, 'owner')
  expect(await (await ann.node.databases.view(his, { blocks: ben.node.blocks })).get('mine')).toBe(1)
})

test('a superseded attachment outlives a seal by its grace period, and an erased one does not', async () => {
  const { db, node } = await nodes().founded()
  const [old, now, erased, shared] = await Promise.all(
    ['old', 'now', 'erased', 'shared'].map((text) => db.attachments.add(text)),
  )
  await db.putMany([
    ['a', old],
    ['a', now],
    ['b', [erased, shared]],
    ['b', 'no more'],
    ['c', shared],
  ])
  const here = () => Promise.all([old, now, erased, shared].map(({ cid }) => node.blocks.has(cid)))
  await db.compact()
  await node.gc()
  expect(await here()).toEqual([true, true, true, true])
  await db.erase('b')
  expect(await here()).toEqual([true, true, false, true])
  await db.compact({ grace: 0 })
  expect([await here(), await textOf(db, await db.get('a'))]).toEqual([[false, true, false, true], 'now'])
})

test('a late transaction on an erased record counts for its other records, also after the next seal', async () => {
  const { start, enter } = nodes()
  const db = await (await start('ann')).collection('issues', { access: 'members' })
  await db.putMany([
    { _id: 'a', n: 1 },
    { _id: 'b', n: 1 },
  ])
  const ben = await enter('ben', db, { role: 'writer' })
  await ben.db.sync.stop()
  await ben.db.transact(async (tx) => {
    for (const key of ['a', 'b']) tx.patch(key, { inc: { n: 1 } })
  })
  await db.erase('a')
  await ben.db.sync.start()
  for (const each of [db, ben.db]) {
    await until(async () => expect(await each.compaction()).toMatchObject({ dropped: 3, erasure: { complete: true } }))
    expect([await each.get('a'), await each.get('b')]).toEqual([undefined, { _id: 'b', n: 2 }])
  }
})

test('a folder that was away follows what a compacted drive has replaced, removed and erased', async () => {
  const { start, enter } = nodes()
  const ann = await start('ann')
  const drive = await ann.drive('files', { access: 'members' })
  for (const name of ['kept', 'replaced', 'removed', 'erased/file']) await drive.write(`/${name}`, 'first')
  await drive.mkdir('/empty')
  const ben = await enter('ben', drive, { role: 'writer' })
  const folder = join(temporaryDirectory(), 'folder')
  mkdirSync(folder)
  const options = { repository: ben.node.repository }
  await pullFolder(ben.db, folder, options)
  await ben.db.sync.stop()
  writeFileSync(join(folder, 'mine'), 'first')
  await pushFolder(ben.db, folder, options)

  await drive.write('/replaced', 'second')
  for (const path of ['/removed', '/empty']) await drive.rm(path)
  await drive.erase('/erased')
  await ben.db.sync.start()
  await ben.db.synced({ mutual: true })
  await pullFolder(ben.db, folder, options)
  expect([readdirSync(folder).sort(), readFileSync(join(folder, 'replaced'), 'utf8')]).toEqual([
    ['kept', 'mine', 'replaced'],
    'second',
  ])
  await pushFolder(ben.db, folder, options)
  expect([await ben.db.root(), await drive.conflicts()]).toEqual([await drive.root(), []])
  await expect(collect(drive.history('/replaced'))).rejects.toMatchObject({ code: 'ERR_COMPACTED' })
})
