import { memoryDatastore } from '@hashloom/blockstore'
import { expect, test } from 'vitest'
import { seed, seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'

const KEYS = 4000
const keyOf = (n) => String(n % KEYS).padStart(5, '0')

test('through growth and back to nothing, the store and its snapshots agree with a plain Map', async () => {
  const numbers = new Uint16Array(seededBytes(100_000, `memory datastore ${seed}`).buffer).values()
  const random = () => numbers.next().value
  const [store, model] = [memoryDatastore(), new Map()]
  const moments = []
  let steps = 0
  async function set(key, n) {
    await store.commit({ changes: [{ key, value: n === undefined ? undefined : Uint8Array.of(n) }] })
    if (n === undefined) model.delete(key)
    else model.set(key, n % 256)
    if (++steps % 1501 === 0) moments.push([await store.snapshot(), new Map(model)])
  }

  for (let n = 0; n < KEYS / 2; n++) await set(keyOf(n), n)
  for (let n = 0; n < 6000; n++) await set(keyOf(random()), n % 3 === 0 ? undefined : n)
  for (let n = KEYS - 1; n >= KEYS / 4; n--) await set(keyOf(n), undefined)
  for (let n = 0; n < 2000; n++) await set(keyOf(random()), n)
  for (let n = 0; n < KEYS; n++) await set(keyOf(n), undefined)
  await set(keyOf(7), 7)

  for (const [reader, expected] of [...moments, [store, model]]) {
    const read = async (range) => (await collect(reader.range(range))).map(({ key, value }) => [key, value[0]]).join()
    const all = [...expected].sort(([a], [b]) => (a < b ? -1 : 1))
    expect(await read({})).toBe(all.join())
    expect(await read({ reverse: true })).toBe(all.toReversed().join())
    for (let n = 0; n < 10; n++) {
      const [gte, lt] = [keyOf(random()), keyOf(random())]
      const within = all.filter(([key]) => key >= gte && key < lt)
      expect((await reader.get(gte))?.[0]).toBe(expected.get(gte))
      expect(await read({ gte, lt })).toBe(within.join())
      expect(await read({ gte, lt, reverse: true })).toBe(within.reverse().join())
    }
  }
})

test('keys are in the order of their UTF-8, on both sides of the surrogates', async () => {
  const characters = ['', 'a', '\ud7ff', '\ue000', '\uf7ff', '\uf800', '\uffff', '\u{10000}', '\u{10ffff}']
  const keys = [...new Set(characters.flatMap((first) => characters.map((second) => first + second)))]
  const store = memoryDatastore()
  await store.commit({ changes: keys.map((key) => ({ key, value: Buffer.from(key) })) })
  const read = async (range) => (await collect(store.range(range))).map(({ key }) => key)
  keys.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
  for (const [index, key] of keys.entries()) {
    expect(await store.get(key)).toEqual(Buffer.from(key))
    expect([await read({ lt: key }), await read({ gte: key })]).toEqual([keys.slice(0, index), keys.slice(index)])
    expect(await read({ prefix: key, reverse: true })).toEqual(keys.filter((each) => each.startsWith(key)).reverse())
  }
})
