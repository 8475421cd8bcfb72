import * as fs from 'node:fs'
import { type FolderEvent, pullFolder } from '@hashloom/drive/node'
import { expect, test } from 'vitest'
import { listing } from './drives.ts'
import { exchange, type User, users } from './folders.ts'

/** Other systems' disks refuse such names themselves. */
const onLinux = test.runIf(process.platform === 'linux')
const latin1 = ({ root }: User, path: string) => Buffer.concat([Buffer.from(root), Buffer.from(path, 'latin1')])

onLinux('a name that is not UTF-8 is refused, also beside the name that U+FFFD would make of it', async () => {
  const [a] = await users({ '/caf\ufffd': 'real' })
  fs.writeFileSync(latin1(a, '/café'), 'other')
  const events: FolderEvent[] = []
  await a.push({ onEvent: (event) => events.push(event) })
  expect(events).toMatchObject([{ kind: 'failed', error: { message: 'the name "caf\\xe9" is not UTF-8; rename it' } }])
  expect(await listing(a.drive)).toEqual({ '/caf\ufffd': 'real' })
})

onLinux('a rename to such a name is no removal, while other removals go on', async () => {
  const [a, b] = await users({ '/file': '1', '/d/sub/inner': '2', '/removed': '3', '/kept': '4' })
  fs.renameSync(`${a.root}/file`, latin1(a, '/é'))
  fs.renameSync(`${a.root}/d`, latin1(a, '/è'))
  a.rm('/removed')
  await exchange(a, b)
  expect(Object.values(b.files()).sort()).toEqual(['1', '2', '4', null, null])
  fs.renameSync(latin1(a, '/é'), `${a.root}/é`)
  fs.renameSync(latin1(a, '/è'), `${a.root}/è`)
  await exchange(a, b)
  expect(b.files()).toEqual({ '/é': '1', '/è': null, '/è/sub': null, '/è/sub/inner': '2', '/kept': '4' })
})

onLinux('a link whose target is not UTF-8 is refused, and neither side loses what it had', async () => {
  const [a, b] = await users({ '/link': 'a file at first' })
  a.rm('/link')
  fs.symlinkSync(Buffer.from('café', 'latin1'), `${a.root}/link`)
  expect([await a.push(), await listing(a.drive)]).toEqual([['push failed link'], { '/link': 'a file at first' }])
  b.write('/link', 'edited')
  await exchange(a, b)
  expect(fs.readlinkSync(`${a.root}/link`, 'latin1')).toBe('café')
})

onLinux('a folder whose own path is not UTF-8 is refused, and gets no twin', async () => {
  const [a] = await users({ '/f': '1' })
  fs.mkdirSync(latin1(a, '/é'))
  fs.symlinkSync(latin1(a, '/é'), `${a.root}/way`)
  for (const path of ['way/new', 'half\ud800'])
    await expect(pullFolder(a.drive, `${a.root}/${path}`, { repository: a.repository })).rejects.toThrow(/is not UTF-8/)
  expect(fs.readdirSync(a.root, 'latin1').sort()).toEqual(['f', 'way', 'é'])
})

test('names and targets that are text arrive unchanged, however odd', async () => {
  const [a, b] = await users({ '/\ufeffmark': '1', '/\ufffd': '2', '/😀': '3' })
  fs.symlinkSync('\ufeff\ufffd', `${a.root}/link`)
  await exchange(a, b)
  expect([b.files(), await b.push(), await a.pull(), await a.push()]).toEqual([a.files(), [], [], []])
})

test.each(['\ud83d', '\udce9'])('half a surrogate pair is refused in every path and target', async (half) => {
  const [{ drive }] = await users({ '/\ufffd': 'kept' })
  const leaf = await drive.stat('/\ufffd')
  for (const call of [
    () => drive.write(half, 'x'),
    () => drive.mkdir(`/a/${half}`),
    () => drive.mv('/\ufffd', half),
    () => drive.rm(half, { force: true }),
    () => drive.stat(half),
    () => drive.symlink('/link', half),
    () => drive.batch([{ op: 'update', path: '/link', from: undefined, to: { ...leaf, target: half } }]),
  ])
    await expect(call()).rejects.toThrow(/surrogate pair/)
  expect(await listing(drive)).toEqual({ '/\ufffd': 'kept' })
})
