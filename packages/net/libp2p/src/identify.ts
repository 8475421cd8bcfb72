import { type IdentifyComponents, type IdentifyPushComponents, identify, identifyPush } from '@libp2p/identify'
import type { Peer } from '@libp2p/interface'
import { but } from './but.ts'
import type { PresetConfig } from './options.ts'

// A peer refuses an identify message of over 8 KiB, and then starts neither pubsub nor Bitswap with its sender. Each
// open database has a protocol for OrbitDB's heads, so a hundred would fill that. They are dialled without being listed.
const isListed = (protocol: string): boolean => !protocol.startsWith('/orbitdb/heads/')

/** OrbitDB does list them. This is room for some 1,700. */
const MAX_MESSAGE_SIZE = 128 * 1024

/** Identify and its push, with a list of protocols that stays short however many databases are open. */
export function identifyServices(): Pick<PresetConfig['services'], 'identify' | 'identifyPush'> {
  return {
    identify: (components: IdentifyComponents) => {
      const { peerStore, peerId } = components
      const get = async (...args: Parameters<typeof peerStore.get>): Promise<Peer> => {
        const peer = await peerStore.get(...args)
        return peer.id.equals(peerId) ? { ...peer, protocols: peer.protocols.filter(isListed) } : peer
      }
      return identify({ maxMessageSize: MAX_MESSAGE_SIZE })(but(components, { peerStore: but(peerStore, { get }) }))
    },
    identifyPush: (components: IdentifyPushComponents) => {
      const { registrar } = components
      const getProtocols = (): string[] => registrar.getProtocols().filter(isListed)
      // Its timer outlives a stop, and by default would hold the process for a second.
      const create = identifyPush({ debounce: 50, maxMessageSize: MAX_MESSAGE_SIZE })
      return create(but(components, { registrar: but(registrar, { getProtocols }) }))
    },
  }
}
