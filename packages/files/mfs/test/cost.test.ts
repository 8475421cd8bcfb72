import { buildDirectory } from '@hashloom/directory'
import { createProfile, importFile } from '@hashloom/importer'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes } from '#testing/streams.ts'
import { createMfs } from '../src/index.ts'
import { CREATE, counted, fileCid, patched, treeCid } from './support.ts'

const GIB = 2 ** 30

test('one byte changed in a 5 GiB file writes a leaf and the nodes above it', async () => {
  const { files, repository, during } = counted()
  await files.write('/big', '', CREATE)
  await files.truncate('/big', 5 * GIB)
  // From Kubo 0.40.1: `head -c 5368709120 /dev/zero | ipfs add -Qn`.
  expect(String((await files.stat('/big')).cid)).toBe('QmPFEywVfA5TNsbHkHSBnrBZGFt6Nj6ZHHnZM8mSWX2JKq')
  // Another process, which knows nothing of how the file was made.
  const fresh = createMfs(repository)
  const { written, read } = await during(() => fresh.write('/big', 'x', { offset: 3 * GIB + 5 }))
  expect(written).toBe(4)
  expect(read).toBeLessThan(20)
  expect([...(await collectBytes(files.read('/big', { offset: 3 * GIB + 4, length: 3 })))]).toEqual([0, 120, 0])
})

test('a second edit of a file reads only the blocks on its path and at its two ends', async () => {
  const { files, profile, during } = counted({ chunker: 'size-64', maxFileLinks: 8 })
  const content = seededBytes(64 * 4000)
  await files.write('/f', content, CREATE)
  await files.write('/f', 'a', { offset: 1000 })
  const { read, written } = await during(() => files.write('/f', 'b', { offset: 100_000 }))
  expect(written).toBe(6)
  expect(read).toBeLessThan(40)
  content.set([97], 1000)
  content.set([98], 100_000)
  expect((await files.stat('/f')).cid).toEqual(await fileCid(content, profile))
})

test('with a content-defined chunker, an edit writes leaves only until the cuts meet again', async () => {
  const { files, profile, during } = counted({ chunker: 'rabin-128-512-2048', maxFileLinks: 1024, rawLeaves: true })
  const content = seededBytes(400_000)
  const patch = seededBytes(700, 'patch')
  await files.write('/f', content, CREATE)
  const { written } = await during(() => files.write('/f', patch, { offset: 200_000 }))
  expect(written).toBeLessThan(10)
  expect((await files.stat('/f')).cid).toEqual(await fileCid(patched(content, 200_000, patch), profile))
})

test('one entry added to a directory of 30,000 writes one shard of each level', async () => {
  const { files, profile, blocks, during } = counted()
  const { cid, tsize } = await importFile(blocks, 'x')
  const entries = { length: 30_000, at: (index: number) => ({ name: `file-${index}`, cid, tsize }) }
  const directory = await buildDirectory(blocks, entries, profile)
  await files.cp(directory.cid, '/d')
  const { written, read } = await during(() => files.write('/d/new', 'y', CREATE))
  expect(written).toBeLessThanOrEqual(6)
  expect(read).toBeLessThan(2500)
  expect((await during(() => files.write('/d/newer', 'z', CREATE))).read).toBeLessThan(10)
  const changes = await during(async () => {
    const paths = (await collect(files.diff(directory.cid, '/d'))).map(({ path }) => path)
    expect(paths).toEqual(['/new', '/newer'])
  })
  expect(changes.read).toBeLessThan(20)
})

test('writes that wait together share a commit, and a transaction encodes its directory once', async () => {
  const { files, during } = counted()
  await files.root()
  const paths = Array.from({ length: 200 }, (_, index) => `/d/${index}`)
  const together = await during(() => Promise.all(paths.map((path) => files.write(path, path, CREATE))))
  expect(together).toMatchObject({ commits: 1, written: 202 })
  const atomic = await during(() =>
    files.transaction(async (inner) => {
      for (const path of paths) await inner.write(path, `${path}!`)
    }),
  )
  expect(atomic).toMatchObject({ commits: 1, written: 202 })
})

test('chmod and touch change only the root block, and the file keeps its leaves through a later write', async () => {
  const { files, profile, during } = counted({ profile: 'unixfs-v1-2025', chunker: 'size-100' })
  await files.write('/f', seededBytes(5000), CREATE)
  expect((await during(() => files.chmod('/f', 0o600))).written).toBe(2)
  expect((await during(() => files.write('/f', 'x', { offset: 2000 }))).written).toBe(3)
  expect((await files.stat('/f')).mode).toBe(0o600)
  await files.chmod('/f', 0)
  expect((await files.stat('/f')).cid).toEqual(
    await fileCid(patched(seededBytes(5000), 2000, Uint8Array.of(120)), profile),
  )
})

test('what is copied in keeps its CID until its content changes', async () => {
  const { files, profile, blocks } = counted()
  const other = createProfile({ hash: 'blake3', chunker: 'size-4', maxDirectoryLinks: 1, shardFanout: 8 })
  const tree = await treeCid(
    [
      { path: 'a', content: 'first file' },
      { path: 'b', content: 'second file' },
    ],
    other,
    blocks,
  )
  await files.cp(tree, '/x')
  await files.mv('/x', '/y')
  await files.write('/y/a', '')
  expect((await files.stat('/y')).cid).toEqual(tree)
  await files.write('/y/a', 'F')
  expect((await files.stat('/y/a')).cid).toEqual(await fileCid('First file', profile))
  expect((await files.stat('/y/b')).cid).toEqual(await fileCid('second file', other))
  expect(await files.stat('/y')).toMatchObject({ cid: { version: 0 } })
  expect((await files.stat('/y')).sharded).toBeUndefined()
})
