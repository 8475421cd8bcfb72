import { HashloomError } from '@hashloom/interface'
import type { AbortOptions, Stream } from '@libp2p/interface'
import type { WebRTCTransportComponents } from '@libp2p/webrtc'
import { raceSignal } from 'race-signal'
import type { PresetConfig } from './options.ts'

type Registrar = WebRTCTransportComponents['registrar']

/** For the handshake, on either side. libp2p's six seconds are too few for a busy page, or with a TURN server. */
export const HANDSHAKE_MS = 20_000

/** Adds the WebRTC transport, which is loaded only now. */
export async function withWebRtc(config: PresetConfig, iceServers: readonly RTCIceServer[]): Promise<PresetConfig> {
  // With a `catch`, bundlers let the package be absent.
  const { webRTC } = await import('@libp2p/webrtc').catch((cause) => {
    throw new HashloomError('ERR_UNSUPPORTED', 'install @libp2p/webrtc, or pass webRtc: false', { cause })
  })
  // Given no list at all, the transport would ask public STUN servers.
  const create = webRTC({ rtcConfiguration: { iceServers: [...iceServers] }, maxEarlyStreams: 256 })
  const transport: typeof create = (components) =>
    create(Object.create(components, { registrar: { value: answeringLast(components.registrar) } }))
  return {
    ...config,
    addresses: { ...config.addresses, listen: [...(config.addresses?.listen ?? []), '/webrtc'] },
    connectionManager: {
      ...config.connectionManager,
      addressDialTimeout: HANDSHAKE_MS,
      inboundUpgradeTimeout: HANDSHAKE_MS,
    },
    transports: [...config.transports, transport],
  }
}

/**
 * The side that dials waits for a first data channel to open, and the side that answers closes that channel as soon as
 * it has ended the signalling stream. A dialler that looks late then waits in vain, while the other side believes in the
 * connection. So the side that answers ends the stream only after the dialler has.
 */
function answeringLast(registrar: Registrar): Pick<Registrar, 'handle' | 'unhandle'> {
  return {
    handle: (protocol, handler, options) =>
      registrar.handle(protocol, (stream, connection) => handler(closingLast(stream), connection), options),
    unhandle: (protocol, options) => registrar.unhandle(protocol, options),
  }
}

function closingLast(stream: Stream): Stream {
  const close = stream.close.bind(stream)
  const ended = new Promise<boolean>((resolve) => {
    if (stream.remoteWriteStatus === 'closed') resolve(stream.status === 'open')
    stream.addEventListener('remoteCloseWrite', () => resolve(true))
    stream.addEventListener('close', () => resolve(false))
  })
  stream.close = async (options?: AbortOptions): Promise<void> => {
    if (!(await raceSignal(ended, options?.signal))) throw new HashloomError('ERR_UNREACHABLE', 'the dialler gave up')
    await close(options)
  }
  return stream
}
