/**
 * Mounts the view of `@hashloom/vfs` as a disk, through FUSE. It needs Linux, and `@cocalc/fuse-native`, which you install
 * yourself. Content is fetched when it is read, and a write is committed at `close` or `fsync`.
 *
 * @example
 * ```js
 * import { mount } from '@hashloom/fuse'
 * import { createNode } from '@hashloom/node'
 * import { createVfs } from '@hashloom/vfs'
 *
 * const node = await createNode()
 * try {
 *   const disk = await mount(createVfs(node), 'files', { from: '/mfs' })
 *   await disk.unmount()
 * } catch (error) {
 *   console.log(error.message) // => there is no directory "files" to mount on; make it first
 * }
 * await node.close()
 * ```
 *
 * @module
 */

export { type Mount, type MountOptions, mount } from './mount.ts'
