/**
 * A js-libp2p preset with Bitswap, gossipsub, Kademlia and circuit relay, as the `network` of a Hashloom node. With no
 * options it listens on loopback and dials nobody.
 *
 * @example
 * ```js
 * import { libp2pNetwork } from '@hashloom/libp2p'
 *
 * // createNode({ network: libp2pNetwork() }) starts it, with the node's stores and key.
 * const blocks = { has: async () => false, get: () => Promise.reject(new Error('empty')) }
 * const a = await libp2pNetwork({ ephemeral: true }).start({ blocks })
 * const b = await libp2pNetwork({ ephemeral: true }).start({ blocks })
 *
 * console.log((await b.connect(a.addresses[0])) === a.id) // => true
 * await Promise.all([a.close(), b.close()])
 * ```
 *
 * @module
 */

export type { Libp2pNetwork } from './attach.ts'
export type { Bitswap, Ledger } from './bitswap/bitswap.ts'
export type { BitswapStats } from './bitswap/stats.ts'
export { libp2pNetwork } from './default-network.ts'
export type { DhtTable } from './dht.ts'
export type { DenyList } from './gate.ts'
export type { ConnectionInfo, Inspector, PeerDetails } from './inspect.ts'
export type {
  CommonOptions,
  IceServer,
  OwnNodeOptions,
  PresetConfig,
  PresetOptions,
  PresetServices,
} from './options.ts'
export type { Peering } from './peering.ts'
export { installShim } from './shim.ts'
export type { Bandwidth, BandwidthFilter } from './traffic/bandwidth.ts'
