import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { memoryBlockstore } from '@hashloom/blockstore'
import { decodeBlock, encodeBlock, walk } from '@hashloom/dag'
import type { Block } from '@hashloom/interface'
import { empty, restore } from '@hashloom/search-log'
import fc from 'fast-check'
import type { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { collect } from '#testing/streams.ts'

function counted() {
  const store = memoryBlockstore()
  const counts = { read: 0, written: 0 }
  return {
    counts,
    get(cid: CID) {
      counts.read++
      return store.get(cid)
    },
    putMany(blocks: readonly Block[]) {
      counts.written += blocks.length
      return store.putMany(blocks)
    },
  }
}

const range = (length: number) => Array.from({ length }, (_, index) => index)
const chat = (n: number) => ({ from: `user${n % 50}`, body: `message u${n} about topic${n % 997}` })

test('any filter, offset and direction gives what a plain scan gives', async () => {
  const word = fc.constantFrom('ada', 'bob', 'lol', 'ipfs', ...range(30).map((n) => `w${n}`))
  const text = fc.array(word, { minLength: 1, maxLength: 3 }).map((list) => list.join(' '))
  const record = fc.record({ from: word, body: text }, { requiredKeys: [], noNullPrototype: true })
  const query = fc.record({ filter: record, offset: fc.nat(400), reverse: fc.boolean() }, { requiredKeys: [] })
  await fc.assert(
    fc.asyncProperty(
      fc.array(record, { maxLength: 400, size: 'max' }),
      fc.integer({ min: 1, max: 5 }),
      fc.array(query),
      async (elements, bucketSize, queries) => {
        const blocks = memoryBlockstore()
        const log = await restore(blocks, await (await empty(blocks, { bucketSize }).concat(elements)).persist())
        for (const { filter = {}, offset, reverse } of queries) {
          const expected = elements
            .map((element, index) => ({ element, index }))
            .filter(({ index }) => offset === undefined || (reverse ? index <= offset : index >= offset))
            .filter(({ element }) =>
              Object.entries(filter).every(([field, wanted]) =>
                wanted.split(' ').every((each) => element[field as 'body']?.split(' ').includes(each)),
              ),
            )
          expect(await log.iterator({ filter, offset, reverse }).all()).toEqual(reverse ? expected.reverse() : expected)
        }
      },
    ),
    { numRuns: 40 },
  )
})

test('on real text, each word is found on the lines that a regular expression finds', async () => {
  const lines = readFileSync(join(root, 'node_modules/@types/node/fs.d.ts'), 'utf8').split('\n')
  const log = await empty(memoryBlockstore(), { bucketSize: 8 }).concat(lines)
  const vocabulary = [...new Set(lines.join(' ').match(/[a-z]+/gi))]
  expect(vocabulary.length).toBeGreaterThan(1000)
  for (const word of vocabulary.filter((_, index) => index % 15 === 0)) {
    const pattern = new RegExp(`(?<![\\p{L}\\d])${word}(?![\\p{L}\\d])`, 'iu')
    const found = await log.iterator({ filter: { text: word } }).all()
    expect(
      found.map(({ index }) => index),
      word,
    ).toEqual(range(lines.length).filter((index) => pattern.test(lines[index]!)))
  }
})

test('the CID depends on the elements, not on how they were appended, and old versions stay valid', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(150), fc.boolean()), { maxLength: 6 }), async (steps) => {
      const blocks = memoryBlockstore()
      const element = (n: number) => ({ ...chat(n), [`field${n % 40}`]: n % 3 ? n : '' })
      const versions = [empty(blocks, { bucketSize: 2 })]
      for (const [count, reopen] of steps) {
        let log = versions.at(-1)!
        if (reopen) log = await restore(blocks, String(await log.persist()))
        await log.append('a branch that is dropped')
        const next = await log.append(element(log.length))
        versions.push(await next.concat(range(count).map((n) => element(next.length + n))))
      }
      for (const log of versions) {
        const elements = range(log.length).map(element)
        expect(await collect(log)).toEqual(elements)
        expect(await log.persist()).toEqual(
          await (await empty(memoryBlockstore(), { bucketSize: 2 }).concat(elements)).persist(),
        )
      }
    }),
    { numRuns: 10 },
  )
})

test('the format does not change', async () => {
  const log = await empty(memoryBlockstore(), { bucketSize: 4 }).concat(range(1100).map(chat))
  expect(String(await log.persist())).toMatchInlineSnapshot(
    `"bafyreibd3aqmbar7jaooawz533mtz3spktbwrtyzbtshq4xpjfrbxvbu2y"`,
  )
})

