import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { schemaOf } from '../../packages/db/collection/test/peers.ts'
import { nodes, until } from '../../packages/db/members/test/nodes.ts'

test('a member who joins after a compaction has the records, their attachments and live queries, and sees an erasure', async () => {
  const { start } = nodes()
  const ann = await start('ann')
  const db = await ann.collection('team', { access: 'members' })
  const file = await db.attachments.add(new TextEncoder().encode('a trace'))
  await db.putMany([
    { _id: 'a', n: 0 },
    { _id: 'b', n: 0, secret: 'hush' },
  ])
  await db.patch('a', { add: { files: [file] } })
  for (let n = 0; n < 5; n++) await db.patch('a', { inc: { n: 1 }, set: { title: `title ${n}` } })
  await db.compact()
  await db.patch('a', { inc: { n: 1 } })
  await ann.gc()

  const seen = []
  const history = async () => {
    for await (const { value } of db.history('a')) seen.push(value.n)
  }
  await expect(history()).rejects.toMatchObject({ code: 'ERR_COMPACTED' })
  expect(seen).toEqual([6, 5])

  const validate = schemaOf(({ n }) => n < 0 && 'it is negative')
  const migrate = (record) => ({ ...record, upgraded: true })
  const theirs = await (await start('bob')).join(await db.members.invite(), {
    indexes: { n: 'n' },
    validate,
    version: 1,
    migrate,
  })
  const live = theirs.live('n')
  live.subscribe(() => {})
  await until(() => expect(live.getSnapshot()?.map(({ value }) => value.n)).toEqual([0, 6]))
  const { files, title } = await theirs.get('a')
  expect([String(Buffer.concat(await collect(theirs.attachments.read(files[0])))), title]).toEqual([
    'a trace',
    'title 4',
  ])

  expect((await theirs.get('b')).upgraded).toBe(true)
  const reported = new Promise((resolve) => theirs.events.on('error', resolve))
  await db.patch('b', { set: { n: -1 } })
  expect(String(await reported)).toContain('it is negative')

  const [, kept] = live.getSnapshot()
  await db.erase('b')
  await until(async () => expect((await theirs.compaction()).snapshots).toEqual((await db.compaction()).snapshots))
  await until(() => expect(live.getSnapshot()).toHaveLength(1))
  expect(live.getSnapshot()[0]).toBe(kept)
})

test('a copy has the merged records, and none of the values that were overwritten', async () => {
  const node = await createNode()
  onTestFinished(() => node.close())
  const db = await node.collection('old')
  await db.putMany([{ _id: 'a', title: 'draft', n: 1 }, { _id: 'b' }])
  await db.transact((tx) => [tx.patch('a', { set: { title: 'final' }, inc: { n: 1 } }), tx.del('b')])
  const copy = await node.databases.copy(db.address, 'new', { access: 'members' })
  await copy.patch('a', { inc: { n: 1 } })
  expect(await copy.all()).toMatchObject([{ value: { title: 'final', n: 3 } }])
  expect((await collect(copy.history('a'))).map(({ value }) => value.title)).toEqual(['final', 'final'])
})
