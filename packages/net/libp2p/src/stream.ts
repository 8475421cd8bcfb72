import { HashloomError, messageOf, type PeerStream } from '@hashloom/interface'
import type { Stream } from '@libp2p/interface'
import { raceSignal } from 'race-signal'
import { watchCutOff } from './cut-off.ts'
import { fitWindow } from './traffic/window.ts'

/** Unread bytes beyond this stop the peer's window from being renewed. It may still send up to two windows after that. */
const HIGH_WATER = 1024 * 1024

/**
 * A libp2p stream, as a PeerStream. Its own iterator reads without limit, takes a lost connection for the end, and its
 * `onDrain` waits only the first time, so this works from its events.
 */
export function peerStream(stream: Stream, peer: string): PeerStream {
  let chunks: Uint8Array[] = []
  let unread = 0
  let resuming = false
  let failure: Error | undefined
  let peerEnded = stream.remoteWriteStatus === 'closed' && stream.status === 'open'
  let waiting: (() => void)[] = []

  const changed = (): Promise<void> => new Promise((resolve) => waiting.push(resolve))
  const wake = (): void => {
    const woken = waiting
    waiting = []
    for (const resolve of woken) resolve()
  }
  const broken = (cause: unknown): HashloomError =>
    new HashloomError('ERR_CLOSED', `the stream with ${peer} broke off: ${messageOf(cause)}`, { cause })
  const hold = (): void => {
    if (unread > HIGH_WATER && !resuming && stream.readStatus === 'readable') stream.pause()
  }
  const release = (): void => {
    if (unread > HIGH_WATER / 2 || stream.readStatus !== 'paused') return
    // A pause from inside `resume` would be undone by it, and the window renewed for ever.
    resuming = true
    try {
      stream.resume()
    } catch (error) {
      // Renewing the window fails if the connection has closed. What had arrived was handed over first.
      if (!peerEnded) failure ??= broken(error)
    }
    resuming = false
    hold()
  }

  // Your own libp2p node may have Yamux's default window, of 16 MiB.
  stream.maxReadBufferLength = Math.max(stream.maxReadBufferLength, 33 * 1024 * 1024)
  fitWindow(stream)
  if (stream.status !== 'open') failure = broken('it was closed')
  stream.addEventListener('message', ({ data }) => {
    if (data instanceof Uint8Array) chunks.push(data)
    else for (const chunk of data) chunks.push(chunk)
    unread += data.byteLength
    hold()
    wake()
  })
  const wasCutOff = watchCutOff(stream)
  stream.addEventListener('remoteCloseWrite', () => {
    if (wasCutOff()) failure ??= broken('it was reset, or the connection was lost')
    else peerEnded = true
    wake()
  })
  stream.addEventListener('close', ({ error }) => {
    if (error !== undefined || !peerEnded) failure ??= broken(error ?? 'the connection was closed')
    wake()
  })
  // When libp2p hangs up it ends every stream politely, and the peer would take what it has for the whole.
  const close = stream.close.bind(stream)
  stream.close = async () => {
    if (stream.writeStatus === 'writable') stream.abort(new Error('the connection was closed'))
  }
  stream.addEventListener('drain', wake)
  stream.addEventListener('idle', wake)

  async function drained(signal: AbortSignal | undefined): Promise<void> {
    while (failure === undefined && stream.status === 'open' && stream.writeBufferLength > 0) {
      await raceSignal(changed(), signal)
    }
    if (failure !== undefined) throw failure
    if (stream.writeBufferLength > 0) throw broken('the connection was closed')
  }

  return {
    peer,
    protocol: stream.protocol,

    async *[Symbol.asyncIterator]() {
      // Bytes that came before the listener are handed to it in a microtask.
      await undefined
      for (;;) {
        const ready = chunks
        chunks = []
        for (const chunk of ready) {
          unread -= chunk.length
          release()
          yield chunk
        }
        if (chunks.length > 0) continue
        // A reset after the peer has ended loses nothing of what it sent.
        if (peerEnded && stream.status !== 'aborted' && stream.readBufferLength === 0) return
        if (failure !== undefined) throw failure
        await changed()
      }
    },

    async write(bytes, { signal } = {}) {
      signal?.throwIfAborted()
      if (failure !== undefined) throw failure
      try {
        stream.send(bytes)
      } catch (error) {
        throw broken(error)
      }
      await drained(signal)
    },

    async end({ signal } = {}) {
      await drained(signal)
      // Nothing is left to send, and Yamux sends no `drain` for a window that reopens on an empty buffer.
      stream.writableNeedsDrain = false
      try {
        await close({ signal })
      } catch (error) {
        signal?.throwIfAborted()
        throw broken(error)
      }
    },

    abort(reason) {
      if (stream.status === 'open') chunks = []
      stream.abort(reason ?? new Error('it was aborted'))
    },
  }
}
