import { readdirSync, readFileSync } from 'node:fs'
import { decodeName, encodeName } from '@hashloom/filenames'
import { sha256, sha512 } from '@hashloom/hashes'
import * as dagPb from '@ipld/dag-pb'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { describe, expect, test } from 'vitest'
import { publicPath, withoutPublic } from '#testing/paths.ts'
import {
  blockCid,
  DAG_PB,
  decodeCid,
  decodeFile,
  decodeNode,
  decodePb,
  encodeFile,
  encodeNode,
  encodePb,
  encodeSymlink,
  RAW,
} from '../src/index.ts'
import { encodeUnixFs } from '../src/message.ts'

const v0 = { cidVersion: 0, hasher: sha256 } as const
const someCid = CID.parse('QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn')
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const unhex = (text) => new Uint8Array(Buffer.from(text, 'hex'))
const wrap = (message) => dagPb.encode({ Data: unhex(message), Links: [] })
const coded = (code) => expect.objectContaining({ code })

test('the well-known empty blocks have their CIDs', () => {
  expect(`${blockCid(encodeNode({ type: 'directory' }), DAG_PB, v0)}`).toBe(`${someCid}`)
  expect(`${blockCid(encodeFile({}), DAG_PB, v0)}`).toBe('QmbFMke1KXqnYyBBWxB74N4c5SBnJMVAiMNRcGu6x1AwQH')
  expect(`${blockCid(new Uint8Array(), RAW, v0)}`).toBe('bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku')
})

test('a block at the inline limit is held in its CID, up to 128 bytes', async () => {
  const cidOf = async (length, inlineLimit) => blockCid(new Uint8Array(length), DAG_PB, { ...v0, inlineLimit })
  expect(await cidOf(32, 32)).toMatchObject({ version: 1, multihash: { code: 0 } })
  expect(await cidOf(33, 32)).toMatchObject({ version: 0 })
  await expect(cidOf(129, 200)).rejects.toEqual(coded('ERR_LIMIT'))
  expect(await blockCid(new Uint8Array(1), DAG_PB, { ...v0, hasher: sha512 })).toMatchObject({ version: 1 })
})

test('mode and mtime are written as Kubo writes them', () => {
  const message = encodeUnixFs({ type: 'directory', mode: 0o40755, mtime: { secs: -1, nsecs: 1 } })
  expect(hex(message)).toBe('080138ed03421008ffffffffffffffffff011501000000')
  expect(hex(encodeUnixFs({ type: 'directory', mode: 0, mtime: { secs: 0, nsecs: 0 } }))).toBe('080142020800')
  expect(hex(encodeSymlink('a', { mode: 0o777 }))).toBe('0a050804120161')
})

const size = fc.oneof(fc.nat(300), fc.maxSafeNat())
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined })
const cids = fc.constantFrom(someCid, someCid.toV1(), CID.parse('bafkqaaa'))
const nodes = fc.record({
  type: fc.constantFrom('raw', 'directory', 'file', 'metadata', 'symlink', 'shard'),
  data: optional(fc.uint8Array()),
  fileSize: optional(size),
  blockSizes: fc.array(size),
  hashType: optional(size),
  fanout: optional(size),
  mode: optional(fc.integer({ min: 1, max: 0o7777 })),
  mtime: optional(fc.record({ secs: fc.maxSafeInteger(), nsecs: fc.nat(999_999_999) })),
  links: fc.array(fc.record({ hash: cids.map((cid) => cid.bytes), name: fc.string().map(encodeName), tsize: size })),
})

test('any node decodes to itself, with its links in the order given, and @ipld/dag-pb reads the same links', () => {
  fc.assert(
    fc.property(nodes, (node) => {
      const bytes = encodeNode(node, node.links)
      expect(decodeNode(someCid, bytes)).toEqual(node)
      expect(dagPb.decode(bytes).Links).toEqual(
        node.links.map((link) => ({ Hash: decodeCid(link.hash), Name: decodeName(link.name), Tsize: link.tsize })),
      )
    }),
  )
})

test('sorted links with UTF-8 names are written as @ipld/dag-pb writes them, and read as it reads them', () => {
  const link = fc.record({ Hash: cids, Name: fc.string({ unit: 'grapheme' }), Tsize: size })
  fc.assert(
    fc.property(optional(fc.uint8Array({ maxLength: 300 })), fc.array(link), (Data, unsorted) => {
      const node = dagPb.prepare({ Data, Links: unsorted })
      const links = node.Links.map(({ Hash, Name, Tsize }) => ({
        hash: Hash.bytes,
        name: encodeName(Name),
        tsize: Tsize,
      }))
      expect(encodePb(Data, links)).toEqual(dagPb.encode(node))
      expect(decodePb(dagPb.encode(node))).toEqual({ data: Data, links })
    }),
  )
})

test('packed sizes, padded numbers and unknown fields are read', () => {
  expect(decodeNode(someCid, wrap('0802220301ac02')).blockSizes).toEqual([1, 300])
  expect(decodeNode(someCid, wrap('080218850078012001'))).toMatchObject({ fileSize: 5, blockSizes: [1] })
})

test.each(['', '0809', '1800', '080212ff01', '080218ff', '08021b', '08024200'])(
  'the message "%s" is refused',
  (text) => {
    expect(() => decodeNode(someCid, wrap(text))).toThrow(coded('ERR_CORRUPT'))
  },
)

test('a file node whose sizes disagree is refused by CID', () => {
  const links = [{ hash: someCid.bytes, name: new Uint8Array(), tsize: 4 }]
  const decode = (message) => () => decodeFile(someCid, encodeNode({ type: 'file', ...message }, links))
  expect(decode({ fileSize: 3, blockSizes: [3] })().children).toEqual([{ cid: someCid, tsize: 4, size: 3 }])
  expect(decode({ fileSize: 4, blockSizes: [3] })).toThrow(`${someCid} claims 4 bytes`)
  expect(decode({ fileSize: 0 })).toThrow('1 links but 0 sizes')
  expect(decode({ data: new Uint8Array(2), blockSizes: [Number.MAX_SAFE_INTEGER] })).toThrow(coded('ERR_LIMIT'))
})

describe.skipIf(withoutPublic)('the dag-pb codec fixtures', () => {
  test('each block decodes to the value in its dag-json twin', () => {
    const folders = readdirSync(publicPath('dag-pb/fixtures'))
    expect(folders).toHaveLength(17)
    for (const folder of folders) {
      const path = publicPath('dag-pb/fixtures', folder)
      const read = (ending) => readFileSync(`${path}/${readdirSync(path).find((name) => name.endsWith(ending))}`)
      const { Data, Links } = JSON.parse(read('.dag-json').toString())
      const { data, links } = decodePb(read('.dag-pb'))
      expect(data && hex(data)).toBe(Data && hex(Buffer.from(Data['/'].bytes, 'base64')))
      expect(links.map((link) => [`${decodeCid(link.hash)}`, decodeName(link.name), link.tsize])).toEqual(
        Links.map((link) => [link.Hash['/'], link.Name ?? '', link.Tsize ?? 0]),
      )
    }
  })

  test('each negative block is refused', () => {
    const cases = JSON.parse(readFileSync(publicPath('dag-pb/negative-fixtures/dag-pb/decode/edges.json'), 'utf8'))
    expect(cases).toHaveLength(9)
    for (const edge of cases) expect(() => decodeNode(someCid, unhex(edge.hex)), edge.name).toThrow('not valid dag-pb')
  })
})
