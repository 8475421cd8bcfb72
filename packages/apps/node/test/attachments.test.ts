import { inScope } from '@hashloom/scopes'
import { expect, onTestFinished, test, vi } from 'vitest'
import { storedCids, temporaryNode } from '../../../../tools/testing/private.ts'
import { seededBytes } from '../../../../tools/testing/random.ts'
import { collectBytes, collectText } from '../../../../tools/testing/streams.ts'
import { temporaryDirectory } from '../../../../tools/testing/temporary.ts'

const CONTENT = Buffer.from(seededBytes(600_000))

test('an attachment outlasts collection before and after it is in a record, and goes with its database', async () => {
  const node = await temporaryNode()
  const db = await node.keyvalue('team', { access: 'members' })
  const file = await db.attachments.add(CONTENT)
  await node.gc()
  await db.put('scan', { title: 'x', files: [file] })
  await db.attachments.add('never used')
  await node.gc()
  expect(CONTENT.equals(await collectBytes(db.attachments.read((await db.get('scan')).files[0])))).toBe(true)

  await db.drop()
  await expect(db.attachments.add('late')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  await node.gc()
  expect(await storedCids(node)).toEqual([])
})

test('a large one on disk reads back whole, also by two readers at once, though buffers are used again', async () => {
  const db = await (await temporaryNode({ directory: temporaryDirectory() })).keyvalue('team', { access: 'members' })
  const content = Buffer.from(seededBytes(24 << 20))
  const file = await db.attachments.add(content)
  const copies = await Promise.all([0, 1].map(() => collectBytes(db.attachments.read(file))))
  expect(copies.map((copy) => content.equals(copy))).toEqual([true, true])
})

test('one that no record has taken up is collected after a week, with its scope', async () => {
  const node = await temporaryNode()
  const db = await node.eventlog('team', { access: 'members' })
  const [used, unused] = [await db.attachments.add('used'), await db.attachments.add('unused')]
  await db.add(used)
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 8 * 86_400_000 })
  onTestFinished(() => void vi.useRealTimers())
  expect(await node.gc()).toEqual({ removed: 1 })
  expect(await collectText(db.attachments.read(used))).toBe('used')
  expect(await node.blocks.public.has(used.cid)).toBe(false)
  expect(
    await node.repository.datastore.get(`scope/${Buffer.from(unused.cid.multihash.bytes).toString('hex')}`),
  ).toBeUndefined()
})

test('the export of a private database is not taken as a plain CAR', async () => {
  const [node, other] = [await temporaryNode(), await temporaryNode()]
  const db = await node.keyvalue('team', { access: 'members' })
  await db.put('file', await db.attachments.add(seededBytes(9_000_000)))
  await expect(other.dag.import(node.databases.export(db.address))).rejects.toThrow('holds a private database')
  expect(await storedCids(other)).toEqual([])
  const open = await node.keyvalue('open', { access: 'members', public: true })
  expect((await other.dag.import(node.databases.export(open.address))).blocks).toBeGreaterThanOrEqual(2)
})

test('content that a team has sent first is public once the user adds it', async () => {
  const node = await temporaryNode()
  const { cid } = await node.add('a page', { onlyHash: true, cidVersion: 1 })
  await inScope(node.repository, 'team').blocks.put(cid, new TextEncoder().encode('a page'))
  expect(await node.blocks.public.has(cid)).toBe(false)
  await node.add('a page', { cidVersion: 1 })
  expect(await node.blocks.public.has(cid)).toBe(true)
})

test('another database on the same node cannot read or export it, even with its key', async () => {
  const node = await temporaryNode()
  const [red, blue] = [
    await node.keyvalue('red', { access: 'members' }),
    await node.keyvalue('blue', { access: 'members' }),
  ]
  const open = await node.keyvalue('open')
  const file = await red.attachments.add('for red')
  await expect(collectText(blue.attachments.read(file))).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  for (const db of [blue, open]) {
    await db.put('stolen', file)
    await expect(collectBytes(node.databases.export(db.address))).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  }
  await expect(collectText(red.attachments.read(file.cid))).rejects.toThrow('{ cid, key, size }')
})
