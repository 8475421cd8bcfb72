import { HashloomError } from '@hashloom/interface'
import { encodeNode } from '@hashloom/unixfs'
import * as dagCbor from '@ipld/dag-cbor'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { seededBytes } from '#testing/random.ts'
import { collect, collectText } from '#testing/streams.ts'
import { cat, ls, stat, tar, walk } from '../src/index.ts'
import { coded, dags } from './dags.ts'

async function repeat(times, start, wrap) {
  let link = start
  for (let i = 0; i < times; i++) link = await wrap(link)
  return link
}

test('a file may be 1,024 links deep, and no deeper', async () => {
  const { blocks, raw, file } = dags()
  const deepest = await repeat(1024, await raw('x'), (child) => file([child]))
  expect(await collectText(cat(blocks, deepest.cid))).toBe('x')
  await expect(collect(cat(blocks, (await file([deepest])).cid))).rejects.toEqual(coded('ERR_LIMIT', '1024'))
})

test('a tree may be 1,024 names deep, and no deeper', async () => {
  const { blocks, raw, directory } = dags()
  const deepest = await repeat(1024, await raw('x'), (child) => directory([['d', child]]))
  expect(await collect(walk(blocks, deepest.cid))).toHaveLength(1025)
  expect(await collectText(cat(blocks, deepest.cid + '/d'.repeat(1024)))).toBe('x')
  const { cid } = await directory([['d', deepest]])
  await expect(collect(walk(blocks, cid))).rejects.toEqual(coded('ERR_LIMIT', '1024'))
  await expect(stat(blocks, cid + '/d'.repeat(1025))).rejects.toEqual(coded('ERR_LIMIT', '1024'))
})

test('a name may have 4,096 bytes, and no more', async () => {
  const { blocks, raw, unchecked } = dags()
  const list = async (length) => collect(ls(blocks, (await unchecked([['n'.repeat(length), await raw('')]])).cid))
  expect(await list(4096)).toHaveLength(1)
  await expect(list(4097)).rejects.toEqual(coded('ERR_LIMIT', '4097'))
})

test('the target of a symlink may have 4,096 bytes, and no more', async () => {
  const { blocks, put, symlink } = dags()
  expect((await stat(blocks, (await symlink('t'.repeat(4096))).cid)).size).toBe(4096)
  expect(() => symlink('t'.repeat(4097))).toThrow(coded('ERR_LIMIT', '4097'))
  const { cid } = await put(encodeNode({ type: 'symlink', data: new Uint8Array(4097) }))
  await expect(stat(blocks, cid)).rejects.toEqual(coded('ERR_LIMIT', '4097'))
})

test('nodes of 40,000 links that all lead to the next such node are expanded one at a time', async () => {
  const { store, raw, file } = dags()
  const { cid } = await repeat(3, await raw('x'), (child) => file(Array(40_000).fill(child)))
  // A disk gives a new copy for each read.
  const blocks = { get: async (wanted) => (await store.get(wanted)).slice() }
  let length = 0
  for await (const bytes of cat(blocks, cid)) {
    length += bytes.length
    if (length >= effort(1000, 100_000)) break
  }
  expect(length).toBe(effort(1000, 100_000))
})

test('a petabyte of shared subtrees costs only what is read of it', async () => {
  const { blocks, reads, raw, file } = dags()
  const { cid } = await repeat(49, await raw('ab'), (child) => file([child, child]))
  expect((await stat(blocks, cid)).size).toBe(2 ** 50)
  expect(await collectText(cat(blocks, cid, { offset: 2 ** 50 - 3 }))).toBe('bab')
  expect(reads.length).toBeLessThan(60)
  for await (const _ of cat(blocks, cid)) break
  expect(reads.length).toBeLessThan(10_000)
  await expect(collect(tar(blocks, cid, { maxBytes: 1e9 }))).rejects.toEqual(coded('ERR_LIMIT', '1000000000 bytes'))
})

test('shared subtrees of empty parts are not read at all', async () => {
  const { blocks, reads, raw, file } = dags()
  const nothing = await repeat(100, await raw(''), (child) => file([child, child]))
  expect(await collectText(cat(blocks, (await file([nothing, await raw('x'), nothing])).cid))).toBe('x')
  expect(reads).toHaveLength(2)
})

test('a walk of 2^100 directories stops at a limit, and lets a timer abort it', async () => {
  const { blocks, directory } = dags()
  const { cid } = await repeat(100, await directory([]), (child) =>
    directory([
      ['a', child],
      ['b', child],
    ]),
  )
  await expect(collect(walk(blocks, cid, { maxEntries: 1000 }))).rejects.toEqual(coded('ERR_LIMIT', '1000 entries'))
  await expect(async () => {
    for await (const _ of walk(blocks, cid, { signal: AbortSignal.timeout(1) }));
  }).rejects.toMatchObject({ name: 'TimeoutError' })
})

test('a part that is not what its parent says fails by its CID, and none of its bytes come out', async () => {
  const { blocks, raw, file, directory, put } = dags()
  const leaf = await raw('12345')
  const parts = [
    { ...leaf, size: 4 },
    { ...leaf, size: 2 ** 40 },
    { ...(await file([leaf])), size: 6 },
    { ...(await directory([])), size: 5 },
    await put(dagCbor.encode('text'), dagCbor.code, 5),
    await put(seededBytes(5), 0x70, 5),
  ]
  for (const part of parts) {
    await expect(cat(blocks, (await file([part])).cid).next()).rejects.toEqual(coded('ERR_CORRUPT', `${part.cid}`))
  }
})

test('a tree with one byte of one block changed gives its bytes or a coded error', async () => {
  const { store, blocks, reads, chunked, directory, symlink } = dags()
  const entries = [['link', await symlink('f0', { mtime: { secs: 1, nsecs: 2 } })]]
  for (let i = 0; i < 21; i++) entries.push([`f${i}`, i < 2 ? await chunked(seededBytes(9, i), 2, 2) : entries[0][1]])
  const { cid } = await directory([['sub', await directory(entries, { mode: 0o700 })]])
  await collect(tar(blocks, cid))
  const outcomes = new Set()
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...new Set(reads.map(String))),
      fc.nat(),
      fc.nat(255),
      async (target, at, byte) => {
        const get = async (wanted) => {
          const bytes = await store.get(wanted)
          return `${wanted}` === target ? bytes.with(at % bytes.length, byte) : bytes
        }
        const outcome = await collect(tar({ get }, cid)).catch((error) => error)
        if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(HashloomError)
        outcomes.add(outcome.code)
      },
    ),
    { numRuns: effort(200, 3000) },
  )
  expect([...outcomes]).toEqual(expect.arrayContaining([undefined, 'ERR_CORRUPT', 'ERR_NOT_FOUND']))
})
