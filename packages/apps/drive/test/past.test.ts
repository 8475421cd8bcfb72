import { join } from 'node:path'
import { checkOutFolder } from '@hashloom/drive/node'
import { collectGarbage } from '@hashloom/pins'
import { expect, onTestFinished, test, vi } from 'vitest'
import { collect, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { conflicts, heal, listing, type Replica, replicas } from './drives.ts'
import { onDisk } from './folders.ts'

const DAY = 86_400_000
const day = (number: number) => new Date(Date.UTC(2026, 0, number))

/** One change a day, from the first of the month to the fourth. */
async function lived() {
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => void vi.useRealTimers())
  const [a, b] = await replicas(2)
  const days = [
    () => a.drive.write('/docs/plan', 'one'),
    () =>
      a.drive.batch([
        { op: 'write', path: '/docs/plan', content: 'two' },
        { op: 'write', path: '/docs/old', content: 'old' },
        { op: 'write', path: '/top', content: 'top' },
      ]),
    () =>
      a.drive.batch([
        { op: 'rm', path: '/docs/old' },
        { op: 'write', path: '/docs/new', content: 'new' },
      ]),
    () => a.drive.write('/docs/plan', 'three'),
  ]
  for (const [index, change] of days.entries()) {
    vi.setSystemTime(day(index + 1))
    await change()
  }
  vi.setSystemTime(day(5))
  return [a, b] as const
}

async function readable({ drive, repository }: Replica, path: string) {
  await collect(collectGarbage(repository))
  const texts: string[] = []
  for await (const version of drive.history(path)) {
    if (version.cid && (await repository.blocks.has(version.cid))) texts.push(await collectText(drive.read(version)))
  }
  return texts
}

test('the history of a directory has each change in it, with its time', async () => {
  const [{ drive }] = await lived()
  const files = (await collect(drive.history('/docs', { recursive: true }))).filter(({ type }) => type !== 'directory')
  expect(files.map(({ path, type, time }) => `${new Date(time!).getUTCDate()} ${type} ${path}`).sort()).toEqual([
    '1 file /docs/plan',
    '2 file /docs/old',
    '2 file /docs/plan',
    '3 file /docs/new',
    '3 removed /docs/old',
    '4 file /docs/plan',
  ])
})

test('a file and a directory are restored by a new change, which can itself be undone', async () => {
  const [a, b] = await lived()
  const now = await listing(a.drive)
  await a.drive.restore('/docs/plan', { back: 2 })
  expect(await listing(a.drive)).toEqual({ ...now, '/docs/plan': 'one' })
  await a.drive.restore('/docs', { before: day(3) })
  await heal(a, b)
  expect(await listing(b.drive)).toEqual({ '/docs': null, '/docs/old': 'old', '/docs/plan': 'two', '/top': 'top' })
  await b.drive.restore('/docs', { back: 2 })
  expect([await listing(b.drive), await conflicts(b.drive)]).toEqual([now, {}])
})

test('a moment that the path does not have changes nothing', async () => {
  const [{ drive }] = await lived()
  const heads = await drive.heads()
  for (const moment of [{ back: 3 }, { before: day(1) }, { version: 'zdpuNone' }]) {
    await expect(drive.restore('/docs/plan', moment)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  }
  await expect(drive.restore('/docs/plan', {})).rejects.toMatchObject({ code: 'ERR_INVALID' })
  expect(await drive.heads()).toEqual(heads)
})

test('two moments are compared, and one is checked out into a new folder only', async () => {
  const [{ drive }] = await lived()
  const found = await drive.diff('/', { before: day(3) })
  expect(found.map(({ path, from, to }) => [path, from?.type, to?.type])).toEqual([
    ['/docs/new', undefined, 'file'],
    ['/docs/old', 'file', undefined],
    ['/docs/plan', 'file', 'file'],
  ])
  const folder = join(temporaryDirectory(), 'past')
  await checkOutFolder(drive, folder, { before: day(2) })
  expect(onDisk(folder)).toEqual({ '/docs': null, '/docs/plan': 'one' })
  await expect(checkOutFolder(drive, folder, { before: day(3) })).rejects.toMatchObject({ code: 'ERR_EXISTS' })
})

test('pruning frees versions by count and by the age of what replaced them', async () => {
  const [a] = await lived()
  await a.drive.prune({ olderThan: 2.5 * DAY })
  expect([await readable(a, '/docs/plan'), await readable(a, '/docs/old')]).toEqual([['three', 'two'], ['old']])
  await a.drive.prune({ keep: 0 })
  expect([await readable(a, '/docs/plan'), await readable(a, '/docs/old')]).toEqual([['three'], []])
  await expect(a.drive.restore('/docs/plan', { back: 1 })).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  expect((await listing(a.drive))['/docs/plan']).toBe('three')
})

test('pruning spares a version in conflict, content that another path has, and content that comes back', async () => {
  const [a, b] = await lived()
  await heal(a, b)
  await a.drive.write('/docs/plan', 'mine')
  await b.drive.write('/docs/plan', 'yours')
  await a.drive.write('/copy', 'one')
  await heal(a, b)
  await a.drive.fetch()
  await a.drive.prune({ keep: 0 })
  expect((await readable(a, '/docs/plan')).sort()).toEqual(['mine', 'one', 'yours'])
  await a.drive.write('/again', 'two')
  expect(await readable(a, '/again')).toEqual(['two'])
})
