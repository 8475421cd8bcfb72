import { encodeName } from '@hashloom/filenames'
import { Hamt } from '@hashloom/hamt'
import { HashloomError } from '@hashloom/interface'
import { decodeCid, decodeFile, decodeNode } from '@hashloom/unixfs'
import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { mutantsOf } from '#testing/mutate.ts'
import { decodeHeader, encodeHeader } from '../src/tar-header.ts'
import { dags } from './dags.ts'

/** The codes that the mutants of `samples` gave. Anything uncoded fails the test. */
async function outcomes(samples, parse) {
  const seen = new Set()
  for (const bytes of mutantsOf(samples, mutations(3000))) {
    try {
      await parse(bytes)
      seen.add('value')
    } catch (error) {
      if (!(error instanceof HashloomError)) throw new Error(Buffer.from(bytes).toString('hex'), { cause: error })
      seen.add(error.code)
    }
  }
  return [...seen]
}

const both = expect.arrayContaining(['value', 'ERR_CORRUPT'])

test('a mutated UnixFS node gives a value or a coded error', async () => {
  const { store, raw, file, symlink, directory } = dags()
  const metadata = { mode: 0o644, mtime: { secs: -5, nsecs: 7 } }
  const leaf = await file([], { data: encodeName('leaf'), ...metadata })
  const nodes = [
    leaf,
    await file([leaf, await raw('x')]),
    await symlink('a/b', metadata),
    await directory([['é', leaf]]),
  ]
  const parse = (bytes) => {
    const { type, links } = decodeNode(leaf.cid, bytes)
    for (const link of links) decodeCid(link.hash)
    if (type === 'file') decodeFile(leaf.cid, bytes)
  }
  expect(await outcomes(await Promise.all(nodes.map(({ cid }) => store.get(cid))), parse)).toEqual(both)
})

test('a mutated shard can be searched and edited, or gives a coded error', async () => {
  const { store, raw, directory } = dags()
  const leaf = await raw('')
  const { cid } = await directory(Array.from({ length: 21 }, (_, i) => [`f${i}`, leaf]))
  const parse = async (bytes) => {
    const hamt = Hamt.from(store, cid, decodeNode(cid, bytes))
    hamt.steps((item) => ({ item }))
    await (await hamt.remove(encodeName('f1'))).set({ name: encodeName('new'), hash: leaf.cid.bytes, tsize: 0 })
  }
  expect(await outcomes([await store.get(cid)], parse)).toEqual(both)
})

test('mutated pax records give a tar header or a coded error', async () => {
  const [, pax, , record] = encodeHeader({
    path: 'é',
    flag: '2',
    size: 2 ** 40,
    target: 'ü',
    mtime: { secs: -1, nsecs: 5 },
  })
  expect(await outcomes([pax], (bytes) => decodeHeader(record, bytes))).toEqual(both)
})
