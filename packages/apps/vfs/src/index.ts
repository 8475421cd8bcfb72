/**
 * One file-system view of a node: `/mfs`, `/drives/<name>`, `/ipfs/<cid>` and `/ipns/<name>`. WebDAV and FUSE both serve
 * it. A change is committed when it resolves, and a write never replaces content that its writer did not know of.
 *
 * @example
 * ```js
 * import { createNode } from '@hashloom/node'
 * import { createVfs } from '@hashloom/vfs'
 *
 * const node = await createNode()
 * const vfs = createVfs(node)
 * await vfs.write('/mfs/hello.txt', () => 'hello world\n', { replaces: undefined })
 * console.log(String((await node.files.stat('/hello.txt')).cid)) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 * await vfs.close()
 * await node.close()
 * ```
 *
 * @module
 */

export type { Attributes, Item, OpenContent, Vfs, VfsOptions } from './types.ts'
export { createVfs } from './vfs.ts'
