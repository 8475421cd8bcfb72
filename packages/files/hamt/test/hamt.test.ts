import { memoryBlockstore } from '@hashloom/blockstore'
import { decodeName, encodeName } from '@hashloom/filenames'
import { sha256 } from '@hashloom/hashes'
import { blockCid, DAG_PB, decodeNode, encodeFile, encodeNode } from '@hashloom/unixfs'
import fc from 'fast-check'
import murmur from 'murmurhash3js-revisited'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { buildHamt, Hamt } from '../src/index.ts'
import { hashName } from '../src/murmur3.ts'
import { shapeOf, slotAt } from '../src/shape.ts'

const cidOf = (bytes) => blockCid(bytes, DAG_PB, { cidVersion: 0, hasher: sha256 })
const emptyFile = cidOf(encodeFile({}))
const entry = (name, tsize = 6) => ({ name: encodeName(name), hash: emptyFile.bytes, tsize })
const series = (count) => Array.from({ length: count }, (_, i) => entry(`f${i}`))
const names = async (batches) => (await collect(batches)).flat().map((link) => decodeName(link.name))
const coded = (code) => expect.objectContaining({ code })

function store() {
  const memory = memoryBlockstore()
  const counts = { reads: 0, writes: 0 }
  const blocks = {
    get(cid) {
      counts.reads++
      return memory.get(cid)
    },
  }
  async function save(bytes) {
    counts.writes++
    const cid = cidOf(bytes)
    await memory.put(cid, bytes)
    return cid
  }
  const open = async (cid, reader = blocks) => Hamt.from(reader, cid, decodeNode(cid, await memory.get(cid)))
  return { blocks, save, open, counts, memory }
}

test('a fanout is given as itself or as bits', () => {
  expect(Hamt.empty(memoryBlockstore(), { bits: 10 }).fanout).toBe(1024)
  expect(Hamt.empty(memoryBlockstore(), { bits: 3, fanout: 8 }).fanout).toBe(8)
  for (const options of [{ fanout: 4 }, { fanout: 24 }, { bits: 11 }, { bits: 3.5 }, { bits: 4, fanout: 8 }]) {
    expect(() => Hamt.empty(memoryBlockstore(), options)).toThrow(coded('ERR_INVALID'))
  }
})

test('a name has the hash that murmurhash3js-revisited gives it', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 70, size: 'max' }), (name) => {
      const { high, low } = hashName(name)
      expect((BigInt(high) << 32n) | BigInt(low)).toBe(BigInt(`0x${murmur.x64.hash128(name).slice(0, 16)}`))
    }),
    { numRuns: 2000 },
  )
})

test('levels take the hash from its most significant bit', () => {
  fc.assert(
    fc.property(fc.bigInt(0n, 2n ** 64n - 1n), fc.integer({ min: 3, max: 10 }), (value, bits) => {
      const hash = { high: Number(value >> 32n), low: Number(value & 0xffffffffn) }
      const digits = value
        .toString(2)
        .padStart(64, '0')
        .match(new RegExp(`.{${bits}}`, 'g'))
      expect(digits.map((_, depth) => slotAt(shapeOf({ bits }), hash, depth))).toEqual(
        digits.map((text) => Number.parseInt(text, 2)),
      )
    }),
  )
})

test('any edits, saved and reopened at any point, give the entries of a map and the CID of a bulk build', async () => {
  const edit = fc.record({ key: fc.nat(60), tsize: fc.option(fc.nat(), { freq: 3 }), next: fc.nat(9) })
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(3, 3, 4, 8, 10),
      fc.array(edit, { maxLength: 150, size: 'max' }),
      async (bits, edits) => {
        const { blocks, save, open } = store()
        const model = new Map()
        let hamt = Hamt.empty(blocks, { bits })
        for (const { key, tsize, next } of edits) {
          const link = entry(`${key}`, tsize)
          expect(await hamt.get(link.name)).toEqual(model.get(key))
          hamt = await (tsize === null ? hamt.remove(link.name) : hamt.set(link))
          if (tsize === null) model.delete(key)
          else model.set(key, link)
          if (next === 0) hamt = (await hamt.save(save)).hamt
          if (next === 1) hamt = await open((await hamt.save(save)).link.cid)
        }
        expect((await names(hamt.entries())).sort()).toEqual([...model.keys()].map(String).sort())
        expect((await hamt.save(save)).link).toEqual(await buildHamt([...model.values()], save, { bits }))
      },
    ),
    { numRuns: 50 },
  )
})

test('a listing resumes after any name, present or not', async () => {
  const { save, open } = store()
  const hamt = await open((await buildHamt(series(100), save, { fanout: 8 })).cid)
  const all = await names(hamt.entries())
  for (const [i, name] of all.entries()) {
    const after = encodeName(name)
    expect(await names(hamt.entries({ after }))).toEqual(all.slice(i + 1))
    expect(await names((await hamt.remove(after)).entries({ after }))).toEqual(all.slice(i + 1))
  }
})

test('among 20,000, an edit touches one path, and a listing takes a twentieth of the round trips', async () => {
  const { save, open, counts, memory } = store()
  const { cid } = await buildHamt(series(20_000), save)
  const shards = counts.writes
  counts.writes = 0
  await (await (await open(cid)).set(entry('one more'))).save(save)
  expect(counts.reads).toBeLessThanOrEqual(2)
  expect(counts.writes).toBeLessThanOrEqual(4)

  // Every request that is open when a round ends is answered by it, last first.
  let waiting = []
  let rounds = 0
  async function get(wanted) {
    await new Promise((resolve) => {
      if (waiting.push(resolve) > 1) return
      setImmediate(() => {
        rounds++
        for (const answer of waiting.reverse()) answer()
        waiting = []
      })
    })
    return memory.get(wanted)
  }
  const listed = await names((await open(cid, { get })).entries())
  expect(listed).toHaveLength(20_000)
  expect(listed.join()).toBe((await names((await open(cid)).entries({ concurrency: 1 }))).join())
  expect(rounds * 20).toBeLessThan(shards)
})

test('a name that is given twice is refused', async () => {
  await expect(buildHamt([...series(9), entry('f3')], store().save)).rejects.toThrow('the name "f3" twice')
})

const shardOf = (links) =>
  encodeNode({ type: 'shard', data: Uint8Array.of(2 ** links.length - 1), hashType: 0x22, fanout: 8 }, links)

test.each([
  ['an entry', [entry('0x')]],
  ['nothing', []],
])('a HAMT that links one shard many times, with %s at the bottom, fails at once', async (_, bottom) => {
  const { save, open, counts } = store()
  let cid = await save(shardOf(bottom))
  for (let level = 0; level < 19; level++) {
    cid = await save(shardOf([...'01234567'].map((slot) => ({ ...entry(slot), hash: cid.bytes }))))
  }
  await expect(names((await open(cid)).entries())).rejects.toEqual(coded('ERR_CORRUPT'))
  expect(counts.reads).toBeLessThan(5000)
})

test('a chain of shards that is deeper than a hash fails', async () => {
  const { save, open } = store()
  let cid = await save(shardOf([entry('0x')]))
  for (let level = 0; level < 30; level++) cid = await save(shardOf([{ ...entry('0'), hash: cid.bytes }]))
  await expect(names((await open(cid)).entries())).rejects.toThrow('deeper than a hash reaches')
})
