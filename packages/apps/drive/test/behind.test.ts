import * as fs from 'node:fs'
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { pullFolder } from '@hashloom/drive/node'
import { describe, expect, test } from 'vitest'
import { blocksOf, send } from '#testing/databases.ts'
import { collect, collectText } from '#testing/streams.ts'
import { conflicts, heal, listing } from './drives.ts'
import { exchange, type User, user, users } from './folders.ts'

const restored = async (who: User, blocks: readonly Uint8Array[] = []) => user(await who.restore(blocks), who.root)

/** Takes out of a folder's memory all that the first release did not write. */
async function asFirstRelease({ repository: { datastore } }: User) {
  const changes = (await collect(datastore.range({ prefix: 'drive/folder/' }))).map(({ key, value }) => {
    const members = Object.entries(decodeValue(value) as object)
    const old = members.filter(([name]) => ['address', 'identity', 'content', 'stamp', 'copyOf'].includes(name))
    return { key, value: encodeValue(Object.fromEntries(old)) }
  })
  await datastore.commit({ changes })
}

describe.each([
  ['this release', async () => {}],
  ['the first release', asFirstRelease],
])('with a memory that %s wrote', (_, age) => {
  test('a drive that was dropped removes nothing, and a push fills it again', async () => {
    const [a, b] = await users({ '/x': '1', '/d/y': '2' })
    fs.mkdirSync(`${a.root}/empty`)
    await exchange(a, b)
    const files = a.files()
    for (const before of [a, b]) {
      await age(before)
      const who = await restored(before)
      const behind: number[] = []
      expect(await who.status()).toEqual(['d/', 'd/y', 'empty/', 'x'].map((path) => `push added ${path}`))
      expect([await who.pull({ onBehind: (count) => behind.push(count) }), behind]).toEqual([[], [2]])
      await who.push()
      expect([who.files(), await listing(who.drive), await who.status()]).toEqual([files, files, []])
    }
  })

  test('a drive from a backup takes no file back to an older version', async () => {
    const [before] = await users({ '/same': '1', '/edited': 'old' })
    const backup = await blocksOf(before.drive)
    before.write('/edited', 'new')
    before.write('/added', 'only copy')
    await before.push()
    await age(before)
    const a = await restored(before, backup)
    await a.pull()
    const files = { '/same': '1', '/edited': 'new', '/added': 'only copy' }
    expect(a.files()).toMatchObject(files)
    await a.push()
    expect(await listing(a.drive)).toEqual(files)
  })

  test('a drive that is partly synced waits, and then the removals of its entries are obeyed', async () => {
    const [a, before] = await users({ '/first': '1' })
    const part = await blocksOf(a.drive)
    a.write('/d/second', '2')
    await exchange(a, before)
    await age(before)
    a.rm('/d')
    await a.push()
    const b = await restored(before, part)
    expect([await b.pull(), b.files()['/d/second']]).toEqual([[], '2'])
    await send(a.drive, b.drive)
    expect([await b.pull(), await b.push()]).toEqual([['pull removed d/second', 'pull removed d/'], []])
  })

  test('removals and changes arrive as ever', async () => {
    const [a, b] = await users({ '/d/e/x': '1', '/y': '2' })
    fs.mkdirSync(`${a.root}/empty`)
    await exchange(a, b)
    await age(b)
    for (const path of ['/d', '/empty']) a.rm(path)
    a.write('/y', '3')
    await exchange(a, b)
    expect([b.files(), await b.push()]).toEqual([{ '/y': '3' }, []])
  })
})

test('a push replaces the versions of a backup that the folder has had, with no conflict', async () => {
  const [before] = await users({ '/f': 'one' })
  const backup = await blocksOf(before.drive)
  for (const text of ['two', 'three']) {
    before.write('/f', text)
    await before.push()
  }
  const a = await restored(before, backup)
  expect([await a.pull(), await a.push(), await a.pull()]).toEqual([[], ['push changed f'], []])
  expect([a.files(), await conflicts(a.drive)]).toEqual([{ '/f': 'three' }, {}])
})

test('the removal of an earlier file does not take one that was made again with the same content', async () => {
  const [before] = await users({ '/f': 'same', '/other': '1' })
  before.rm('/f')
  await before.push()
  const backup = await blocksOf(before.drive)
  before.write('/f', 'same')
  await before.push()
  const a = await restored(before, backup)
  expect([await a.pull(), await a.push()]).toEqual([[], ['push added f']])
})

test('a drive that was made again and has other content at a path gives a conflict', async () => {
  const [before] = await users({ '/f': 'mine' })
  const a = await restored(before)
  await a.drive.write('/f', 'theirs')
  await a.pull()
  expect(a.files()).toEqual({ '/f': 'mine', '/f~': 'theirs' })
})

test('the copy of a conflicting version stays when the drive has lost that version, and is pushed as a file', async () => {
  const [a, b] = await users({ '/f': 'base' })
  a.write('/f', 'from a')
  b.write('/f', 'from b')
  await exchange(a, b)
  const again = await restored(a)
  await again.pull()
  await again.push()
  for (const files of [again.files(), await listing(again.drive)])
    expect(Object.values(files).sort()).toEqual(['from a', 'from b'])
})

test('a view of earlier heads does not take a folder back', async () => {
  const [a] = await users({ '/old': '1' })
  const past = { ...a.drive.at(await a.drive.heads()), address: a.drive.address }
  a.write('/new', '2')
  await a.push()
  await pullFolder(past, a.root, { repository: a.repository })
  expect(a.files()).toEqual({ '/old': '1', '/new': '2' })
})

test('content that only the folder has is stored by a push, and before a pull removes or replaces it', async () => {
  const [a, b] = await users({ '/removed': '1', '/replaced': '2', '/kept': '3' })
  for (const { cid } of await collect(a.drive.ls('/')))
    for (const who of [a, b]) await who.repository.blocks.delete(cid)
  await a.drive.rm('/removed')
  await a.drive.write('/replaced', 'new')
  await heal(a, b)
  await b.pull()
  const old = async (path: string) => collectText(b.drive.read((await collect(b.drive.history(path))).at(-1)!))
  expect([await old('/removed'), await old('/replaced')]).toEqual(['1', '2'])
  expect([await b.push(), await collectText(a.drive.read('/kept'))]).toEqual([[], '3'])
})

test('a revocation takes files out of every folder but that of their writer', async () => {
  const [owner, guest] = await users({ '/f': 'good' }, { access: 'capabilities' })
  await owner.drive.access.grant('write', guest.id)
  await heal(owner, guest)
  guest.write('/f', 'bad')
  guest.write('/d/own', 'only copy')
  await guest.push()
  await owner.drive.access.revoke('write', guest.id)
  // A second folder of the guest's, which took the files before the revocation arrived.
  const other = user(guest)
  await other.pull()
  await heal(owner, guest)
  for (const who of [other, guest]) await who.pull()
  expect(other.files()).toEqual({ '/f': 'good' })
  expect(guest.files()).toEqual({ '/f': 'bad', '/f~': 'good', '/d': null, '/d/own': 'only copy' })
})

test('a folder whose drive had a key is not pushed without one', async () => {
  const [a] = await users({ '/f': '1' })
  await a.push({ hasKey: true })
  await expect(a.push({ hasKey: false })).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  await a.push({ hasKey: false, reset: true })
  await a.push({ hasKey: false })
  await expect(a.push({ encrypt: true } as object)).rejects.toThrow(/would not encrypt/)
  await expect(a.drive.write('/f', 'secret', { password: 'p' } as object)).rejects.toThrow(/would not encrypt/)
})
