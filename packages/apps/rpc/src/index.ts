/**
 * Serves a Hashloom node over Kubo's RPC API, so that `ipfs --api` and `kubo-rpc-client` work against it, and serves
 * its databases under `/api/hashloom/v1/`. It mounts in your own `node:http` or Express server. Node only.
 *
 * @example
 * ```js
 * import { createServer } from 'node:http'
 * import { createNode } from '@hashloom/node'
 * import { createRpcHandler } from '@hashloom/rpc'
 *
 * const node = await createNode()
 * const server = createServer({ requestTimeout: 0 }, createRpcHandler(node))
 * await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
 *
 * const body = new FormData()
 * body.append('file', new Blob(['hello world\n']), 'hello.txt')
 * const response = await fetch(`http://127.0.0.1:${server.address().port}/api/v0/add`, { method: 'POST', body })
 * console.log((await response.json()).Hash) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 *
 * server.close()
 * await node.close()
 * ```
 *
 * @module
 */

export { createRpcHandler, type RpcHandler, type RpcOptions } from './handler.ts'
