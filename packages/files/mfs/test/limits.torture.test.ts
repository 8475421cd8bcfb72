import { encodeName } from '@hashloom/filenames'
import { createProfile, importFile } from '@hashloom/importer'
import { LIMITS } from '@hashloom/interface'
import { blockCid, cumulativeSize, DAG_PB, encodeFile, encodeNode, type FileLink, type Link } from '@hashloom/unixfs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect, collectText } from '#testing/streams.ts'
import { CREATE, counted } from './support.ts'

function crafting() {
  const setting = counted()
  async function store(bytes: Uint8Array, links: readonly Link[]): Promise<Link> {
    const cid = await blockCid(bytes, DAG_PB, setting.profile)
    await setting.blocks.put(cid, bytes)
    return { cid, tsize: Math.min(cumulativeSize(bytes, links), 2 ** 52) }
  }
  return {
    ...setting,
    leaf: async (text: string) => ({
      ...(await store(encodeFile({ data: Buffer.from(text) }), [])),
      size: text.length,
    }),
    node: async (children: FileLink[]) => ({
      ...(await store(encodeFile({ children }), children)),
      size: children.reduce((sum, { size }) => sum + size, 0),
    }),
    directory(names: string[], { cid, tsize }: Link) {
      const links = names.map((name) => ({ name: encodeName(name), hash: cid.bytes, tsize }))
      return store(encodeNode({ type: 'directory' }, links), [{ cid, tsize }])
    },
  }
}

test('a file at the depth limit can be edited, and one beyond it is refused', async () => {
  const { files, leaf, node } = crafting()
  let link = await leaf('deep')
  for (let depth = 1; depth <= LIMITS.dagDepth + 2; depth++) {
    link = await node([link])
    if (depth === LIMITS.dagDepth - 1) await files.cp(link.cid, '/under')
  }
  await files.cp(link.cid, '/over')
  await files.write('/under', 'k')
  expect(await collectText(files.read('/under'))).toBe('keep')
  await expect(files.write('/over', 'k')).rejects.toMatchObject({ code: 'ERR_LIMIT' })
})

test('a file whose sizes lie is refused, and can still be replaced', async () => {
  const { files, leaf, node } = crafting()
  const honest = await leaf('four')
  await files.cp((await node([honest, { ...honest, size: 2 ** 40 }, honest])).cid, '/f')
  await expect(files.write('/f', 'x')).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  await files.write('/f', 'new', { truncate: true })
  expect(await collectText(files.read('/f'))).toBe('new')
})

test('a small DAG that stands for a huge file is copied and cut at once, and an edit of it can be aborted', async () => {
  const { files, leaf, node, during } = crafting()
  let link = await leaf('x')
  for (let level = 0; level < 12; level++) link = await node(Array(10).fill(link))
  await files.cp(link.cid, '/f')
  const root = await files.root()
  await expect(files.write('/f', 'y', { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
    name: 'TimeoutError',
  })
  expect(await files.root()).toEqual(root)
  expect((await during(() => files.truncate('/f', 3))).read).toBeLessThan(100)
  expect(await collectText(files.read('/f'))).toBe('xxx')
})

test('a small DAG that stands for a huge tree is copied, edited and compared along one path', async () => {
  const { files, leaf, directory } = crafting()
  let link: Link = await leaf('x')
  for (let level = 0; level < 40; level++) link = await directory(['a', 'b', 'c'], link)
  await files.cp(link.cid, '/d')
  await files.write(`/d${'/b'.repeat(40)}`, 'y')
  expect((await collect(files.diff(link.cid, '/d'))).map(({ path }) => path)).toEqual(['/b'.repeat(40)])
})

test('the largest chunk fits a block, with metadata too, and a block over the limit is refused', async () => {
  const { files, blocks } = counted({ chunker: 'size-2096896' })
  await files.write('/f', new Uint8Array(2_096_896), { ...CREATE, mode: 0o7777, mtime: { secs: -1, nsecs: 1 } })
  expect((await files.stat('/f')).size).toBe(2_096_896)
  const chunker = { maxSize: LIMITS.blockSize, cut: (bytes: Uint8Array) => [bytes.length] }
  const whole = new Uint8Array(LIMITS.blockSize)
  await files.cp(
    (await importFile(blocks, whole, { profile: createProfile({ chunker, rawLeaves: true }) })).cid,
    '/raw',
  )
  await expect(importFile(blocks, whole, { profile: createProfile({ chunker }) })).rejects.toMatchObject({
    code: 'ERR_LIMIT',
  })
  await expect(files.chmod('/raw', 0o644)).rejects.toMatchObject({ code: 'ERR_LIMIT' })
})

test('any text as a path gives a result or a coded error', async () => {
  const { files } = counted()
  const piece = fc.constantFrom(
    '/',
    '/',
    '.',
    '..',
    'a',
    'ipfs',
    '\0',
    '\ud800',
    '%2f',
    '\\',
    ' ',
    '__proto__',
    'bafkqaaa',
  )
  const path = fc.array(piece, { maxLength: 8 }).map((pieces) => `/${pieces.join('')}`)
  await fc.assert(
    fc.asyncProperty(path, path, async (first, second) => {
      const calls = [
        files.write(first, 'x', CREATE),
        files.cp(first, second),
        files.mv(second, first),
        files.stat(second),
        files.rm(first),
      ]
      for (const result of await Promise.allSettled(calls)) {
        if (result.status === 'rejected') expect(result.reason).toMatchObject({ name: 'HashloomError' })
      }
    }),
    { numRuns: 200 },
  )
})
