/**
 * Reads the blocks of a tree ahead of their use, in bounded memory, and gives what they hold in depth-first order. It
 * knows no format: each read says what its block stands for, which may be more reads.
 *
 * @example
 * ```js
 * import { readInOrder } from '@hashloom/read-ahead'
 * import { CID } from 'multiformats/cid'
 *
 * const blocks = { get: async (cid) => cid.multihash.digest }
 * const expand = (bytes) => [{ item: new TextDecoder().decode(bytes) }]
 * const steps = [{ cid: CID.parse('bafkqablimvwgy3y'), expand }, { item: 'world' }]
 *
 * const words = []
 * for await (const batch of readInOrder(blocks, steps)) words.push(...batch)
 * console.log(words.join(' ')) // => hello world
 * ```
 *
 * @module
 */

export { type Read, type ReadOptions, readInOrder, type Step } from './read-in-order.ts'
