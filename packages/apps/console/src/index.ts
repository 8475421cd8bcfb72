/**
 * The daemon's web console, for Node: one page that calls the RPC server beside it, and no other host.
 *
 * @example
 * ```js
 * import { createServer } from 'node:http'
 * import { createConsoleHandler } from '@hashloom/console'
 *
 * const webui = createConsoleHandler()
 * // All other paths are for `createRpcHandler` of `@hashloom/rpc`.
 * const server = createServer((request, response) => webui(request, response, () => response.writeHead(404).end()))
 * await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
 *
 * const page = await fetch(`http://127.0.0.1:${server.address().port}/webui`)
 * console.log((await page.text()).match(/<title>(.*?)</)[1]) // => Hashloom
 * server.close()
 * ```
 *
 * @module
 */

export { type ConsoleHandler, type ConsoleOptions, createConsoleHandler } from './handler.ts'
