import { memoryBlockstore } from '@hashloom/blockstore'
import { encodeName } from '@hashloom/filenames'
import { sha256, sha512 } from '@hashloom/hashes'
import { blockCid, DAG_PB, decodeNode, encodeFile, encodeNode } from '@hashloom/unixfs'
import fc from 'fast-check'
import { compare } from 'uint8arrays/compare'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { byName } from '../src/build.ts'
import { buildDirectory, createDirectory, openDirectory } from '../src/index.ts'

const kubo = {
  cidVersion: 0,
  hasher: sha256,
  shardFanout: 256,
  shardThreshold: 262_144,
  shardEstimate: 'links',
  maxDirectoryLinks: 0,
} as const
const coded = (code) => expect.objectContaining({ code })

function file(text) {
  const bytes = encodeFile({ data: encodeName(text) })
  return { cid: blockCid(bytes, DAG_PB, kubo), tsize: bytes.length }
}
const series = (count) => Array.from({ length: count }, (_, i) => ({ name: `f${i}`, ...file(`${i}`) }))

function counting() {
  const memory = memoryBlockstore()
  const blocks = {
    reads: 0,
    writes: 0,
    get(cid) {
      blocks.reads++
      return memory.get(cid)
    },
    putMany(batch) {
      blocks.writes += batch.length
      return memory.putMany(batch)
    },
  }
  return blocks
}

// From test-fixtures/unixfs/add.json, group hamt-links.
test.each([
  [10, 256, 'QmR2mRsjDUQjzkRwqnb28k6E7N7QHQS2r29kuwSNXtUwYG', 534],
  [11, 256, 'QmdmUvtnfxkLWx5nNV3Uc2MZftWvWxdpSZS5hFKSpQjdnr', 646],
  [300, 8, 'QmYXan3swpqF4y9aFsv6yDSjh29NMrfAykA9N8Ey6twEW1', 24_780],
])(
  '%i entries with a limit of 10 and a fanout of %i have the CID that Kubo gives',
  async (count, shardFanout, cid, tsize) => {
    const link = await buildDirectory(memoryBlockstore(), series(count), {
      ...kubo,
      maxDirectoryLinks: 10,
      shardFanout,
    })
    expect([`${link.cid}`, link.tsize]).toEqual([cid, tsize])
  },
)

const profiles = fc
  .record({
    cidVersion: fc.constantFrom(0, 1),
    shardFanout: fc.constantFrom(8, 16, 256),
    shardThreshold: fc.integer({ min: 1, max: 700 }),
    shardEstimate: fc.constantFrom('links', 'block', 'disabled'),
    maxDirectoryLinks: fc.constantFrom(0, 0, 5, 12),
  })
  .map((chosen) => ({ ...kubo, ...chosen }))

test('after any edits to a directory that any profile made, its CID is that of a fresh build', async () => {
  const edit = fc.record({ key: fc.nat(24), remove: fc.boolean(), next: fc.nat(5) })
  const edits = fc.array(edit, { maxLength: 60, size: 'max' })
  await fc.assert(
    fc.asyncProperty(profiles, profiles, fc.nat(24), edits, async (maker, profile, count, steps) => {
      const blocks = memoryBlockstore()
      const metadata = { mode: 0o750, mtime: { secs: 5 } }
      const model = new Map(series(count).map((entry) => [entry.name, entry]))
      const build = (using) => buildDirectory(blocks, [...model.values()], using, metadata)
      let directory = await openDirectory(blocks, (await build(maker)).cid, profile)
      for (const [i, { key, remove, next }] of [{ key: 0, remove: false, next: 2 }, ...steps].entries()) {
        const name = `f${key}`
        expect((await directory.get(name))?.cid).toEqual(model.get(name)?.cid)
        if (remove) expect(await directory.remove(name)).toBe(model.delete(name))
        else await directory.set(name, model.set(name, { name, ...file(`new ${i}`) }).get(name))
        if (next > 1) continue
        const link = await directory.save(blocks)
        expect(link).toEqual(await build(profile))
        if (next === 0) directory = await openDirectory(blocks, link.cid, profile)
      }
      expect(new Map((await collect(directory.entries())).map((entry) => [entry.name, entry]))).toEqual(model)
      expect(await directory.save(blocks)).toEqual(await build(profile))
    }),
    { numRuns: 60 },
  )
})

test('an edit of a large directory reads a bounded part of it once, and writes one path', async () => {
  const blocks = counting()
  const profile = { ...kubo, shardThreshold: 16_384 }
  const link = file('same')
  const entries = { length: 20_000, at: (i) => ({ name: `f${i}`, ...link }) }
  const directory = await openDirectory(blocks, (await buildDirectory(blocks, entries, profile)).cid, profile)
  const shards = blocks.writes
  blocks.writes = 0
  await directory.remove('f7')
  await directory.save(blocks)
  expect(blocks.writes).toBeLessThanOrEqual(3)
  expect(blocks.reads).toBeLessThan(shards / 10)
  blocks.reads = 0
  await directory.remove('f8')
  await directory.save(blocks)
  expect(blocks.reads).toBeLessThanOrEqual(4)
})

