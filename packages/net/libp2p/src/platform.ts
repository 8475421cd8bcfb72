import { HashloomError } from '@hashloom/interface'
import { webSockets } from '@libp2p/websockets'
import type { PresetConfig } from './options.ts'

export const canListen: boolean = false
export const spareWebSocket: unknown = undefined

export function transports(): PresetConfig['transports'] {
  return [webSockets()]
}

export async function localDiscovery(): Promise<PresetConfig['peerDiscovery'][number]> {
  throw new HashloomError('ERR_UNSUPPORTED', 'a browser cannot use mDNS')
}
