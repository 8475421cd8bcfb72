import { HashloomError, type NetworkFactory } from '@hashloom/interface'
import type { IdentifyResult, Libp2p, ServiceMap } from '@libp2p/interface'
import type { Libp2pOptions } from 'libp2p'
import { parseAddress, withoutPeer } from './addresses.ts'
import type { Libp2pNetwork } from './attach.ts'
import { libp2pNetwork } from './network.ts'
import type { PresetConfig, PresetOptions, PresetServices } from './options.ts'

export interface BrowserOptions<Services extends ServiceMap = PresetServices> extends PresetOptions<Services> {
  /**
   * Whether a relayed connection is replaced by a direct one, which needs the package `@libp2p/webrtc`. The default is
   * true wherever there is WebRTC, so not in a worker.
   */
  readonly webRtc?: boolean | undefined
  /** STUN and TURN servers. With none, the default, only peers on one network connect directly. */
  readonly iceServers?: readonly RTCIceServer[] | undefined
}

const SIGNALING = '/webrtc-signaling/0.0.1'
const UPGRADE_TIMEOUT_MS = 20_000

/** The preset for a page: WebSockets to `relays`, circuits through them, and then WebRTC. Each tab has its own peer id. */
export function browserNetwork<Services extends ServiceMap = PresetServices>({
  webRtc = 'RTCPeerConnection' in globalThis,
  iceServers = [],
  extend,
  ...options
}: BrowserOptions<Services> = {}): NetworkFactory<Libp2pNetwork<Services>> {
  const factory = libp2pNetwork<Services>({
    ...options,
    ephemeral: options.ephemeral ?? true,
    async extend(preset) {
      const defaults = webRtc ? await withWebRtc(preset, iceServers) : preset
      return extend === undefined ? (defaults as Libp2pOptions<Services>) : extend(defaults)
    },
  })

  return {
    async start(context, startOptions) {
      const network = await factory.start(context, startOptions)
      if (webRtc) upgradeCircuits(network.libp2p)
      followConnectivity(network)
      return network
    },
  }
}

async function withWebRtc(config: PresetConfig, iceServers: readonly RTCIceServer[]): Promise<PresetConfig> {
  // With a `catch`, bundlers let the package be absent.
  const { webRTC } = await import('@libp2p/webrtc').catch((cause) => {
    throw new HashloomError('ERR_UNSUPPORTED', 'install @libp2p/webrtc, or pass webRtc: false', { cause })
  })
  return {
    ...config,
    addresses: { ...config.addresses, listen: [...(config.addresses?.listen ?? []), '/webrtc'] },
    // Given no list at all, the transport would ask public STUN servers.
    transports: [...config.transports, webRTC({ rtcConfiguration: { iceServers: [...iceServers] } })],
  }
}

/** Of two peers that meet through a relay, the one with the lower id dials. If that fails, the circuit stays. */
function upgradeCircuits(libp2p: Libp2p): void {
  const tried = new WeakSet<object>()

  async function upgrade({ peerId, protocols, connection }: IdentifyResult): Promise<void> {
    const circuit = withoutPeer(connection.remoteAddr)
    if (!circuit.endsWith('/p2p-circuit') || !protocols.includes(SIGNALING) || tried.has(connection)) return
    if (String(libp2p.peerId) > String(peerId)) return
    tried.add(connection)
    if (!libp2p.getConnections(peerId).some(({ direct }) => direct)) {
      const signal = AbortSignal.timeout(UPGRADE_TIMEOUT_MS)
      await libp2p.dial(parseAddress(`${circuit}/webrtc/p2p/${peerId}`), { force: true, signal })
    }
    // Streams that are open would stay on the relay.
    await connection.close()
  }

  libp2p.addEventListener('peer:identify', ({ detail }) => upgrade(detail).catch(() => {}))
}

/** Dead sockets take long to time out and a back-off long to end, and the browser knows better. */
function followConnectivity({ libp2p, peering }: Pick<Libp2pNetwork, 'peering'> & { libp2p: Libp2p }): void {
  const stopped = new AbortController()
  const { signal } = stopped
  const hangUp = (): void => {
    for (const connection of libp2p.getConnections()) connection.abort(new Error('the browser is offline'))
  }
  const redial = (): void => {
    for (const { id, addresses } of peering.list()) for (const address of addresses) peering.add(`${address}/p2p/${id}`)
  }
  globalThis.addEventListener?.('offline', hangUp, { signal })
  globalThis.addEventListener?.('online', redial, { signal })
  libp2p.addEventListener('stop', () => stopped.abort())
}
