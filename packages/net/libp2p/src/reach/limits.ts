import { HashloomError } from '@hashloom/interface'
import type { Connection, Libp2p } from '@libp2p/interface'
import { relayOf } from '../addresses.ts'

/** Returns a function that names the relay's limit, if a peer that has just gone was on a circuit that has one. */
export function watchLimits(libp2p: Libp2p, closing: AbortSignal): (peer: string) => HashloomError | undefined {
  const limits = new Map<string, string>()

  function opened({ detail: connection }: CustomEvent<Connection>): void {
    const bytes = connection.limits?.bytes
    limits.delete(String(connection.remotePeer))
    if (bytes === undefined) return
    // The handshake has spent a little of it.
    const kibibytes = 4 * Math.ceil(Number(bytes) / 4096)
    limits.set(
      String(connection.remotePeer),
      `the relay ${relayOf(connection.remoteAddr)} limits a connection to ${kibibytes} KiB, and there is no direct one; ` +
        "use WebRTC, or a relay without that limit, such as 'hashloom daemon --relay'",
    )
  }

  libp2p.addEventListener('connection:open', opened)
  closing.addEventListener('abort', () => libp2p.removeEventListener('connection:open', opened))
  return (peer) => {
    const limit = limits.get(peer)
    limits.delete(peer)
    return limit === undefined ? undefined : new HashloomError('ERR_LIMIT', limit)
  }
}
