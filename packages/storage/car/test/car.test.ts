import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { memoryBlockstore } from '@hashloom/blockstore'
import { encodeCar, exportCar, importCar, readCar } from '@hashloom/car'
import { createCarFile } from '@hashloom/car/node'
import { encodeBlock } from '@hashloom/dag'
import fc from 'fast-check'
import { varint } from 'multiformats'
import { describe, expect, test } from 'vitest'
import { withCores } from '#testing/cores.ts'
import { publicPath, withoutPublic } from '#testing/paths.ts'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const raw = (length, options) => encodeBlock(seededBytes(length, length), { codec: 'raw', ...options })
const leaves = await Promise.all([0, 1, 200].map((length) => raw(length)))
const root = await encodeBlock(leaves.map(({ cid }) => cid))
const small = await collectBytes(encodeCar([root.cid], [root, ...leaves]))
const blocksOf = async (source) => collect((await readCar(source)).blocks)
const plain = (blocks) => blocks.map(({ cid, bytes }) => [String(cid), Buffer.from(bytes).toString('base64')])
const varintOf = (value) => varint.encodeTo(value, new Uint8Array(varint.encodingLength(value)))

function version2(inner, { padding = 7, size = inner.length } = {}) {
  const header = Buffer.alloc(40)
  header.writeBigUInt64LE(BigInt(51 + padding), 16)
  header.writeBigUInt64LE(BigInt(size), 24)
  const pragma = Buffer.from('0aa16776657273696f6e02', 'hex')
  return Buffer.concat([pragma, header, Buffer.alloc(padding), inner, Buffer.from('an index')])
}

describe.skipIf(withoutPublic)('the fixtures of the specification', () => {
  test.each(['carv1-basic', 'carv2-basic'])('%s reads as its description says', async (name) => {
    const { header, blocks } = JSON.parse(readFileSync(publicPath('car-spec', `${name}.json`), 'utf8'))
    const car = await readCar(readFileSync(publicPath('car-spec', `${name}.car`)))
    expect([car.version, car.roots.map(String)]).toEqual([header.version, header.roots.map((cid) => cid['/'])])
    expect((await collect(car.blocks)).map(({ cid, bytes, offset }) => [String(cid), bytes.length, offset])).toEqual(
      blocks.map(({ cid, blockLength, offset }) => [cid['/'], blockLength, offset]),
    )
  })

  test('version 1 is written again byte for byte', async () => {
    const bytes = new Uint8Array(readFileSync(publicPath('car-spec', 'carv1-basic.car')))
    const blocks = memoryBlockstore()
    const { roots } = await importCar(blocks, bytes)
    expect(await collectBytes(exportCar(blocks, roots))).toEqual(bytes)
  })
})

test('any split of a CAR of either version gives the same blocks', async () => {
  const blocks = [root, await raw(70_000), ...leaves, await raw(3, { hash: 'identity' })]
  const v1 = await collectBytes(encodeCar([root.cid], blocks))
  const cuts = fc.array(fc.oneof(fc.nat(300), fc.nat(v1.length)))
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(v1, version2(v1)), cuts, async (bytes, cuts) => {
      const ends = [...cuts.sort((a, b) => a - b), bytes.length]
      const chunks = ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end))
      expect(plain(await blocksOf(ReadableStream.from(chunks)))).toEqual(plain(blocks))
    }),
  )
})

test('a CAR that is cut anywhere but between blocks names both offsets', async () => {
  const starts = (await blocksOf(small)).map(({ offset }) => offset)
  for (let length = 0; length < small.length; length++) {
    if (starts.includes(length)) continue
    const start = starts.findLast((offset) => offset < length) ?? 0
    await expect(blocksOf(small.subarray(0, length))).rejects.toMatchObject({
      code: 'ERR_CORRUPT',
      message: expect.stringContaining(`at offset ${start}: it is cut short at offset ${length},`),
    })
  }
  await expect(blocksOf(version2(small).subarray(0, 58 + starts[1]))).rejects.toThrow('cut short')
  await expect(blocksOf(version2(small, { size: small.length - 1 }))).rejects.toThrow('runs past the end')
})

test('a block that does not match its hash is named, and never stored', async () => {
  const { offset } = (await blocksOf(small)).at(-1)
  const blocks = memoryBlockstore()
  await expect(importCar(blocks, small.with(-1, small.at(-1) ^ 1))).rejects.toThrow(
    `bad CAR at offset ${offset}: block ${leaves[2].cid} does not match its hash`,
  )
  expect(await blocks.has(leaves[2].cid)).toBe(false)
})

