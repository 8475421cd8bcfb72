/**
 * Denylists in the IPFS compact format (IPIP-383), hashed rules included. Given to a node, one says which CIDs, paths
 * and names it neither fetches nor serves.
 *
 * @example
 * ```js
 * import { parseDenylist } from '@hashloom/denylist'
 * import { createNode } from '@hashloom/node'
 *
 * const denylist = await parseDenylist('/ipfs/QmWfVY9y3xjsixTgbd9AorQxH7VtMpzfx2HaWtsoUYecaX')
 * const node = await createNode({ denylist })
 * const { cid } = await node.add('hello')
 * await node.stat(cid).catch((error) => console.log(error.code)) // => ERR_BLOCKED
 * await node.close()
 * ```
 *
 * @module
 */

export { type ParseOptions, parseDenylist } from './denylist.ts'
