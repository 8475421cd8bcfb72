/**
 * A WebDAV server (RFC 4918, with locks) for the view of `@hashloom/vfs`. It is a listener for `node:http`, and lets in
 * whoever `admit` does. Node only.
 *
 * @example
 * ```js
 * import { once } from 'node:events'
 * import { createServer } from 'node:http'
 * import { createNode } from '@hashloom/node'
 * import { createVfs } from '@hashloom/vfs'
 * import { createWebdav } from '@hashloom/webdav'
 *
 * const node = await createNode()
 * const server = createServer(createWebdav(createVfs(node), { datastore: node.repository.datastore, admit() {} }))
 * await once(server.listen(0, '127.0.0.1'), 'listening')
 * const answer = await fetch(`http://127.0.0.1:${server.address().port}/mfs/a.txt`, { method: 'PUT', body: 'hello' })
 * console.log(answer.status) // => 201
 * server.close()
 * await node.close()
 * ```
 *
 * @module
 */

export { createWebdav, type WebdavOptions } from './listener.ts'
