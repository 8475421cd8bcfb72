import { missing } from '../optional.ts'

export type WebRtcLibrary = typeof import('@libp2p/webrtc')

/** In a file of its own, so that a page's bundle has the library only if it uses `browserNetwork`. */
export function loadWebRtc(): Promise<WebRtcLibrary> {
  return import('@libp2p/webrtc').catch(missing('install @libp2p/webrtc, or turn WebRTC off'))
}
