/**
 * A sorted map in blocks, whose root depends only on its content and not on the edits that led to it. A lookup reads one
 * block for each level, an edit writes about as many, and two trees are compared at the cost of their difference.
 *
 * @example
 * ```js
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createTree } from '@hashloom/tree'
 *
 * const { blocks } = memoryRepository()
 * const key = new TextEncoder().encode('monday')
 * const empty = await createTree(blocks)
 * const tree = await empty.update([{ key, value: Uint8Array.of(7) }], blocks)
 * console.log((await tree.get(key)).value[0]) // => 7
 * console.log((await tree.update([{ key }], blocks)).root.equals(empty.root)) // => true
 * ```
 *
 * @module
 */

export { isNodeOf, walkTree } from './blocks.ts'
export { createTree, openTree } from './tree.ts'
export type { Difference, Edit, Item, Tree, TreeOptions, TreeRange } from './types.ts'
