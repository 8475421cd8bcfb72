import { memoryBlockstore } from '@hashloom/blockstore'
import { createDag, decodeBlock, findCodec, linksOf, transcode } from '@hashloom/dag'
import { sha256 } from '@hashloom/hashes'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagPb from '@ipld/dag-pb'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const link = CID.parse('bafkqaaa')
const blockOf = async (code, bytes) => ({ cid: CID.createV1(code, await sha256.digest(bytes)), bytes })
const coded = (code, words) => expect.objectContaining({ code, message: expect.stringMatching(words) })
/** The bytes with the "é" of Latin-1 in place of "?". */
const inLatin1 = (bytes) => Uint8Array.from(bytes, (byte) => (byte === 0x3f ? 0xe9 : byte))

const HALVES = ['\ud83d', ['a', { b: `${'long '.repeat(100)}\ude00` }], { '\udce9': 1 }, { a: 1, '\ude00\ud83d': 2 }]

test.each([
  ...['dag-cbor', 'cbor'].flatMap((codec) => [...HALVES, new Map([['\ud83d', 1]])].map((value) => [codec, value])),
  ['dag-pb', { Links: [{ Name: 'a\ud83d', Hash: link }] }],
])('%s refuses the half of a surrogate pair in %j, and stores nothing', async (codec, value) => {
  const blocks = memoryBlockstore()
  await expect(createDag(blocks).put(value, { codec })).rejects.toEqual(coded('ERR_INVALID', /surrogate pair/))
  expect(await collect(blocks.cids())).toEqual([])
})

test.each(['dag-json', 'json'])('%s keeps half a surrogate pair, which CBOR then refuses', async (codec) => {
  const dag = createDag(memoryBlockstore())
  for (const value of HALVES) {
    expect((await dag.get(await dag.put(value, { codec }))).value).toEqual(value)
    const bytes = findCodec(codec).encode(value)
    expect(() => transcode(bytes, codec, 'dag-cbor')).toThrow(coded('ERR_INVALID', /surrogate pair/))
  }
})

test.each(['dag-cbor', 'cbor', 'dag-json', 'json'])('%s keeps U+FEFF and a true U+FFFD', async (codec) => {
  const dag = createDag(memoryBlockstore())
  const value = { '\ufeff😀': ['\ufffd', '\ufeffa'] }
  expect((await dag.get(await dag.put(value, { codec }))).value).toEqual(value)
})

test.each(['dag-cbor', 'cbor', 'dag-json', 'json'])('text in %s that is not UTF-8 is refused', async (name) => {
  const { code, encode } = findCodec(name)
  for (const value of ['caf?', { 'caf?': 1 }]) {
    const block = await blockOf(code, inLatin1(encode(value)))
    expect(() => decodeBlock(block)).toThrow(coded('ERR_CORRUPT', /UTF-8/i))
    expect(() => transcode(block.bytes, name, 'dag-cbor')).toThrow(coded('ERR_INVALID', /UTF-8/i))
  }
})

test.each(['dag-cbor', 'dag-json'])('such a block of %s still has its links, so it can be pinned', async (name) => {
  const { code, encode } = findCodec(name)
  expect(linksOf(await blockOf(code, inLatin1(encode(['caf?', link]))))).toEqual([link])
})

test('the names in dag-pb keep every byte', async () => {
  const Links = [{ Hash: link }, ...['a', 'caf?', '\ufeffb'].map((Name) => ({ Name, Hash: link, Tsize: 2 ** 40 }))]
  const block = await blockOf(dagPb.code, inLatin1(dagPb.encode({ Data: Uint8Array.of(0x12, 0), Links })))
  expect(decodeBlock(block).Links.map(({ Name }) => Name)).toEqual([undefined, 'a', 'caf\udce9', '\ufeffb'])
  const blocks = memoryBlockstore()
  await blocks.putMany([block])
  expect((await createDag(blocks).resolve(`${block.cid}/caf\udce9`)).cid).toEqual(link)
  await expect(createDag(blocks).resolve(`${block.cid}/caf\ufffd`)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
})

test('a map that would be taken for a link is refused with advice', async () => {
  const put = createDag(memoryBlockstore()).put([{ '/': 1, bytes: 1 }])
  await expect(put).rejects.toEqual(coded('ERR_INVALID', /rename a field/))
})

test('all else has the bytes that `@ipld/dag-cbor` gives', () => {
  const tagged = { [Symbol.toStringTag]: 'Row', link }
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'grapheme' }), (json) => {
      expect(findCodec('dag-cbor').encode([json, tagged])).toEqual(dagCbor.encode([json, tagged]))
    }),
  )
})
