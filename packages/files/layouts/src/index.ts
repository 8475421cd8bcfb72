export { balanced, trickle } from './layouts.ts'
export { type TreeBuilder, treeBuilder } from './tree-builder.ts'
