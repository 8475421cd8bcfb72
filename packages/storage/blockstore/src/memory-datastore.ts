import type { AbortOptions, Datastore, KeyRange, Pair } from '@hashloom/interface'
import { checkKey, compareKeys, keyInterval } from '@hashloom/repository'
// Not `sorted-btree`, which the disk store has: it would take a page's bundle over its promised size.
import createTree from 'functional-red-black-tree'
import { equals } from 'multiformats/bytes'

type Tree = createTree.Tree<string, Uint8Array>

/** Ordered data in memory. A commit makes a new tree that shares most of the old one, so a snapshot costs nothing. */
export function memoryDatastore(): Datastore {
  let tree: Tree = createTree(compareKeys)
  return {
    get: (key, options) => read(tree, key, options),
    async *range(range, options) {
      yield* scan(tree, range, options)
    },
    async snapshot(options) {
      options?.signal?.throwIfAborted()
      const frozen = tree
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
        const current = tree.get(key) ?? undefined
        if (current === undefined || value === undefined ? current !== value : !equals(current, value)) return false
      }
      for (const { key, value } of changes) {
        const place = tree.find(key)
        if (value === undefined) tree = place.remove()
        else tree = place.valid ? place.update(value) : tree.insert(key, value)
      }
      return true
    },
  }
}

async function read(tree: Tree, key: string, options?: AbortOptions): Promise<Uint8Array | undefined> {
  options?.signal?.throwIfAborted()
  checkKey(key)
  return tree.get(key) ?? undefined
}

async function* scan(tree: Tree, range: KeyRange = {}, options?: AbortOptions): AsyncGenerator<Pair> {
  options?.signal?.throwIfAborted()
  let left = range.limit ?? Number.POSITIVE_INFINITY
  const { from, to } = keyInterval(range)
  const place = !range.reverse ? tree.ge(from) : to === undefined ? tree.end : tree.lt(to)
  for (; place.valid && left-- > 0; range.reverse ? place.prev() : place.next()) {
    const key = place.key!
    if (compareKeys(key, from) < 0 || (to !== undefined && compareKeys(key, to) >= 0)) return
    options?.signal?.throwIfAborted()
    yield { key, value: place.value! }
  }
}
