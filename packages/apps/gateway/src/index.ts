/**
 * An IPFS HTTP gateway: path, subdomain and DNSLink forms, trustless responses, directory listings, `_redirects` and
 * `_headers`. It is a function from `Request` to `Response`, and runs wherever those exist.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { createGateway } from '@hashloom/gateway'
 *
 * const gateway = createGateway({ blocks: memoryBlockstore() })
 *
 * // This CID holds its five bytes itself, so the store can be empty.
 * const request = new Request('http://127.0.0.1/ipfs/bafkqablimvwgy3y', { headers: { Range: 'bytes=1-3' } })
 * const response = await gateway(request)
 * console.log(response.status, await response.text()) // => 206 ell
 * ```
 *
 * @module
 */

export { createGateway, type Gateway } from './gateway.ts'
export type { GatewayOptions, GatewaySource, HostOptions, NameResolver } from './options.ts'
