import { createHash } from 'node:crypto'
import { memoryBlockstore } from '@hashloom/blockstore'
import { createDag, decodeBlock, encodeBlock, linksOf } from '@hashloom/dag'
import { createHasher, sha256 } from '@hashloom/hashes'
import * as dagPb from '@ipld/dag-pb'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const example = { a: 1, b: [1, 2, 3], c: { ca: [5, 6, 7], cb: 'foo' } }
const bytesOf = (text) => new TextEncoder().encode(text)
const blockOf = async (code, bytes) => ({ cid: CID.createV1(code, await sha256.digest(bytes)), bytes })
const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)])
const coded = (code) => expect.objectContaining({ code })

test('the examples of the js-ipfs DAG API give their CIDs, values and paths', async () => {
  const dag = createDag(memoryBlockstore())
  const simple = await dag.put({ simple: 'object' }, { hash: 'sha3-512' })
  expect(simple.toString(base58btc)).toBe(
    'zBwWX9ecx5F4X54WAjmFLErnBT6ByfNxStr5ovowTL7AhaUR98RWvXPS1V3HqV1qs3r5Ec5ocv7eCdbqYQREXNUfYNuKG',
  )
  // As Kubo gives it. The old text prints zdpuAmtur968…, which no order of these keys hashes to.
  const root = 'zdpuArMWc9Ee3B7zUDucRjvA1bDgYpWt8rpUXXjY3tbmBw619'
  expect((await dag.put(example)).toString(base58btc)).toBe(root)
  expect((await dag.get(`${root}/c`)).value).toEqual(example.c)
  expect((await dag.get(root, { path: 'c/ca/1' })).value).toBe(6)
  expect((await collect(dag.tree(root))).join(' ')).toBe('a b b/0 b/1 b/2 c c/ca c/ca/0 c/ca/1 c/ca/2 c/cb')
})

test('a path crosses links between codecs, unless it is resolved locally', async () => {
  const dag = createDag(memoryBlockstore())
  const raw = await dag.put(bytesOf('hi'), { codec: 'raw' })
  const plain = await dag.put({ n: [null] }, { codec: 'json' })
  const Links = [
    { Name: 'plain', Hash: plain },
    { Name: 'raw', Hash: raw },
  ]
  const folder = await dag.put({ Links }, { codec: 'dag-pb', cidVersion: 0 })
  const middle = await dag.put({ folder }, { codec: 'dag-json' })
  const root = await dag.put({ a: { b: middle } })

  expect(await dag.get(`${root}/a/b/folder/raw`)).toEqual({ value: bytesOf('hi'), cid: raw, remainderPath: '' })
  expect((await dag.get(`${root}/a/b/folder/plain/n/0`)).value).toBeNull()
  expect((await dag.get(`/ipld/${root}/a/b/folder/Links/1/Name`)).value).toBe('raw')
  expect(await dag.get(`${root}/a/b/folder/raw`, { localResolve: true })).toEqual({
    value: middle,
    cid: root,
    remainderPath: 'folder/raw',
  })
  expect(await dag.resolve(`${root}/a/b/folder/plain/n`)).toEqual({
    cid: plain,
    remainder: ['n'],
    trail: [root, middle, folder],
  })
  expect(await collect(dag.tree(root))).toEqual(['a', 'a/b'])
  expect(await collect(dag.tree(root, { recursive: true }))).toContain('a/b/folder/Links/0/Hash/n/0')
  const size = dagPb.encode({ Links }).length + '{"n":[null]}'.length + 'hi'.length
  expect(await dag.stat(`${root}/a/b/folder`)).toEqual({ cid: folder, blocks: 3, size })
})