test('in 140,000 elements, a word that occurs once reads under 1% of the blocks, and get reads one path', async () => {
  const blocks = counted()
  const cid = await (await empty(blocks).concat(range(140_000).map(chat))).persist()
  const reads = async (work: (log: Awaited<ReturnType<typeof restore>>) => Promise<unknown>, expected: unknown) => {
    blocks.counts.read = 0
    expect(await work(await restore(blocks, cid))).toEqual(expected)
    return blocks.counts.read
  }
  for (const index of [0, 77_777, 131_071, 139_999]) {
    const found = [{ index, element: chat(index) }]
    expect(await reads((log) => log.iterator({ filter: { body: `u${index}` } }).all(), found)).toBeLessThan(
      blocks.counts.written / 100,
    )
    expect(await reads((log) => log.get(index), chat(index))).toBeLessThanOrEqual(6)
  }
  // The root, three fingers, and one page for each of their five subtrees that is too large to hold its filter itself.
  expect(await reads((log) => log.iterator({ filter: { body: 'absent' } }).all(), [])).toBeLessThanOrEqual(9)
  expect(await reads((log) => log.iterator({ reverse: true }).next(), { index: 139_999, element: chat(139_999) })).toBe(
    3,
  )
})

test('an append, with its persist, costs the same few blocks at any length', async () => {
  for (const length of [0, 20_000]) {
    const blocks = counted()
    let log = await empty(blocks, { bucketSize: 4 }).concat(range(length).map(chat))
    blocks.counts.written = 0
    for (const n of range(1000)) {
      log = await log.append(chat(n))
      await log.persist()
    }
    expect(blocks.counts.read).toBe(0)
    expect(blocks.counts.written).toBeLessThan(1600)
  }
})

test('next, take and all go on from one another', async () => {
  const found = (await empty(memoryBlockstore(), { bucketSize: 2 }).concat(range(7))).iterator({ offset: 1 })
  expect(await found.next()).toEqual({ element: 1, index: 1 })
  expect((await found.take(2)).map(({ index }) => index)).toEqual([2, 3])
  for await (const _ of found) break
  expect((await found.all()).map(({ index }) => index)).toEqual([5, 6])
  expect([await found.next(), await found.take(3)]).toEqual([undefined, []])
})

test('nested fields, lists, numbers, any field, and more fields than filters', async () => {
  const wide = Object.fromEntries(range(50).map((n) => [`f${n}`, `v${n}`]))
  const elements = [
    { user: { name: 'Ada' }, tags: ['x', 'y'], n: 42, ok: false },
    wide,
    null,
    { f49: 'other', f48: 'v49' },
    'Ada',
  ]
  const log = await empty(memoryBlockstore(), { bucketSize: 1 }).concat(elements)
  const find = async (filter: Record<string, string | number | boolean>) =>
    (await log.iterator({ filter }).all()).map(({ index }) => index)
  expect(await find({ 'user.name': 'ADA', tags: 'y x', n: 42, ok: false })).toEqual([0])
  expect([await find({ f49: 'v49' }), await find({ '*': 'v49' }), await find({ '*': 'ada' })]).toEqual([
    [1],
    [1, 3],
    [0, 4],
  ])
  expect([await find({ nowhere: 'ada' }), await log.get(2), await log.get(5)]).toEqual([[], null, undefined])
})

test('large elements get blocks of their own, and every block is reached by a walk', async () => {
  const blocks = memoryBlockstore()
  const elements = range(5).map((n) => `big${n} ${'-'.repeat(900_000)}`)
  const cid = await (await empty(blocks, { bucketSize: 4 }).concat(elements)).persist()
  expect(
    (await (await restore(blocks, cid)).iterator({ filter: { text: 'big2' } }).all()).map(({ index }) => index),
  ).toEqual([2])
  expect((await collect(walk(blocks, [cid]))).length).toBe((await collect(blocks.cids())).length)
})

test('changing an element after append or get changes nothing stored', async () => {
  const element = { list: [1] }
  const appending = empty<typeof element>(memoryBlockstore()).append(element)
  element.list.push(2)
  const log = await appending
  ;(await log.get(0))!.list.push(3)
  expect(await log.get(0)).toEqual({ list: [1] })
})

test('bad input is named', async () => {
  const blocks = memoryBlockstore()
  const log = await empty(blocks, { bucketSize: 2 }).concat(range(9))
  const put = async (value: unknown, codec?: string) => {
    const block = await encodeBlock(value, { codec })
    await blocks.putMany([block])
    return block.cid
  }
  for (const cid of [await put({ a: 1 }), await put(null), await put(Uint8Array.of(1), 'raw')]) {
    await expect(restore(blocks, cid)).rejects.toMatchObject({
      code: 'ERR_INVALID',
      message: `${cid} is not a search log`,
    })
  }
  const cid = await log.persist()
  const sound = decodeBlock({ cid, bytes: await blocks.get(cid) }) as object
  await expect(restore(blocks, await put({ ...sound, version: 2 }))).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
  await expect(restore(blocks, await put({ ...sound, length: 2 ** 50 }))).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  const lying = (await restore(blocks, await put({ ...sound, length: 11 }))).iterator()
  await expect(lying.all()).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  await expect(lying.next()).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  await expect(log.append({ when: new Date() })).rejects.toThrow(/element 9.*when/)
  await expect(log.append('x'.repeat(2 ** 21))).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  await expect(log.get(-1)).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(log.iterator({ signal: AbortSignal.abort('stop') }).all()).rejects.toBe('stop')
  expect(() => log.iterator({ filter: { body: '?!' } })).toThrow(/"body" has no word/)
  expect(() => empty(blocks, { bucketSize: 0 })).toThrow(/bucket size/)
})
