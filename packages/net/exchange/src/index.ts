/**
 * Puts block brokers behind one store that hashes all it fetches. It has block sessions, trustless HTTP gateways and
 * delegated routing, and needs no libp2p.
 *
 * @example
 * ```js
 * import { createExchange } from '@hashloom/exchange'
 * import { sha256 } from '@hashloom/hashes'
 * import { HashloomError } from '@hashloom/interface'
 * import { CID } from 'multiformats/cid'
 *
 * const bytes = new TextEncoder().encode('hello')
 * const cid = CID.createV1(0x55, await sha256.digest(bytes))
 *
 * const exchange = createExchange({
 *   // Any block store. This one is always empty.
 *   blocks: { get: () => Promise.reject(new HashloomError('ERR_NOT_FOUND', 'absent')), putMany: async () => {} },
 *   brokers: [
 *     { name: 'liar', retrieve: async () => new TextEncoder().encode('goodbye') },
 *     { name: 'honest', retrieve: async () => bytes },
 *   ],
 * })
 * console.log(new TextDecoder().decode(await exchange.blocks.get(cid))) // => hello
 * await exchange.close()
 * ```
 *
 * @module
 */

export { type Announcer, type AnnouncerOptions, type AnnouncerStatus, createAnnouncer } from './announcer.ts'
export { combineRouting } from './combine.ts'
export { createExchange, type Exchange, type ExchangeOptions, type SessionOptions } from './exchange.ts'
export { delegatedRouting } from './http/delegated.ts'
export { gatewayBroker, type RoutedGatewaysOptions, routedGateways } from './http/gateway.ts'
export type { HttpOptions } from './http/request.ts'
export { memberBrokers } from './members/client.ts'
export { type BlocksFor, MEMBER_BLOCKS_PROTOCOL, serveMembers } from './members/server.ts'
export { type HttpNetworkOptions, httpNetwork } from './network.ts'
export { withholding } from './withhold.ts'