test('a large block that is wrong is named before a later fault, and nothing after it is stored', async () => {
  const large = await Promise.all([1, 2, 3, 4].map((less) => raw(2 ** 21 - less)))
  const forged = { cid: large[0].cid, bytes: large[1].bytes }
  const car = await collectBytes(encodeCar([], [forged, ...large.slice(1)]))
  const blocks = memoryBlockstore()
  await expect(importCar(blocks, car.subarray(0, -1))).rejects.toThrow(`block ${forged.cid} does not match`)
  expect(await collect(blocks.cids())).toEqual([])
})

test('the limits on a header and a block are exact, and hold before anything is allocated', async () => {
  const limit = { code: 'ERR_LIMIT' }
  const header = async (length) => {
    const { bytes } = await encodeBlock({ roots: [], version: 1, x: new Uint8Array(length - 24) })
    return [varintOf(bytes.length), bytes]
  }
  expect((await header(2 ** 20))[1]).toHaveLength(2 ** 20)
  expect(await blocksOf(await header(2 ** 20))).toEqual([])
  await expect(blocksOf(await header(2 ** 20 + 1))).rejects.toMatchObject(limit)

  const largest = await raw(2 ** 21)
  expect(await blocksOf(encodeCar([], [largest]))).toHaveLength(1)
  const larger = { cid: largest.cid, bytes: new Uint8Array(2 ** 21 + 1) }
  await expect(blocksOf(encodeCar([], [larger]))).rejects.toMatchObject(limit)
  await expect(blocksOf([small, varintOf(2 ** 40)])).rejects.toMatchObject(limit)
})

test('an export that lacks a block fails and names it', async () => {
  const blocks = memoryBlockstore()
  await blocks.putMany([root, leaves[0], leaves[2]])
  await expect(collect(exportCar(blocks, [root.cid]))).rejects.toThrow(`block ${leaves[1].cid} was not found`)
})

test('an import keeps pace with its writer, and ends its source when the writer fails', async () => {
  const block = await raw(2 ** 20)
  let sent = 0
  let ended = false
  function* endless() {
    try {
      for (; ; sent++) yield block
    } finally {
      ended = true
    }
  }
  const writer = { putMany: () => Promise.reject(new Error('disk full')) }
  await expect(importCar(writer, encodeCar([], endless()))).rejects.toThrow('disk full')
  expect([sent < 10, ended]).toEqual([true, true])
})

test.each([1, 2])('an import on %i cores stores large blocks, and refuses one that is damaged', async (cores) => {
  withCores(cores)
  const large = await Promise.all([1, 2, 3, 4, 5].map((less) => raw(2 ** 20 - less)))
  const car = await collectBytes(encodeCar([], large))
  expect(await importCar(memoryBlockstore(), car)).toMatchObject({ blocks: 5 })

  car[car.length - 1] ^= 1
  const blocks = memoryBlockstore()
  await expect(importCar(blocks, car)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  expect(await blocks.get(large[0].cid)).toEqual(large[0].bytes)
  expect(await blocks.has(large[4].cid)).toBe(false)
})

test('an abort ends an import whose source has stalled', async () => {
  const controller = new AbortController()
  async function* stalling() {
    yield small.subarray(0, 100)
    controller.abort(new Error('gave up'))
    await new Promise(() => {})
  }
  await expect(importCar(memoryBlockstore(), stalling(), controller)).rejects.toThrow('gave up')
})

test.each([0, 1, 3])('a CAR file is finished with %i roots that were not known at first', async (count) => {
  const path = join(temporaryDirectory(), 'out.car')
  const blocks = [...leaves, ...(await Promise.all([1, 2, 3].map((less) => raw(2 ** 21 - less)))), root]
  const roots = Array(count).fill(root.cid)
  const file = await createCarFile(path)
  await Promise.all([file.putMany(leaves), file.putMany(blocks)])
  await file.finish(roots)
  expect(readFileSync(path).equals(await collectBytes(encodeCar(roots, blocks)))).toBe(true)
})

test('a CAR file that is discarded leaves nothing', async () => {
  const directory = temporaryDirectory()
  const file = await createCarFile(join(directory, 'out.car'))
  await file.putMany(leaves)
  await file.discard()
  expect(readdirSync(directory)).toEqual([])
  await expect(createCarFile(join(directory, 'no', 'out.car'))).rejects.toThrow('cannot write')
})
