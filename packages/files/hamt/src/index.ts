export { buildHamt, type Indexed } from './build.ts'
export { Hamt } from './hamt.ts'
export type { HamtOptions } from './shape.ts'
export type { SaveBlock } from './shard.ts'
