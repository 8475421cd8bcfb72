import { getCiphers } from 'node:crypto'
import { tcp } from '@libp2p/tcp'
import { webSockets } from '@libp2p/websockets'
import { WebSocket } from 'ws'
import { missing } from '../optional.ts'
import type { PresetConfig } from '../options.ts'

export { loadWebRtc } from '../reach/load-webrtc.ts'
export { createFree, ownsChunks } from './free.ts'
export { gatherWrites } from './gather.ts'
export { natServices } from './nat.ts'
export { answerStun } from './relay-stun.ts'
export { moreEncrypters } from './tls.ts'

export const canListen: boolean = true

/** As the standard class does, it holds back a message that came with the handshake until `open` has been handled. */
export const spareWebSocket: unknown = class extends WebSocket {
  constructor(url: string | URL, protocols?: string | string[]) {
    super(url, protocols, { allowSynchronousEvents: false, perMessageDeflate: false })
  }
}

/** Bun's `node:crypto` does not have it. */
export function lacksNoiseCipher(): boolean {
  return !getCiphers().includes('chacha20-poly1305')
}

export function transports(): PresetConfig['transports'] {
  return [tcp(), webSockets()]
}

export async function quicTransport(): Promise<PresetConfig['transports'][number]> {
  // Asked for no version, npm on Node 20 picks an older one, which crashes.
  const { quic } = await import('@chainsafe/libp2p-quic').catch(
    missing('for QUIC, install @chainsafe/libp2p-quic@2.1.6'),
  )
  return quic()
}

export async function localDiscovery(): Promise<PresetConfig['peerDiscovery'][number]> {
  return (await import('@libp2p/mdns')).mdns()
}
