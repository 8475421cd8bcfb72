// A folder on exFAT, which folds case, has no modes and forbids names as Windows does.
import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { listing, replicas } from '../../packages/apps/drive/test/drives.ts'
import { exchange, user } from '../../packages/apps/drive/test/folders.ts'
import { debianProgram } from '../peers/debian.ts'
import { temporaryDirectory } from '../testing/temporary.ts'

function exfat(): string {
  const [image, mountPoint] = [join(temporaryDirectory(), 'image'), temporaryDirectory()]
  fs.writeFileSync(image, '')
  fs.truncateSync(image, 16 << 20)
  execFileSync(debianProgram('mkfs.exfat', 'exfatprogs'), [image], { stdio: 'pipe' })
  const device = execFileSync('losetup', ['--find', '--show', image], { encoding: 'utf8' }).trim()
  onTestFinished(() => void execFileSync('losetup', ['--detach', device]))
  execFileSync(debianProgram('mount.exfat-fuse', 'exfat-fuse'), [device, mountPoint], { stdio: 'ignore' })
  onTestFinished(() => void execFileSync('umount', ['--lazy', mountPoint]))
  return mountPoint
}

const canMount = process.getuid?.() === 0 && ['/dev/fuse', '/dev/loop-control'].every(fs.existsSync)

test.skipIf(!canMount)('names that a disk folds or forbids overwrite nothing, and are deleted nowhere', async () => {
  const [first, second] = await replicas(2)
  const [linux, card] = [user(first), user(second, join(exfat(), 'folder'))]
  const files = {
    '/README': 'upper',
    '/readme': 'lower',
    '/Docs/a': 'a',
    '/docs/b': 'b',
    '/a:b': 'colon',
    '/é': 'one form',
    '/e\u0301': 'other form',
    '/run': 'script',
  }
  for (const [path, text] of Object.entries(files)) linux.write(path, text)
  fs.chmodSync(`${linux.root}/run`, 0o750)
  for (const each of [linux, card]) await each.push({ metadata: true })
  for (let round = 0; round < 3; round++) await exchange(linux, card)

  const whole = { ...files, '/Docs': null, '/docs': null }
  expect([linux.files(), await listing(card.drive)]).toEqual([whole, whole])
  expect(whole).toMatchObject(card.files())
  expect((await card.pull()).filter((line) => line.includes('failed')).length).toBeGreaterThanOrEqual(3)
  expect(fs.statSync(`${linux.root}/run`).mode & 0o777).toBe(0o750)

  // Once the twin has another name, it arrives.
  const absent = '/README' in card.files() ? '/readme' : '/README'
  fs.renameSync(linux.root + absent, `${linux.root}/moved`)
  fs.renameSync(`${linux.root}/run`, `${linux.root}/RUN`)
  for (let round = 0; round < 2; round++) await exchange(linux, card)
  expect(card.files()).toMatchObject({ '/moved': files[absent], '/RUN': 'script' })
  expect(Object.values(linux.files()).sort()).toEqual(Object.values(whole).sort())
})
