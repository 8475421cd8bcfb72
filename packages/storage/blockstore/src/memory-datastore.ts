import type { AbortOptions, Datastore, KeyRange, Pair } from '@hashloom/interface'
import { checkKey, keyInterval } from '@hashloom/repository'
import { equals } from 'multiformats/bytes'
import { SortedMap } from './sorted-map.ts'

type Tree = SortedMap<Uint8Array>

/** Ordered data in a copy-on-write B+ tree, so a snapshot costs nothing until the next commit. */
export function memoryDatastore(): Datastore {
  const tree: Tree = new SortedMap()
  return {
    get: (key, options) => read(tree, key, options),
    async *range(range, options) {
      yield* scan(tree.copy(), range, options)
    },
    async snapshot(options) {
      options?.signal?.throwIfAborted()
      const frozen = tree.copy()
      return {
        get: (key, options) => read(frozen, key, options),
        range: (range, options) => scan(frozen, range, options),
        release() {},
      }
    },
    async commit({ conditions = [], changes }, options) {
      options?.signal?.throwIfAborted()
      for (const { key } of conditions) checkKey(key)
      for (const { key } of changes) checkKey(key)
      for (const { key, value } of conditions) {
        const current = tree.get(key)
        if (current === undefined || value === undefined ? current !== value : !equals(current, value)) return false
      }
      for (const { key, value } of changes) tree.set(key, value)
      return true
    },
  }
}

async function read(tree: Tree, key: string, options?: AbortOptions): Promise<Uint8Array | undefined> {
  options?.signal?.throwIfAborted()
  checkKey(key)
  return tree.get(key)
}

async function* scan(tree: Tree, range: KeyRange = {}, options?: AbortOptions): AsyncGenerator<Pair> {
  options?.signal?.throwIfAborted()
  let left = range.limit ?? Number.POSITIVE_INFINITY
  for (const [key, value] of tree.entries(keyInterval(range), range.reverse)) {
    if (left-- <= 0) return
    options?.signal?.throwIfAborted()
    yield { key, value }
  }
}
