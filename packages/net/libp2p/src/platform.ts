import { HashloomError } from '@hashloom/interface'
import type { MultiaddrConnection } from '@libp2p/interface'
import { webSockets } from '@libp2p/websockets'
import type { PresetConfig } from './options.ts'

export const canListen: boolean = false
export const spareWebSocket: unknown = undefined

export function gatherWrites(_connection: MultiaddrConnection): void {}

export function createFree(): ((buffer: ArrayBufferLike) => void) | undefined {
  return undefined
}

export function ownsChunks(_connection: object): boolean {
  return false
}

export function transports(): PresetConfig['transports'] {
  return [webSockets()]
}

export async function localDiscovery(): Promise<PresetConfig['peerDiscovery'][number]> {
  throw new HashloomError('ERR_UNSUPPORTED', 'a browser cannot use mDNS')
}
