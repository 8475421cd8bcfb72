import { HashloomError } from '@hashloom/interface'
import type { PresetOptions } from '../options.ts'

type Reach = Omit<PresetOptions, 'extend'>

const ADDRESSES: Record<'quic' | 'webRtcDirect', RegExp> = { quic: /\/quic-v1$/, webRtcDirect: /\/webrtc-direct$/ }

/** Whether an optional transport is asked for, by its option or by an address to listen on. */
export function usesTransport(options: Reach, name: keyof typeof ADDRESSES): boolean {
  return options[name] ?? options.listen?.some((address) => ADDRESSES[name].test(address)) ?? false
}

/** Throws ERR_INVALID for a bad option of transports or NAT. */
export function checkReach(options: Reach): void {
  const { webRtc, stun, iceServers, swarmKey } = options
  const refuse = (name: keyof Reach, expected: string): never => {
    throw new HashloomError('ERR_INVALID', `${name} is ${expected}, not ${JSON.stringify(options[name])}`)
  }
  for (const name of ['quic', 'webRtcDirect', 'autoNat', 'upnp'] as const) {
    if (typeof (options[name] ?? false) !== 'boolean') refuse(name, 'true or false')
  }
  if (![undefined, true, false, 'auto'].includes(webRtc)) refuse('webRtc', "true, false or 'auto'")
  if (stun !== undefined && stun !== false && !(Number.isInteger(stun) && stun > 0 && stun < 65_536)) {
    refuse('stun', 'a port or false')
  }
  const isServer = (server: unknown): boolean =>
    [Object(server).urls].flat().every((url) => typeof url === 'string' && /^(stun|turn)s?:./.test(url))
  if (iceServers !== undefined && !(Array.isArray(iceServers) && iceServers.every(isServer))) {
    // Not quoted, since it may hold a password.
    throw new HashloomError('ERR_INVALID', "iceServers is a list such as [{ urls: 'stun:example.net:3478' }]")
  }
  // These bring their own encryption and skip the key. WebRTC does too, but is set up over a circuit that has used it.
  if (swarmKey !== undefined && (usesTransport(options, 'quic') || usesTransport(options, 'webRtcDirect'))) {
    throw new HashloomError(
      'ERR_INVALID',
      'QUIC and WebRTC-direct cannot check a swarm key, so they would let anybody in',
    )
  }
}
