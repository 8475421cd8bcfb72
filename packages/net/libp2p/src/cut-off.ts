import type { Stream } from '@libp2p/interface'

/**
 * WebRTC and QUIC report a stream that was cut off as one that the peer has ended. Returns a function that, asked at
 * that report, tells which it was.
 */
export function watchCutOff(stream: Stream): () => boolean {
  const { channel } = stream as { channel?: { readonly readyState: string } }
  // A peer that ends a stream keeps the channel open until the end has been acknowledged.
  if (channel !== undefined) return () => channel.readyState === 'closed'
  if (!('readFromStream' in stream)) return () => false

  // The QUIC transport, whose version is pinned, tells only its log that a read has failed.
  let failed = false
  const { log } = stream
  const trace = (format: unknown, ...values: unknown[]): void => {
    failed ||= String(format).startsWith('read ended')
    log.trace(format, ...values)
  }
  Object.assign(stream, {
    log: new Proxy(log, { get: (_, name) => (name === 'trace' ? trace : Reflect.get(log, name)) }),
  })
  return () => failed
}
