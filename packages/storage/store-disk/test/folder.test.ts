import fs from 'node:fs'
import { join } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'
import { afterEach, expect, test, vi } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'

afterEach(() => vi.restoreAllMocks())

test.runIf(process.platform === 'linux').each([
  ['nfs4', true],
  ['cifs', true],
  ['fuse.sshfs', true],
  ['fuse.gocryptfs', false],
])('a folder on %s is refused: %s', async (type, refused) => {
  const parent = temporaryDirectory()
  const { readFileSync, statfsSync } = fs
  vi.spyOn(fs, 'statfsSync').mockImplementation((path) => ({ ...statfsSync(path), type: 0 }))
  vi.spyOn(fs, 'readFileSync').mockImplementation((path, ...rest) => {
    const content = readFileSync(path, ...rest)
    return path === '/proc/self/mountinfo' ? content.replace(/ - \S+/g, ` - ${type}`) : content
  })
  const opening = openDiskRepository(join(parent, 'new', 'repository'))
  if (!refused) return (await opening).close()
  await expect(opening).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED', message: expect.stringContaining(type) })
  expect(fs.readdirSync(parent)).toEqual([])
})

test('a path that stands for bytes which are not UTF-8 is refused, and no folder is made', async () => {
  const parent = temporaryDirectory()
  for (const name of ['caf\ufffd', 'caf\udce9']) {
    await expect(openDiskRepository(join(parent, name, 'repository'))).rejects.toMatchObject({ code: 'ERR_INVALID' })
  }
  expect(fs.readdirSync(parent)).toEqual([])
})
