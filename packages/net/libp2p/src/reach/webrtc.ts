import { HashloomError } from '@hashloom/interface'
import type { AbortOptions, Stream } from '@libp2p/interface'
import type { WebRTCTransportComponents } from '@libp2p/webrtc'
import { raceSignal } from 'race-signal'
import { canListen } from '#platform'
import type { PresetConfig } from '../options.ts'
import type { WebRtcLibrary } from './load-webrtc.ts'

type Registrar = WebRTCTransportComponents['registrar']

/** For the handshake, on either side. libp2p's six seconds are too few for a busy page, or with a TURN server. */
export const HANDSHAKE_MS = 20_000

export const SIGNALLING = '/webrtc-signaling/0.0.1'

/**
 * In Node all channels share one queue in front of SCTP, in which a small message would wait behind a download. A
 * browser's channels each have their own.
 */
const dataChannel = canListen ? { maxBufferedAmount: 16 * 1024 } : {}

/** Dials, and listens on, `/webrtc-direct` addresses. */
export function webRtcDirect({ webRTCDirect }: WebRtcLibrary): PresetConfig['transports'][number] {
  // Given no list at all, either transport would ask public STUN servers.
  return webRTCDirect({ rtcConfiguration: { iceServers: [] }, maxEarlyStreams: 256, dataChannel })
}

/** Adds the transport that connects two peers who have met through a relay. */
export function withWebRtc(
  config: PresetConfig,
  { webRTC }: WebRtcLibrary,
  iceServers: () => Promise<readonly RTCIceServer[]>,
): PresetConfig {
  const rtcConfiguration = async (): Promise<RTCConfiguration> => ({ iceServers: [...(await iceServers())] })
  const create = webRTC({ rtcConfiguration, maxEarlyStreams: 256, dataChannel })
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
