import { createHash } from 'node:crypto'
import { memoryRepository } from '@hashloom/blockstore'
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { walk } from '@hashloom/dag'
import { hashBlock } from '@hashloom/entry'
import type { Block, Cipher } from '@hashloom/interface'
import { createTree, type Edit, openTree } from '@hashloom/tree'
import fc from 'fast-check'
import type { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { effort } from '../../../../tools/testing/effort.ts'
import { seed, seededBytes } from '../../../../tools/testing/random.ts'
import { collect } from '../../../../tools/testing/streams.ts'

function counting() {
  const { blocks } = memoryRepository()
  const seen = { reads: 0, writes: 0, largest: 0 }
  return {
    seen,
    get(cid: CID) {
      seen.reads++
      return blocks.get(cid)
    },
    putMany(list: readonly Block[]) {
      seen.writes += list.length
      for (const { bytes } of list) seen.largest = Math.max(seen.largest, bytes.length)
      return blocks.putMany(list)
    },
  }
}

/** Long keys make narrow branches, so a few hundred items give several levels. */
const keyOf = (n: number, width = 8) => new TextEncoder().encode(String(n).padStart(8, '0').padEnd(width, '.'))
const numberOf = (key: Uint8Array) => Number(new TextDecoder().decode(key.subarray(0, 8)))
const editsOf = (sizes: Map<number, number | undefined>, width?: number): Edit[] =>
  [...sizes]
    .sort(([a], [b]) => a - b)
    .map(([n, size]) => ({ key: keyOf(n, width), value: size === undefined ? undefined : new Uint8Array(size) }))
const filled = (count: number, size: number) => new Map(Array.from({ length: count }, (_, n) => [n, size]))

let nonce = 0
const cipher: Cipher = {
  encrypt: (bytes) => Uint8Array.from([++nonce, ...bytes.map((byte) => byte ^ nonce ^ 0x55)]),
  decrypt: (bytes) => bytes.subarray(1).map((byte) => byte ^ bytes[0]! ^ 0x55),
}

test('any edits give the root of a fresh build, and the reads and differences of a plain map', async () => {
  const run = fc.record({
    from: fc.nat(300),
    count: fc.nat(200),
    size: fc.constantFrom(undefined, undefined, 0, 900, 17_000),
  })
  await fc.assert(
    fc.asyncProperty(
      fc.array(run, { minLength: 3, maxLength: 6 }),
      fc.nat(400),
      fc.nat(400),
      async (runs, from, to) => {
        const blocks = counting()
        const empty = await createTree(blocks, { salt: String(from) })
        const model = new Map<number, number>()
        let tree = empty
        for (const { from, count, size } of runs) {
          const edits = new Map(Array.from({ length: count }, (_, n) => [from + n, size]))
          const differing = [...edits.keys()].filter((n) => model.get(n) !== size)
          const before = tree
          tree = await tree.update(editsOf(edits, 2000), blocks)
          expect(
            (await collect(before.diff(tree))).map((d) => [
              numberOf(d.key),
              d.before?.value.length,
              d.after?.value.length,
            ]),
          ).toEqual(differing.map((n) => [n, model.get(n), size]))
          for (const n of edits.keys()) size === undefined ? model.delete(n) : model.set(n, size)
        }
        expect(String(tree.root)).toBe(String((await empty.update(editsOf(model, 2000), blocks)).root))
        const expected = [...model.keys()].filter((n) => n >= from && n < to).sort((a, b) => a - b)
        for (const reverse of [false, true]) {
          const items = await collect(tree.range({ from: keyOf(from, 2000), to: keyOf(to, 2000), reverse }))
          expect(items.map(({ key }) => numberOf(key))).toEqual(reverse ? expected.toReversed() : expected)
        }
        expect((await tree.get(keyOf(to, 2000)))?.value.length).toBe(model.get(to))
      },
    ),
    { seed, numRuns: effort(6, 300) },
  )
})

test('a lookup, an edit and a comparison each touch a few blocks of many', async () => {
  const blocks = counting()
  const { cid } = await (await createTree(blocks)).update(editsOf(filled(10_000, 1000)), blocks)
  expect(blocks.seen.writes).toBeGreaterThan(400)
  const cost = async (work: () => Promise<unknown>) => {
    Object.assign(blocks.seen, { reads: 0, writes: 0 })
    await work()
    return blocks.seen
  }
  expect((await cost(async () => (await openTree(blocks, cid)).get(keyOf(5000)))).reads).toBeLessThanOrEqual(3)
  let edited = await openTree(blocks, cid)
  const edit = async () => (edited = await edited.update([{ key: keyOf(5000), value: Uint8Array.of(1) }], blocks))
  expect((await cost(edit)).writes).toBeLessThanOrEqual(5)
  const compare = async () => collect((await openTree(blocks, cid)).diff(await openTree(blocks, edited.cid)))
  expect((await cost(compare)).reads).toBeLessThanOrEqual(10)
})

test('keys that are chosen never to end a node cannot make it large', async () => {
  const salt = createHash('sha256').update('').digest().subarray(0, 16)
  const safe = (n: number) =>
    createHash('sha256').update(salt).update(Uint8Array.of(0)).update(keyOf(n)).digest()[0]! > 128
  const blocks = counting()
  await (await createTree(blocks)).update(editsOf(new Map([...filled(1000, 1000)].filter(([n]) => safe(n)))), blocks)
  expect(blocks.seen.largest).toBeGreaterThan(40_000)
  expect(blocks.seen.largest).toBeLessThan(43_000)
})

test('an encrypted tree has the root of the plain one, shows its links and hides its values, also those larger than a block', async () => {
  const blocks = counting()
  const linked = await hashBlock(encodeValue('linked'))
  await blocks.putMany([linked])
  const large = seededBytes(2_200_000)
  const edits = [...editsOf(filled(60, 1000)), { key: keyOf(99), value: large, links: [linked.cid] }]
  const hidden = await (await createTree(blocks, { cipher })).update(edits, blocks)
  const stored = await collect(walk(blocks, [hidden.cid]))
  expect(stored.some(({ cid }) => cid.equals(linked.cid))).toBe(true)
  expect(stored.some(({ bytes }) => Buffer.from(bytes).includes(Buffer.from(keyOf(30))))).toBe(false)
  await expect(blocks.get(hidden.root)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  expect(String((await (await createTree(blocks)).update(edits, blocks)).cid)).toBe(String(hidden.root))
  const item = await (await openTree(blocks, hidden.cid, { cipher })).get(keyOf(99))
  expect([Buffer.compare(item!.value, large), item!.links]).toEqual([0, [linked.cid]])
})

test('a block that is damaged, or that a forged branch puts out of place, is refused', async () => {
  const blocks = counting()
  const { cid } = await (await createTree(blocks)).update(editsOf(filled(100, 1000)), blocks)
  const top = decodeValue(await blocks.get(cid)) as { level: number; rows: [Uint8Array, CID[]][] }
  const flipping = {
    get: async (asked: CID) => (await blocks.get(asked)).map((b, i) => (i === 500 && !asked.equals(cid) ? b ^ 1 : b)),
  }
  await expect((await openTree(flipping, cid)).get(keyOf(0))).rejects.toThrow('does not match its hash')

  const [first, second, ...rest] = top.rows
  for (const [forged, fault] of [
    [{ ...top, rows: [[first![0], second![1]], second, ...rest] }, 'does not belong'],
    [{ ...top, rows: [[keyOf(0), first![1]], first, second] }, 'does not belong'],
    [{ ...top, level: 2 }, 'does not belong'],
    [{ ...top, rows: [second, first] }, 'out of order'],
    [{ ...top, rows: [] }, 'no child'],
    ['text', 'no level'],
  ] as const) {
    const block = await hashBlock(encodeValue(forged))
    await blocks.putMany([block])
    await expect(openTree(blocks, block.cid).then((tree) => tree.get(keyOf(0)))).rejects.toThrow(fault)
  }
})

test('edits out of order are refused', async () => {
  const blocks = counting()
  const edits = editsOf(filled(2, 1)).reverse()
  await expect((await createTree(blocks)).update(edits, blocks)).rejects.toMatchObject({ code: 'ERR_INVALID' })
})
