import type { Connection, Libp2p } from '@libp2p/interface'
import { answers } from '../probe.ts'

// libp2p drops a connection whose ping is late, which on a busy link is one that works. Here its pings only see to it
// that something comes every ten seconds, and any byte is a sign of life. Time is counted in ticks, so that a process
// which was frozen does not blame its peers.

const TICK_MS = 1000
/** A connection that has been silent for so many ticks is probed, and has so many more to show life. */
const QUIET = 13
const GRACE = 12
/** A peer that connects again has probably restarted or moved, and streams must not be opened on what it left. */
const GRACE_WHEN_REPLACED = 4

export interface Heartbeat {
  /** Bytes have come. A connection and its raw transport share one `timeline`, which is all that names both. */
  heard(connection: { readonly timeline: object }): void
  attach(libp2p: Libp2p): void
}

export function createHeartbeat(): Heartbeat {
  /** By timeline, the ticks that a connection has left. */
  const left = new WeakMap<object, number>()
  const heard = ({ timeline }: { readonly timeline: object }): void => void left.set(timeline, QUIET + GRACE)

  function probe(connection: Connection, ticks: number): void {
    void answers(connection, ticks * TICK_MS).then((alive) => alive && heard(connection))
  }

  function tick(connection: Connection): void {
    const ticks = (left.get(connection.timeline) ?? QUIET + GRACE) - 1
    left.set(connection.timeline, ticks)
    if (ticks === GRACE) probe(connection, GRACE)
    if (ticks < 0) connection.abort(new Error('the peer has gone silent'))
  }

  function attach(libp2p: Libp2p): void {
    let timer: ReturnType<typeof setInterval> | undefined
    libp2p.addEventListener('start', () => {
      timer = setInterval(() => libp2p.getConnections().forEach(tick), TICK_MS)
    })
    libp2p.addEventListener('stop', () => clearInterval(timer))
    libp2p.addEventListener('connection:open', ({ detail: opened }) => {
      for (const older of libp2p.getConnections(opened.remotePeer)) {
        if (older === opened) continue
        left.set(older.timeline, Math.min(left.get(older.timeline) ?? GRACE, GRACE_WHEN_REPLACED))
        probe(older, GRACE_WHEN_REPLACED + 1)
      }
    })
  }

  return { heard, attach }
}
