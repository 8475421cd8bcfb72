/**
 * The IPFS Pinning Service API as a server, for Node. Accounts have tokens and quotas. Requests wait in the repository,
 * so all nodes on it share the work, and take over that of one that has died.
 *
 * @example
 * ```js
 * import { createServer } from 'node:http'
 * import { createNode } from '@hashloom/node'
 * import { createPinningServer, pinningAccounts } from '@hashloom/pinning-server'
 *
 * const node = await createNode()
 * const accounts = pinningAccounts(node.repository)
 * await accounts.set('team', { quota: 10e9 })
 * const { token } = await accounts.addToken('team')
 *
 * const pinning = createPinningServer(node)
 * const server = createServer(pinning)
 * await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
 * const headers = { authorization: `Bearer ${token}` }
 * const response = await fetch(`http://127.0.0.1:${server.address().port}/pins`, { headers })
 * console.log(await response.text()) // => {"count":0,"results":[]}
 * server.close()
 * await pinning.close()
 * ```
 *
 * @module
 */

export { type Account, type AccountLimits, type PinningAccounts, pinningAccounts } from './accounts.ts'
export { createPinningServer, type PinningServer } from './server.ts'
export type { PinningServerOptions } from './worker.ts'
