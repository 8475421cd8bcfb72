import { HashloomError, messageOf, type Network, type PeerEvent } from '@hashloom/interface'
import type { Libp2p, PeerId } from '@libp2p/interface'
import { parseAddress, parsePeerId, peerOf } from './addresses.ts'

export type Connections = Pick<Network, 'id' | 'connect' | 'disconnect' | 'peers' | 'onPeer'>

const DIAL_TIMEOUT_MS = 30_000

/** A libp2p node's connections, by the text of peer ids and addresses. `closing` ends its dials and listeners. */
export function connectionsOf(libp2p: Libp2p, closing: AbortSignal): Connections {
  const id = String(libp2p.peerId)
  const listeners = new Set<(event: PeerEvent) => void>()
  const dials = new Set<AbortController>()

  for (const type of ['connect', 'disconnect'] as const) {
    const onEvent = ({ detail }: CustomEvent<PeerId>): void => {
      for (const listener of [...listeners]) listener({ type, peer: String(detail) })
    }
    libp2p.addEventListener(`peer:${type}`, onEvent)
    closing.addEventListener('abort', () => libp2p.removeEventListener(`peer:${type}`, onEvent))
  }
  closing.addEventListener('abort', () => {
    for (const dial of dials) dial.abort(closing.reason)
  })

  return {
    id,

    async connect(address, { signal } = {}) {
      closing.throwIfAborted()
      signal?.throwIfAborted()
      const target = parseAddress(address)
      const peer = peerOf(target)
      if (peer === id) throw new HashloomError('ERR_INVALID', `${address} is this node's own address`)
      const dial = new AbortController()
      const abort = (): void => dial.abort(new Error('there was no answer'))
      const timer = setTimeout(abort, DIAL_TIMEOUT_MS)
      dials.add(dial)
      signal?.addEventListener('abort', abort)
      try {
        const bare = target.getComponents().length === 1 && peer !== undefined
        const { remotePeer } = await libp2p.dial(bare ? parsePeerId(peer) : target, { signal: dial.signal })
        return String(remotePeer)
      } catch (cause) {
        closing.throwIfAborted()
        signal?.throwIfAborted()
        const denied = /^(DialDenied|ConnectionIntercepted)Error$/.test((cause as Error).name)
        const reason = denied ? 'the allow and deny lists forbid it' : reasonOf(cause)
        throw new HashloomError(denied ? 'ERR_DENIED' : 'ERR_UNREACHABLE', `cannot connect to ${address}: ${reason}`, {
          cause,
        })
      } finally {
        clearTimeout(timer)
        dials.delete(dial)
        signal?.removeEventListener('abort', abort)
      }
    },

    disconnect: async (peer, { signal } = {}) => libp2p.hangUp(parsePeerId(peer), { signal }),
    peers: () => libp2p.getPeers().map(String),
    onPeer(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}

function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join('; ')
  // A WebSocket fails with an event.
  return error instanceof Error
    ? messageOf(error)
    : ((error as { message?: string })?.message ?? 'the connection failed')
}
