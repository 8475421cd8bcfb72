import { type Blockstore, LIMITS } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { create as createDigest } from 'multiformats/hashes/digest'
import { sha512 } from 'multiformats/hashes/sha2'
import { aborts, collect, rejects, same } from './assert.ts'
import { blockOf, blocksOf, inlineBlock, names, RAW, randomBytes } from './samples.ts'
import { type Checks, register, type Setup, type TestFunction } from './suite.ts'

const checks: Checks<Blockstore> = {
  async 'a block that was put is read back'(store) {
    const { cid, bytes } = await blockOf('hello')
    await store.put(cid, bytes)
    same(await store.has(cid), true, 'has')
    same(await store.get(cid), (await blockOf('hello')).bytes, 'get')
  },

  async 'an absent block is ERR_NOT_FOUND'(store) {
    const { cid } = await blockOf('absent')
    same(await store.has(cid), false, 'has')
    await rejects(() => store.get(cid), 'ERR_NOT_FOUND', 'get')
    same(await collect(store.cids()), [], 'cids of an empty store')
  },

  async 'the empty block is a block'(store) {
    const { cid, bytes } = await blockOf('')
    await store.put(cid, bytes)
    same(await store.has(cid), true, 'has')
    same(await store.get(cid), new Uint8Array(0), 'get')
  },

  async 'blocks of every size, and views into a larger buffer, keep their bytes'(store) {
    const pool = randomBytes(300_000, 1)
    const sizes = [1, 255, 1024, 4095, 4096, 4097, 16_384, 65_537, 262_144]
    const blocks = await Promise.all(sizes.map((size, index) => blockOf(pool.subarray(index + 7, index + 7 + size))))
    await store.putMany(blocks)
    for (const { cid, bytes } of blocks) same(await store.get(cid), bytes, `the block of ${bytes.length} bytes`)
  },

  async 'a block of 2 MiB is stored, and one byte more is ERR_LIMIT'(store) {
    const pool = randomBytes(LIMITS.blockSize + 1, 2)
    const [largest, over] = [await blockOf(pool.subarray(1)), await blockOf(pool)]
    await store.put(largest.cid, largest.bytes)
    same(await store.get(largest.cid), largest.bytes, 'the largest block')
    await rejects(() => store.put(over.cid, over.bytes), 'ERR_LIMIT', 'put')
    await rejects(() => store.putMany([over]), 'ERR_LIMIT', 'putMany')
    same(await store.has(over.cid), false, 'has of the refused block')
  },

  async 'CIDs with one multihash name one block'(store) {
    const { cid, bytes } = await blockOf('one block')
    const v0 = CID.createV0(createDigest(0x12, cid.multihash.digest))
    const cbor = CID.createV1(0x71, cid.multihash)
    await store.put(v0, bytes)
    for (const alias of [cid, v0.toV1(), cbor]) same(await store.get(alias), bytes, `get of ${alias}`)
    await store.put(cbor, bytes)
    same(await collect(store.cids()), [cid], 'cids, which lists raw version 1 CIDs')
    await store.delete(v0.toV1())
    same(await store.has(v0), false, 'has after delete')
  },

  async 'other hash functions name other blocks'(store) {
    const { cid, bytes } = await blockOf('hashed twice')
    const long = CID.createV1(RAW, await sha512.digest(bytes))
    await store.putMany([
      { cid, bytes },
      { cid: long, bytes },
    ])
    same(await store.get(long), bytes, 'get by SHA-512')
    same(await store.has(CID.createV1(RAW, createDigest(0xb220, cid.multihash.digest))), false, 'has by another code')
    same(names(await collect(store.cids())), names([cid, long]), 'cids')
  },

  async 'an identity CID is always present and never stored'(store) {
    const { cid, bytes } = inlineBlock('inline')
    same(await store.has(cid), true, 'has')
    same(await store.get(cid), bytes, 'get')
    await store.put(cid, bytes)
    await store.putMany([{ cid, bytes }])
    same(await collect(store.cids()), [], 'cids')
    await store.delete(cid)
    same(await store.get(cid), bytes, 'get after delete')
  },

  async 'putMany takes none, many and repeated blocks, and cids lists each once'(store) {
    const blocks = await blocksOf(130)
    await store.putMany([])
    await store.putMany([...blocks, ...blocks.slice(0, 3)])
    await store.putMany(blocks.slice(2, 5))
    same(names(await collect(store.cids())), names(blocks), 'cids')
    await Promise.all(blocks.map(async ({ cid, bytes }) => same(await store.get(cid), bytes, `get of ${cid}`)))
  },

  async 'writes at the same time all land'(store) {
    const blocks = await blocksOf(20)
    await Promise.all([store.putMany(blocks), ...blocks.map(({ cid, bytes }) => store.put(cid, bytes))])
    same(names(await collect(store.cids())), names(blocks), 'cids')
  },

  async 'delete removes one block, may be repeated, and the block can be put again'(store) {
    const [gone, kept] = [await blockOf('gone'), await blockOf('kept')]
    await store.putMany([gone, kept])
    await store.get(gone.cid)
    await store.delete(gone.cid)
    await store.delete(gone.cid)
    same(await store.has(gone.cid), false, 'has')
    await rejects(() => store.get(gone.cid), 'ERR_NOT_FOUND', 'get')
    same(await collect(store.cids()), [kept.cid], 'cids')
    await store.put(gone.cid, gone.bytes)
    same(await store.get(gone.cid), gone.bytes, 'get after the second put')
  },

  async 'blocks can be deleted while they are listed'(store) {
    await store.putMany(await blocksOf(30))
    for await (const cid of store.cids()) await store.delete(cid)
    same(await collect(store.cids()), [], 'what is left')
  },

  async 'a store that says it borrows keeps no reference to the bytes'(store) {
    const blocks = [await blockOf('small'), await blockOf(randomBytes(100_000, 3))]
    const lent = blocks.map(({ cid, bytes }) => ({ cid, bytes: bytes.slice() }))
    await store.putMany(lent)
    if (store.borrows) for (const { bytes } of lent) bytes.fill(0)
    for (const { cid, bytes } of blocks) same(await store.get(cid), bytes, 'get')
  },

  async "every call rejects with an aborted signal's reason"(store) {
    const [stored, refused] = [await blockOf('stored'), await blockOf('refused')]
    await store.put(stored.cid, stored.bytes)
    await aborts((options) => store.get(stored.cid, options), 'get')
    await aborts((options) => store.has(stored.cid, options), 'has')
    await aborts((options) => store.put(refused.cid, refused.bytes, options), 'put')
    await aborts((options) => store.putMany([refused], options), 'putMany')
    await aborts((options) => store.delete(stored.cid, options), 'delete')
    await aborts((options) => collect(store.cids(options)), 'cids')
    same(await collect(store.cids()), [stored.cid], 'the blocks afterwards')
  },
}

/** `setup` makes an empty store. */
export function testBlockstore(test: TestFunction, setup: Setup<Blockstore>): void {
  register(test, 'block store', checks, setup)
}
