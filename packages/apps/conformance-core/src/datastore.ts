import type { Change, Datastore, DatastoreReader, KeyRange } from '@hashloom/interface'
import { toString as toText } from 'multiformats/bytes'
import { aborts, collect, rejects, same } from './assert.ts'
import { awkwardKeys, keyModel } from './key-model.ts'
import { randomBytes, randomInts, utf8 } from './samples.ts'
import { type Checks, register, type Setup, type TestFunction } from './suite.ts'

/** A change, or a condition. Without `text`, the key is absent. */
export function pair(key: string, text?: string): Change {
  return { key, value: text === undefined ? undefined : utf8(text) }
}

export async function contents(store: DatastoreReader, range?: KeyRange): Promise<string[]> {
  return (await collect(store.range(range))).map(({ key, value }) => `${key}=${toText(value)}`)
}

/** Adds one to a counter by compare-and-set. */
export async function increment(store: Datastore): Promise<void> {
  for (;;) {
    const value = await store.get('count')
    const next = pair('count', String(Number(value ? toText(value) : 0) + 1))
    if (await store.commit({ conditions: [{ key: 'count', value }], changes: [next] })) return
  }
}

function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `n/${String(index).padStart(5, '0')}`)
}

async function keysOf(store: DatastoreReader, range?: KeyRange): Promise<string[]> {
  return (await collect(store.range(range))).map(({ key }) => key)
}

