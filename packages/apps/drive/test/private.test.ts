import * as fs from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { found, storedCids, temporaryNode } from '../../../../tools/testing/private.ts'
import { seededBytes } from '../../../../tools/testing/random.ts'
import { collect, collectBytes, collectText } from '../../../../tools/testing/streams.ts'
import { temporaryDirectory } from '../../../../tools/testing/temporary.ts'
import { folderStatus, pullFolder, pushFolder } from '../src/node/index.ts'

const LARGE = Buffer.from(seededBytes(1_200_000))
const carry = (from, to, address) => to.databases.import(from.databases.export(address))

async function pair() {
  const [ann, ben] = [await temporaryNode(), await temporaryNode()]
  const hers = await ann.drive('team', { access: 'members' })
  await hers.members.add(await ben.identity.card(), { role: 'writer' })
  const his = await ben.drive(await carry(ann, ben, hers.address))
  const exchange = () => carry(ann, ben, hers.address).then(() => carry(ben, ann, hers.address))
  return { ann, ben, hers, his, exchange }
}

async function allBytes(node) {
  return Buffer.concat(await Promise.all((await storedCids(node)).map((cid) => node.blocks.get(cid))))
}

/** Leaves out the entries. */
const contentBlocks = async (node) =>
  (await Promise.all((await storedCids(node)).map((cid) => node.blocks.get(cid)))).filter(
    (bytes) => bytes[0] !== 0xa9 || bytes[1] !== 0x61,
  ).length

test('no block holds a name, a target, content or a plain CID, and the root is that of the plain tree', async () => {
  const { ann, ben, hers, his, exchange } = await pair()
  const entries = [
    { path: 'salaries/december.csv', content: LARGE },
    { path: 'salaries/link', target: '../somewhere-else' },
    { path: 'empty', content: '' },
  ]
  await hers.batch(entries.map((entry) => ({ op: entry.target ? 'symlink' : 'write', ...entry })))
  await exchange()
  await his.fetch()

  const plain = await collect(ann.addAll(entries, { wrapWithDirectory: true, onlyHash: true }))
  for (const drive of [hers, his, his.at(await his.heads())]) expect(await drive.root()).toEqual(plain.at(-1).cid)
  const file = await his.stat('salaries/december.csv')
  expect(file).toMatchObject({ cid: plain[0].cid, size: LARGE.length })
  await ben.gc()
  for (const named of [file.path, file, { cid: file.cid }]) {
    expect(
      LARGE.subarray(700_000, 700_100).equals(await collectBytes(his.read(named, { offset: 700_000, length: 100 }))),
    ).toBe(true)
  }
  expect(await collectText(his.read('empty'))).toBe('')
  const secrets = {
    name: 'salaries',
    target: 'somewhere-else',
    content: LARGE.subarray(9000, 9032),
    cid: file.cid.multihash.digest,
    key: file.encrypted.key,
  }
  for (const node of [ann, ben]) {
    expect(found(await allBytes(node), secrets)).toEqual([])
    for (const cid of await storedCids(node)) expect(await node.blocks.public.has(cid)).toBe(false)
  }
  expect(await ben.verify()).toMatchObject({ damage: [], indexes: [] })
})

test('the same content twice is no conflict, and is stored once by a writer who knows of it', async () => {
  const { ann, hers, his, exchange } = await pair()
  await Promise.all([
    hers.write('same', LARGE),
    his.write('same', LARGE),
    hers.write('other', 'a'),
    his.write('other', 'b'),
  ])
  await exchange()
  expect((await hers.conflicts()).map(({ path }) => path)).toEqual(['/other'])
  expect(await hers.root()).toEqual(await his.root())

  const before = await contentBlocks(ann)
  await hers.write('same', LARGE)
  await hers.write('copy', new Blob([LARGE]))
  await hers.mv('copy', 'moved')
  expect(await contentBlocks(ann)).toBe(before)
  await hers.write('streamed', [LARGE.subarray(0, 5), LARGE.subarray(5)])
  await ann.gc()
  expect(await contentBlocks(ann)).toBe(before)
  expect(LARGE.equals(await collectBytes(hers.read('streamed')))).toBe(true)
})

test('folders push and pull, and a file that is touched, moved or copied keeps its blocks', async () => {
  const { ann, ben, hers, his, exchange } = await pair()
  const [here, there] = [temporaryDirectory(), temporaryDirectory()]
  const push = () => pushFolder(hers, here, { repository: ann.repository })
  const pull = () => exchange().then(() => pullFolder(his, there, { repository: ben.repository }))
  fs.mkdirSync(join(here, 'plans'))
  fs.writeFileSync(join(here, 'plans/merger'), LARGE)
  fs.writeFileSync(join(here, 'note'), 'first secret note')
  fs.symlinkSync('plans/merger', join(here, 'link'))
  await push()
  await pull()
  expect(fs.readFileSync(join(there, 'link')).equals(LARGE)).toBe(true)
  expect(found(await allBytes(ann), { name: 'merger', note: 'first secret note' })).toEqual([])

  const [blocks, heads] = [await contentBlocks(ann), await hers.heads()]
  fs.utimesSync(join(here, 'plans/merger'), 1, 1)
  await push()
  expect(await hers.heads()).toEqual(heads)
  fs.copyFileSync(join(here, 'plans/merger'), join(here, 'copy'))
  fs.renameSync(join(here, 'note'), join(here, 'renamed'))
  await push()
  expect(await contentBlocks(ann)).toBe(blocks)

  fs.writeFileSync(join(here, 'renamed'), 'hers')
  fs.writeFileSync(join(there, 'renamed'), 'his')
  await push()
  await pushFolder(his, there, { repository: ben.repository })
  await pull()
  const texts = fs.readdirSync(there).filter((name) => name.startsWith('renamed'))
  expect(texts.map((name) => fs.readFileSync(join(there, name), 'utf8')).sort()).toEqual(['hers', 'his'])
  expect((await folderStatus(his, there, { repository: ben.repository })).map(({ kind }) => kind)).toEqual(['conflict'])
})

test('a push makes the blocks again of which the folder has the only copy', async () => {
  const node = await temporaryNode()
  const [drive, folder] = [await node.drive('own', { access: 'members' }), temporaryDirectory()]
  fs.writeFileSync(join(folder, 'only'), 'the last copy')
  await pushFolder(drive, folder, { repository: node.repository })
  await node.blocks.delete((await drive.stat('only')).encrypted.cid)
  await pushFolder(drive, folder, { repository: node.repository })
  expect(await collectText(drive.read('only'))).toBe('the last copy')
})

test('content is encrypted when it is copied into a private drive, and plain content is refused there', async () => {
  const node = await temporaryNode()
  const open = await node.drive('open')
  await open.batch([
    { op: 'write', path: 'a/b', content: 'text' },
    { op: 'mkdir', path: 'c' },
    { op: 'symlink', path: 'd', target: 'a' },
  ])
  const closed = await node.databases.copy(open.address, 'closed', { access: 'members' })
  const file = await closed.stat('a/b')
  expect(file.encrypted).toBeDefined()
  const reopened = await node.databases.copy(closed.address, 'reopened', { encryption: false })
  expect([await closed.root(), await reopened.root()]).toEqual([await open.root(), await open.root()])

  await expect(closed.batch([{ op: 'update', path: 'x', to: await open.stat('a/b') }])).rejects.toThrow(
    'must be encrypted',
  )
  await expect(open.batch([{ op: 'update', path: 'x', to: file }])).rejects.toThrow('not private')
})
