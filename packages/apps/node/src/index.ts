export { HashloomError } from '@hashloom/interface'
export { CID } from 'multiformats/cid'
export { createNode } from './create.ts'
export type { HashloomNode, NodeOptions } from './types.ts'