test('a path names only what the value holds', async () => {
  const dag = createDag(memoryBlockstore())
  const root = await dag.put(JSON.parse('{"list":[1],"text":"abc","__proto__":{"x":7}}'))
  expect((await dag.get(`${root}/__proto__/x`)).value).toBe(7)
  for (const path of ['constructor', 'list/length', 'list/1', 'list/-1', 'text/0']) {
    await expect(dag.get(`${root}/${path}`)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  }
})

test("a user's codec and hash work for values, paths and links", async () => {
  const lines = {
    name: 'lines',
    code: 0x300001,
    encode: (cids) => bytesOf(cids.join('\n')),
    decode: (bytes) =>
      String(Buffer.from(bytes))
        .split('\n')
        .map((line) => CID.parse(line)),
  }
  const md5 = createHasher('md5', 0xd5, (bytes) => createHash('md5').update(bytes).digest())
  const blocks = memoryBlockstore()
  const dag = createDag(blocks, { codecs: [lines], hashers: [md5] })
  const root = await dag.put([await dag.put(example)], { codec: 'lines', hash: 'md5' })
  expect([root.code, root.multihash.code]).toEqual([0x300001, 0xd5])
  expect((await dag.get(`${root}/0/c/cb`)).value).toBe('foo')
  expect((await dag.stat(root)).blocks).toBe(2)
  await expect(createDag(blocks).get(root)).rejects.toThrow(`block ${root} has the unknown codec 0x300001`)
})

test('links come in the order of the bytes, even under keys that look like numbers', async () => {
  const [a, b, c] = await Promise.all(['a', 'b', 'c'].map(async (text) => (await encodeBlock(text)).cid))
  const value = { 9: a, 10: b, z: c }
  expect(linksOf(await encodeBlock(value))).toEqual([a, c, b])
  expect(linksOf(await encodeBlock(value, { codec: 'dag-json' }))).toEqual([b, a, c])
  expect(linksOf(await encodeBlock({ '/': bytesOf('x'), y: ['/', String(a)] }, { codec: 'dag-json' }))).toEqual([])
})

test('nesting is limited to 512, yet the links of any depth are found', async () => {
  expect(decodeBlock(await encodeBlock(nested(512)))).toEqual(nested(512))
  await expect(encodeBlock(nested(513))).rejects.toEqual(coded('ERR_LIMIT'))
  const loop = {}
  loop.loop = loop
  await expect(encodeBlock(loop)).rejects.toEqual(coded('ERR_LIMIT'))

  const { cid } = await encodeBlock(1)
  for (const depth of [513, 500_000]) {
    const cbor = await blockOf(0x71, Buffer.concat([Buffer.alloc(depth, 0x81), (await encodeBlock(cid)).bytes]))
    const json = await blockOf(0x129, bytesOf(`${'['.repeat(depth)}{"/":"${cid}"}${']'.repeat(depth)}`))
    for (const block of [cbor, json]) {
      expect(() => decodeBlock(block)).toThrow(coded('ERR_LIMIT'))
      expect(linksOf(block).map(String)).toEqual([String(cid)])
    }
  }
})

test('what cannot be a block is refused', async () => {
  expect((await encodeBlock(new Uint8Array(2 ** 21), { codec: 'raw' })).bytes).toHaveLength(2 ** 21)
  await expect(encodeBlock(new Uint8Array(2 ** 21 + 1), { codec: 'raw' })).rejects.toEqual(coded('ERR_LIMIT'))
  await expect(encodeBlock({ a: undefined })).rejects.toEqual(coded('ERR_INVALID'))
  await expect(encodeBlock(undefined, { codec: 'json' })).rejects.toEqual(coded('ERR_INVALID'))
  await expect(encodeBlock('text', { codec: 'raw' })).rejects.toEqual(coded('ERR_INVALID'))
  await expect(encodeBlock({}, { cidVersion: 0 })).rejects.toEqual(coded('ERR_INVALID'))
  await expect(encodeBlock({}, { codec: 'yaml' })).rejects.toEqual(coded('ERR_UNKNOWN_CODEC'))
  for (const code of [0x70, 0x71, 0x129]) {
    const block = await blockOf(code, Uint8Array.of(0x9a, 0xff, 0xff, 0xff, 0xff))
    expect(() => decodeBlock(block)).toThrow(coded('ERR_CORRUPT'))
    expect(() => linksOf(block)).toThrow(coded('ERR_CORRUPT'))
  }
})