const checks: Checks<Datastore> = {
  async 'a commit sets, replaces and deletes'(store) {
    same(await store.get('a'), undefined, 'an absent key')
    same(await store.commit({ changes: [pair('a', '1'), pair('b', '2')] }), true, 'commit')
    same(await store.get('a'), utf8('1'), 'get')
    await store.commit({ changes: [pair('a', '3'), pair('b'), pair('never there')] })
    same(await store.get('b'), undefined, 'a deleted key')
    same(await store.commit({ changes: [] }), true, 'an empty commit')
    same(await contents(store), ['a=3'], 'range')
  },

  async 'the last change to a key wins'(store) {
    await store.commit({
      changes: [pair('a', '1'), pair('a'), pair('b'), pair('b', '1'), pair('c', '1'), pair('c', '2')],
    })
    same(await contents(store), ['b=1', 'c=2'], 'range')
  },

  async 'a value may be empty, large or a view'(store) {
    const large = randomBytes(3_000_000, 1)
    const values = [new Uint8Array(0), large, large.subarray(5, 50)]
    await store.commit({ changes: values.map((value, index) => ({ key: `v${index}`, value })) })
    for (const [index, value] of values.entries()) same(await store.get(`v${index}`), value, `value ${index}`)
    same(
      (await collect(store.range())).map(({ value }) => value),
      values,
      'range',
    )
  },

  async 'any well-formed string is a key, and keys are ordered by their UTF-8 bytes'(store) {
    const keys = awkwardKeys()
    await store.commit({ changes: keys.map((key, index) => pair(key, String(index))) })
    for (const [index, key] of keys.entries()) same(await store.get(key), utf8(String(index)), `key ${index}`)
    same(await keysOf(store), keyModel(keys)(), 'range')
    await store.commit({ changes: keys.filter((_, index) => index % 2).map((key) => pair(key)) })
    same(await keysOf(store), keyModel(keys.filter((_, index) => index % 2 === 0))(), 'range after deletes')
  },

  async 'a key with a lone surrogate is ERR_INVALID, and its commit changes nothing'(store) {
    await rejects(() => store.commit({ changes: [pair('a', '1'), pair('\ud800', '2')] }), 'ERR_INVALID', 'commit')
    await rejects(() => store.get('\ud800'), 'ERR_INVALID', 'get')
    same(await contents(store), [], 'range')
  },

  async 'all bounds of a range apply together'(store) {
    const keys = awkwardKeys()
    await store.commit({ changes: keys.map((key) => pair(key, '')) })
    const bounds = [...keys, 'aa', 'k', 'k'.repeat(3000), '\u20ac']
    const expected = keyModel(keys)
    const random = randomInts(1)
    const maybe = (): string | undefined => (random(3) === 0 ? bounds[random(bounds.length)] : undefined)
    const ranges: KeyRange[] = bounds.map((prefix, index) => ({ prefix, reverse: index % 2 === 0 }))
    for (let i = 0; i < 200; i++) {
      const limit = random(3) === 0 ? random(5) : undefined
      ranges.push({ gt: maybe(), gte: maybe(), lt: maybe(), lte: maybe(), limit, reverse: random(2) === 0 })
    }
    ranges.push(
      { prefix: 'a', gt: 'a\0', lte: 'a0' },
      { prefix: 'a', gte: 'b' },
      { gte: 'a', lte: 'a' },
      { gt: 'a', lt: 'a' },
    )
    for (const range of ranges) {
      same({ range, keys: await keysOf(store, range) }, { range, keys: expected(range) }, 'range')
    }
  },

  async 'a long range is whole, in both directions, and can be left early'(store) {
    const keys = numbered(2500)
    await store.commit({ changes: keys.map((key) => pair(key, '')) })
    for await (const _ of store.range()) break
    same(await keysOf(store), keys, 'forward')
    same(await keysOf(store, { reverse: true, limit: 2100 }), keys.toReversed().slice(0, 2100), 'reverse')
  },

  async 'a range gives the pairs of one moment, and commits go on meanwhile'(store) {
    const keys = numbered(1200)
    await store.commit({ changes: keys.map((key) => pair(key, 'old')) })
    const seen: string[] = []
    for await (const { key, value } of store.range()) {
      if (seen.push(`${key}=${toText(value)}`) > 1) continue
      await store.commit({ changes: [pair(keys[1100]!), pair(keys[1199]!, 'new'), pair('z', 'new')] })
    }
    same(
      seen.slice(1099),
      keys.slice(1099).map((key) => `${key}=old`),
      'the end of the range',
    )
  },

  async 'a snapshot does not see later commits'(store, { onEnd }) {
    await store.commit({ changes: [pair('a', '1'), pair('b', '1')] })
    const first = await store.snapshot()
    onEnd(() => first.release())
    await store.commit({ changes: [pair('a', '2'), pair('b'), pair('c', '2')] })
    const second = await store.snapshot()
    await store.commit({ changes: [pair('a', '3'), pair('c')] })
    same(await contents(second), ['a=2', 'c=2'], 'the second snapshot')
    second.release()
    same([await first.get('a'), await first.get('c')], [utf8('1'), undefined], 'get in the first snapshot')
    same(await contents(first), ['a=1', 'b=1'], 'the first snapshot')
    same(await contents(first, { reverse: true, limit: 1 }), ['b=1'], 'its last pair')
    same(await contents(store), ['a=3'], 'the store')
  },

  async 'a commit applies only if all its conditions hold'(store) {
    await store.commit({ changes: [pair('a', '1'), pair('empty', '')] })
    for (const wrong of [pair('a', '2'), pair('a', '11'), pair('a'), pair('absent', ''), pair('empty')]) {
      const applied = await store.commit({ conditions: [pair('a', '1'), wrong], changes: [pair('a'), pair('b', '1')] })
      same(applied, false, `a commit with a false condition on "${wrong.key}"`)
    }
    same(await contents(store), ['a=1', 'empty='], 'the data after refused commits')
    const conditions = [pair('a', '1'), pair('empty', ''), pair('absent')]
    same(await store.commit({ conditions, changes: [pair('a', '2')] }), true, 'a commit with true conditions')
    same(await contents(store), ['a=2', 'empty='], 'the data afterwards')
  },

  async 'conditional commits at the same time lose no update'(store) {
    await Promise.all(Array.from({ length: 10 }, () => increment(store)))
    same(await contents(store), ['count=10'], 'the counter')
  },

  async "every call rejects with an aborted signal's reason"(store) {
    await store.commit({ changes: [pair('a', '1')] })
    await aborts((options) => store.get('a', options), 'get')
    await aborts((options) => collect(store.range({}, options)), 'range')
    await aborts((options) => store.snapshot(options), 'snapshot')
    await aborts((options) => store.commit({ changes: [pair('a')] }, options), 'commit')
    same(await contents(store), ['a=1'], 'the data afterwards')
  },
}

/** `setup` makes an empty datastore. */
export function testDatastore(test: TestFunction, setup: Setup<Datastore>): void {
  register(test, 'datastore', checks, setup)
}
