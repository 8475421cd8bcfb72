import type { AbortOptions, Datastore, KeyRange, Pair } from '@hashloom/interface'
import { checkKey, compareKeys, keyInterval } from '@hashloom/repository'
import { equals } from 'multiformats/bytes'
import sortedBtree from 'sorted-btree'

// The package is CommonJS: Node hands over its whole exports object, and a bundler may hand over the class.
const BTree = sortedBtree.default ?? sortedBtree
type Tree = InstanceType<typeof BTree<string, Uint8Array>>

/** Ordered data in a copy-on-write B+ tree, so a snapshot costs nothing until the next commit. */
export function memoryDatastore(): Datastore {
  const tree: Tree = new BTree<string, Uint8Array>(undefined, compareKeys)
  return {
    get: (key, options) => read(tree, key, options),
    async *range(range, options) {
      yield* scan(tree.clone(), range, options)
    },
    async snapshot(options) {
      options?.signal?.throwIfAborted()
      const frozen = tree.clone()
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
      for (const { key, value } of changes) {
        if (value === undefined) tree.delete(key)
        else tree.set(key, value)
      }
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
  const { from, to } = keyInterval(range)
  let left = range.limit ?? Number.POSITIVE_INFINITY
  for (const [key, value] of range.reverse ? tree.entriesReversed(to, undefined, true) : tree.entries(from)) {
    if (left-- <= 0 || compareKeys(key, from) < 0 || (to !== undefined && compareKeys(key, to) >= 0)) return
    options?.signal?.throwIfAborted()
    yield { key, value }
  }
}
