/**
 * The libp2p network for a page: WebSockets to a relay, and WebRTC straight to other pages.
 *
 * @module
 */

import type { NetworkFactory } from '@hashloom/interface'
import type { Libp2p, ServiceMap } from '@libp2p/interface'
import type { Libp2pNetwork } from './attach.ts'
import { createNetwork } from './network.ts'
import type { PresetOptions, PresetServices } from './options.ts'
import { loadWebRtc } from './reach/load-webrtc.ts'

/** What `browserNetwork` takes: the options of the preset, and those of WebRTC. */
export interface BrowserOptions<Services extends ServiceMap = PresetServices> extends PresetOptions<Services> {
  /**
   * Whether a relayed connection is replaced by a direct one, which needs the package `@libp2p/webrtc`. The default is
   * true wherever there is WebRTC, so not in a worker.
   */
  readonly webRtc?: boolean | undefined
  /** STUN and TURN servers. The default is the STUN servers of the relays in use. */
  readonly iceServers?: readonly RTCIceServer[] | undefined
}

/** The preset for a page: WebSockets to `relays`, circuits through them, and then WebRTC. Each tab has its own peer id. */
export function browserNetwork<Services extends ServiceMap = PresetServices>({
  webRtc = 'RTCPeerConnection' in globalThis,
  ...options
}: BrowserOptions<Services> = {}): NetworkFactory<Libp2pNetwork<Services>> {
  const factory = createNetwork<Services>({ ...options, webRtc, ephemeral: options.ephemeral ?? true }, loadWebRtc)

  return {
    async start(context, startOptions) {
      const network = await factory.start(context, startOptions)
      followConnectivity(network)
      return network
    },
  }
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
