import { tcp } from '@libp2p/tcp'
import { webSockets } from '@libp2p/websockets'
import { WebSocket } from 'ws'
import type { PresetConfig } from '../options.ts'

export { createFree, ownsChunks } from './free.ts'
export { gatherWrites } from './gather.ts'

export const canListen: boolean = true

/** As the standard class does, it holds back a message that came with the handshake until `open` has been handled. */
export const spareWebSocket: unknown = class extends WebSocket {
  constructor(url: string | URL, protocols?: string | string[]) {
    super(url, protocols, { allowSynchronousEvents: false, perMessageDeflate: false })
  }
}

export function transports(): PresetConfig['transports'] {
  return [tcp(), webSockets()]
}

export async function localDiscovery(): Promise<PresetConfig['peerDiscovery'][number]> {
  return (await import('@libp2p/mdns')).mdns()
}
