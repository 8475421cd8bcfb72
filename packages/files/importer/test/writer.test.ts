import { memoryBlockstore } from '@hashloom/blockstore'
import { fixedSize } from '@hashloom/chunkers'
import type { Block } from '@hashloom/interface'
import { pipe } from 'it-pipe'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import {
  blockStage,
  chunkStage,
  createProfile,
  createWriter,
  importEntries,
  importStage,
  type Leaf,
} from '../src/index.ts'

const profile = createProfile({ chunker: 'size-1000', maxFileLinks: 3, maxDirectoryLinks: 2 })
const large = seededBytes(12_345)
const entries = [
  { path: 'd/large', content: large },
  { path: 'd/link', target: 'large' },
  { path: 'd/small', content: 'small', mode: 0o600 },
]

async function expected() {
  const blocks: Block[] = []
  const results = await collect(
    importEntries({ putMany: async (batch) => void blocks.push(...batch) }, entries, { profile }),
  )
  return { root: results.at(-1)!.cid, cids: blocks.map(({ cid }) => String(cid)).sort() }
}

test('file and directory writers, used side by side, stream the blocks that an import makes', async () => {
  const { readable, writable } = new TransformStream<Block, Block>()
  const streamed = collect(readable)
  const writer = createWriter(writable, { profile })
  const leaves: Leaf[] = []
  const [first, second] = [writer.file({ onLeaf: (leaf) => void leaves.push(leaf) }), writer.file({ mode: 0o600 })]
  await first.write(large.subarray(0, 1500))
  void second.write('sm')
  void first.write(large.subarray(1500))
  void second.write('all')
  const directory = writer.directory()
  directory.set('small', await second.close())
  directory.set('large', await first.close())
  directory.set('link', await writer.symlink('large'))
  expect(() => directory.set('link', { cid: leaves[0]!.cid, tsize: 1 })).toThrow('already has "link"')
  expect(() => directory.set('a/b', { cid: leaves[0]!.cid, tsize: 1 })).toThrow('cannot name')
  const { cid } = await directory.close()
  await writer.close()

  const { root, cids } = await expected()
  expect(cid).toEqual(root)
  expect((await streamed).map(({ cid }) => String(cid)).sort()).toEqual(cids)
  expect(leaves.map(({ offset }) => offset)).toEqual(Array.from({ length: 13 }, (_, index) => index * 1000))
  await expect(first.write('late')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})

test('a failure on either side of the stream reaches the other', async () => {
  const failing = createWriter(new WritableStream({ write: () => Promise.reject(new Error('no room')) }), { profile })
  const file = failing.file()
  await expect(file.write(large).then(file.close).then(failing.close)).rejects.toThrow('no room')

  const { readable, writable } = new TransformStream<Block, Block>()
  const streamed = collect(readable)
  await expect(
    createWriter(writable)
      .file()
      .write(42 as never),
  ).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(streamed).rejects.toMatchObject({ code: 'ERR_INVALID' })
})

test('stages compose with it-pipe', async () => {
  const { root, cids } = await expected()
  const chunks = await pipe([large.subarray(0, 10), large.subarray(10)], chunkStage(fixedSize(5000)), collect)
  expect(chunks).toEqual([large.subarray(0, 5000), large.subarray(5000, 10_000), large.subarray(10_000)])
  expect((await pipe(entries, importStage(memoryBlockstore(), { profile }), collect)).at(-1)!.cid).toEqual(root)
  const blocks = await pipe(entries, blockStage({ profile }), collect)
  expect([blocks.at(-1)!.cid, blocks.map(({ cid }) => String(cid)).sort()]).toEqual([root, cids])
  await expect(pipe([{ path: '..' }], blockStage(), collect)).rejects.toMatchObject({ code: 'ERR_INVALID' })
})
