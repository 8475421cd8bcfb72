import { randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { type FolderDrive, pullFolder } from '@hashloom/drive/node'
import { expect, test } from 'vitest'
import { heal, listing, replicas } from './drives.ts'
import { type User, user, users } from './folders.ts'

const temporaries = ({ root }: User) => fs.readdirSync(root).filter((name) => name.endsWith('.tmp'))

/** A pull of `/slow` that stays in the middle of the file until `go` is called. */
async function slowPull(who: User) {
  await who.drive.write('/slow', 'content')
  let go!: () => void
  const gate = new Promise<void>((resolve) => (go = resolve))
  const drive: FolderDrive = {
    ...who.drive,
    async *read(file, options) {
      await gate
      yield* who.drive.read(file, options)
    },
  }
  const done = pullFolder(drive, who.root, { repository: who.repository })
  await expect.poll(() => temporaries(who), { timeout: 60_000 }).toHaveLength(1)
  return { go, done }
}

test('a temporary file that was left goes with the next push, and does not bring its directory back', async () => {
  const [a, b] = await users({ '/keep': '1' })
  a.write('/video/big', 'content')
  await a.push()
  b.write(`/video/.hashloom-${randomUUID()}.tmp`, 'cont')
  a.rm('/video')
  await a.push()
  await heal(a, b)
  expect([await b.push(), b.files()]).toEqual([[], { '/keep': '1', '/video': null }])
  await b.pull()
  expect([b.files(), await listing(b.drive)]).toEqual([{ '/keep': '1' }, { '/keep': '1' }])
})

test('one that is being written is left alone, even by another repository that shares the folder', async () => {
  const [a] = await users()
  const { go, done } = await slowPull(a)
  const before = temporaries(a)
  const other = user((await replicas(1))[0], a.root)
  expect([await other.push(), await other.pull(), temporaries(a)]).toEqual([[], [], before])
  go()
  await done
  expect(a.files()).toEqual({ '/slow': 'content' })
})

test('two pulls of one folder at once make no conflict', async () => {
  const [a] = await users()
  const { go, done } = await slowPull(a)
  expect(await a.pull()).toEqual(['pull added slow'])
  go()
  await done
  expect([a.files(), await a.push()]).toEqual([{ '/slow': 'content' }, []])
})

test('a pull whose temporary file was taken away writes it again', async () => {
  const [a] = await users()
  const { go, done } = await slowPull(a)
  a.rm(`/${temporaries(a)[0]}`)
  go()
  await done
  expect(a.files()).toEqual({ '/slow': 'content' })
})
