/**
 * The shapes that Kubo gives a file's tree. A layout is a rule with no state, and `treeBuilder` arranges anything by
 * it.
 *
 * @example
 * ```js
 * import { balanced, treeBuilder } from '@hashloom/layouts'
 *
 * const tree = treeBuilder(balanced(2), (children) => `(${children.join(' ')})`)
 * for (const leaf of 'abcde') tree.add(leaf)
 * console.log(tree.close().join(' ')) // => ((a b) (c d)) ((e))
 * ```
 *
 * @module
 */

export { balanced, trickle } from './layouts.ts'
export { type TreeBuilder, treeBuilder } from './tree-builder.ts'
