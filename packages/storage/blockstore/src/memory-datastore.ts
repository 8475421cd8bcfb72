import type { AbortOptions, Change, Datastore, KeyRange, Pair } from '@hashloom/interface'
import { checkKey, keyInterval } from '@hashloom/repository'
// Not `sorted-btree`, which the disk store has: it would take a page's bundle over its promised size.
import createTree from 'functional-red-black-tree'
import { equals } from 'multiformats/bytes'

/** Pairs by the `sortable` form of their key. */
type Tree = createTree.Tree<string, Pair>

const HIGH_UNITS = /[\ud800-\uffff]/g

/**
 * A string that `<` orders as the key's UTF-8 is ordered, which is far faster than comparing in a loop. Nearly always it
 * is the key itself: only surrogates have to move, above the units that follow them.
 */
function sortable(key: string): string {
  return key.replace(HIGH_UNITS, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < '\ue000' ? 0x2000 : -0x800)),
  )
}

/** Ordered data in memory. A commit makes a new tree that shares most of the old one, so a snapshot costs nothing. */
export function memoryDatastore(): Datastore {
  let tree: Tree = createTree()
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
        const current = tree.get(sortable(key))?.value
        if (current === undefined || value === undefined ? current !== value : !equals(current, value)) return false
      }
      for (const change of changes) tree = changed(tree, change)
      return true
    },
  }
}

function changed(tree: Tree, { key, value }: Change): Tree {
  const at = sortable(key)
  const place = tree.find(at)
  if (value === undefined) return place.remove()
  return place.valid ? place.update({ key, value }) : tree.insert(at, { key, value })
}

async function read(tree: Tree, key: string, options?: AbortOptions): Promise<Uint8Array | undefined> {
  options?.signal?.throwIfAborted()
  checkKey(key)
  return tree.get(sortable(key))?.value
}

async function* scan(tree: Tree, range: KeyRange = {}, options?: AbortOptions): AsyncGenerator<Pair> {
  options?.signal?.throwIfAborted()
  let left = range.limit ?? Number.POSITIVE_INFINITY
  const interval = keyInterval(range)
  const [from, to] = [sortable(interval.from), interval.to && sortable(interval.to)]
  const place = !range.reverse ? tree.ge(from) : to === undefined ? tree.end : tree.lt(to)
  for (; place.valid && left-- > 0; range.reverse ? place.prev() : place.next()) {
    if (place.key! < from || (to !== undefined && place.key! >= to)) return
    options?.signal?.throwIfAborted()
    yield { ...place.value! }
  }
}
