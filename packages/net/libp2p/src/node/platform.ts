import { tcp } from '@libp2p/tcp'
import { webSockets } from '@libp2p/websockets'
import { WebSocket } from 'ws'
import type { PresetConfig } from '../options.ts'

export const canListen: boolean = true
export const spareWebSocket: unknown = WebSocket

export function transports(): PresetConfig['transports'] {
  return [tcp(), webSockets()]
}

export async function localDiscovery(): Promise<PresetConfig['peerDiscovery'][number]> {
  return (await import('@libp2p/mdns')).mdns()
}