test('metadata alone changes only the root block, which keeps its CID settings', async () => {
  const blocks = counting()
  const maker = { ...kubo, cidVersion: 1, hasher: sha512, maxDirectoryLinks: 3, shardFanout: 8 } as const
  const before = await buildDirectory(blocks, series(40), maker)
  const directory = await openDirectory(blocks, before.cid, kubo)
  blocks.writes = 0
  expect(await directory.save(blocks)).toEqual(before)
  directory.setMetadata({ mode: 0o700 })
  const after = await directory.save(blocks)
  expect(blocks.writes).toBe(1)
  expect(after).toEqual(await buildDirectory(blocks, series(40), maker, { mode: 0o700 }))
  directory.setMetadata({})
  expect(await directory.save(blocks)).toEqual(before)
})

test('unsorted links list as stored, the first of a repeated name is found, and an edit tidies both', async () => {
  const blocks = memoryBlockstore()
  const entries = ['b', 'a', 'b'].map((name, i) => ({ name, ...file(`${i}`) }))
  const links = entries.map(({ name, cid, tsize }) => ({ name: encodeName(name), hash: cid.bytes, tsize }))
  const bytes = encodeNode({ type: 'directory' }, links)
  const cid = await blockCid(bytes, DAG_PB, kubo)
  await blocks.put(cid, bytes)
  const directory = await openDirectory(blocks, cid, kubo)
  expect(await collect(directory.entries())).toEqual(entries)
  expect(await directory.get('b')).toEqual(file('0'))
  await directory.remove('a')
  expect(await directory.save(blocks)).toEqual(await buildDirectory(blocks, entries.slice(0, 1), kubo))
})

test('concurrent calls all land, and neither a clone nor a failed flush disturbs the directory', async () => {
  const blocks = memoryBlockstore()
  const profile = { ...kubo, maxDirectoryLinks: 3, shardFanout: 8 }
  const directory = await openDirectory(blocks, (await buildDirectory(blocks, series(50), profile)).cid, profile)
  await Promise.all(series(200).map((entry) => directory.set(entry.name, entry)))
  await directory.clone().remove('f1')
  await expect(directory.save({ putMany: () => Promise.reject(new Error('full')) })).rejects.toThrow('full')
  const link = await directory.save(blocks)
  expect(await collect((await openDirectory(blocks, link.cid, profile)).entries())).toHaveLength(200)
  expect(link).toEqual(await buildDirectory(blocks, series(200), profile))
})

test('bad names, repeated names, and what cannot be stored are refused', async () => {
  const blocks = memoryBlockstore()
  for (const name of ['', '.', '..', 'a/b', 'a\0']) {
    await expect(createDirectory(blocks, kubo).set(name, file(''))).rejects.toEqual(coded('ERR_INVALID'))
    await expect(buildDirectory(blocks, [{ name, ...file('') }], kubo)).rejects.toEqual(coded('ERR_INVALID'))
  }
  await expect(buildDirectory(blocks, [...series(2), ...series(1)], kubo)).rejects.toEqual(coded('ERR_EXISTS'))
  const unsharded = { ...kubo, shardThreshold: 0 }
  await expect(buildDirectory(blocks, series(3), { ...unsharded, maxDirectoryLinks: 2 })).rejects.toThrow('more than 2')
  const long = series(600).map((entry) => ({ ...entry, name: entry.name.padEnd(4000) }))
  await expect(buildDirectory(blocks, long, unsharded)).rejects.toEqual(coded('ERR_LIMIT'))
  await blocks.put(file('x').cid, encodeFile({ data: encodeName('x') }))
  await expect(openDirectory(blocks, file('x').cid, kubo)).rejects.toEqual(coded('ERR_NOT_DIRECTORY'))
})

test('a directory is sharded strictly above the threshold', async () => {
  const blocks = memoryBlockstore()
  const typeAt = async (shardThreshold) => {
    const { cid } = await buildDirectory(blocks, series(10), { ...kubo, shardThreshold })
    return decodeNode(cid, await blocks.get(cid)).type
  }
  expect([await typeAt(10 * 36), await typeAt(10 * 36 - 1)]).toEqual(['directory', 'shard'])
})

test('links are in the order that uint8arrays gives their names', () => {
  const link = fc.record({ name: fc.uint8Array({ min: 127, max: 129, maxLength: 4 }) })
  fc.assert(fc.property(link, link, (a, b) => Math.sign(byName(a, b)) === compare(a.name, b.name)))
})
