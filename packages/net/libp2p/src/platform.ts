import { HashloomError } from '@hashloom/interface'
import type { ConnectionEncrypter, MultiaddrConnection } from '@libp2p/interface'
import { webSockets } from '@libp2p/websockets'
import type { PresetConfig, PresetOptions } from './options.ts'
import type { WebRtcLibrary } from './reach/load-webrtc.ts'

export const canListen: boolean = false
export const spareWebSocket: unknown = undefined
export const moreEncrypters: readonly (() => ConnectionEncrypter)[] = []

/** Noise brings its own for browsers. */
export function lacksNoiseCipher(): boolean {
  return false
}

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

export async function quicTransport(): Promise<PresetConfig['transports'][number]> {
  throw new HashloomError('ERR_UNSUPPORTED', 'a browser cannot use QUIC')
}

export async function loadWebRtc(): Promise<WebRtcLibrary> {
  throw new HashloomError('ERR_UNSUPPORTED', 'for WebRTC in a browser, use browserNetwork')
}

export async function natServices({ autoNat, upnp }: Pick<PresetOptions, 'autoNat' | 'upnp'>): Promise<object> {
  if (autoNat || upnp) throw new HashloomError('ERR_UNSUPPORTED', 'a browser cannot use AutoNAT or UPnP')
  return {}
}

export async function answerStun(..._: unknown[]): Promise<() => Promise<void>> {
  return async () => {}
}

export async function localDiscovery(): Promise<PresetConfig['peerDiscovery'][number]> {
  throw new HashloomError('ERR_UNSUPPORTED', 'a browser cannot use mDNS')
}
