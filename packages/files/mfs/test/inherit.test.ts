import { memoryRepository } from '@hashloom/blockstore'
import { createProfile, type ProfileOptions } from '@hashloom/importer'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { createMfs, type MfsOptions } from '../src/index.ts'
import { CREATE, fileCid, treeCid } from './support.ts'

const LARGE = seededBytes(300_000)
const SITE = ['a', 'b', 'sub/c'].map((path) => ({ path, content: path }))

/** A file system with a site that `made` imported at /site. */
async function withSite(made: ProfileOptions, profile?: MfsOptions['profile']) {
  const repository = memoryRepository()
  const open = () => {
    const files = createMfs(repository, { profile })
    onTestFinished(() => files.close())
    return files
  }
  await open().cp(await treeCid(SITE, createProfile(made), repository.blocks), '/site')
  const files = open()
  return { files, open, blocks: repository.blocks, cidAt: async (path) => (await files.stat(path)).cid }
}

test.each([
  [{ cidVersion: 1 }, undefined, { cidVersion: 1 }],
  [{ hash: 'blake3' }, undefined, { hash: 'blake3' }],
  [{ cidVersion: 1, maxDirectoryLinks: 1 }, { maxDirectoryLinks: 1 }, { cidVersion: 1, maxDirectoryLinks: 1 }],
  [{ cidVersion: 1, rawLeaves: false }, { rawLeaves: false }, { cidVersion: 1, rawLeaves: false }],
  [{ rawLeaves: true }, { rawLeaves: true }, { rawLeaves: true }],
  [{ hash: 'blake3' }, { cidVersion: 1 }, { hash: 'blake3' }],
  [{ hash: 'blake3' }, { hash: 'sha2-256' }, { cidVersion: 1 }],
  [{ cidVersion: 1 }, { cidVersion: 0 }, {}],
  [{ hash: 'blake3' }, 'unixfs-v0-2015', {}],
  [{ inline: true, inlineLimit: 128 }, undefined, {}],
] as const)('a site made with %j, edited under the profile %j, is what %j imports', async (made, profile, expected) => {
  const { files, open, cidAt } = await withSite(made, profile)
  await files.rm('/site/b')
  await files.write('/site/a', LARGE)
  await files.write('/site/new/deep/d', 'd', CREATE)
  // Another process has only the CIDs to go by.
  await open().write('/site/new/deep/e', LARGE, CREATE)
  await open().write('/site/sub/c', '!', { append: true })
  const entries = Object.entries({ a: LARGE, 'new/deep/d': 'd', 'new/deep/e': LARGE, 'sub/c': 'sub/c!' })
  const tree = entries.map(([path, content]) => ({ path, content }))
  expect(await cidAt('/site')).toEqual(await treeCid(tree, createProfile(expected)))
})

test('as in Kubo, a file keeps its own version wherever it lies, and the root stays version 0', async () => {
  const { files, blocks, cidAt } = await withSite({ cidVersion: 1 })
  await files.cp(await fileCid('old', undefined, blocks), '/site/old')
  await files.mv('/site/a', '/a')
  for (const path of ['/site/old', '/a']) await files.write(path, 'changed', { truncate: true })
  const versions = await Promise.all(['/', '/a', '/site', '/site/old'].map(async (path) => (await cidAt(path)).version))
  expect(versions).toEqual([0, 1, 1, 0])
})

test('chcid and the options of a call win over what is inherited', async () => {
  const { files, cidAt } = await withSite({ cidVersion: 1 })
  await files.mkdir('/site/zero', { cidVersion: 0 })
  await files.write('/site/zero/f', 'f', CREATE)
  expect(await cidAt('/site/zero')).toEqual(await treeCid([{ path: 'f', content: 'f' }], undefined))
  await files.chcid('/site', { cidVersion: 0 })
  await files.write('/site/sub/c', 'other')
  expect(await cidAt('/site/sub')).toEqual(await treeCid([{ path: 'c', content: 'other' }], undefined))
})
