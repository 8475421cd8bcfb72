import type { Network, PeerInfo } from '@hashloom/interface'
import { namedPeer } from './addresses.ts'

/** Named peers: dialled at once, and again with growing pauses whenever they are not connected. */
export interface Peering {
  /** The address ends in /p2p/<id>. A peer may be added with several. */
  add(address: string): void
  /** The connection stays, and is not made again. */
  remove(peer: string): void
  /** The named peers with their addresses, connected or not. */
  list(): PeerInfo[]
}

interface Named {
  readonly addresses: Set<string>
  failures: number
  connectedAt?: number
  timer?: ReturnType<typeof setTimeout> | undefined
  dialling?: boolean
}

const FIRST_PAUSE_MS = 250
const MAX_PAUSE_MS = 30_000

/** `protect` is told which peers' connections are not to be closed when there are too many. */
export function createPeering(
  network: Pick<Network, 'id' | 'connect' | 'peers' | 'onPeer'>,
  protect: (peer: string, named: boolean) => void,
): Peering & { close(): void } {
  const named = new Map<string, Named>()
  const closing = new AbortController()

  function schedule(peer: string, pause: number): void {
    const state = named.get(peer)
    if (state === undefined || state.dialling || closing.signal.aborted) return
    clearTimeout(state.timer)
    state.timer = setTimeout(() => dial(peer, state), pause)
  }

  /** Jitter, so that peers who lost the same node do not come back in step. */
  function backOff(peer: string): void {
    const state = named.get(peer)
    if (state === undefined) return
    schedule(peer, Math.min(FIRST_PAUSE_MS * 2 ** state.failures++, MAX_PAUSE_MS) * (0.75 + Math.random() / 2))
  }

  async function dial(peer: string, state: Named): Promise<void> {
    state.dialling = true
    for (const place of state.addresses) {
      if (network.peers().includes(peer) || closing.signal.aborted) break
      // A failure shows as the peer not being connected.
      await network.connect(`${place}/p2p/${peer}`).catch(() => {})
    }
    state.dialling = false
    if (!network.peers().includes(peer)) backOff(peer)
  }

  const unlisten = network.onPeer(({ type, peer }) => {
    const state = named.get(peer)
    if (state === undefined) return
    if (type === 'connect') {
      state.connectedAt = Date.now()
      return
    }
    // A peer that accepts and then hangs up is backed off from too.
    if (Date.now() - (state.connectedAt ?? 0) > 2000) state.failures = 0
    backOff(peer)
  })

  return {
    add(address) {
      const { peer, place } = namedPeer(address)
      if (peer === network.id) return
      const state = named.get(peer) ?? { addresses: new Set(), failures: 0 }
      named.set(peer, state)
      state.addresses.add(place)
      state.failures = 0
      protect(peer, true)
      schedule(peer, 0)
    },
    remove(peer) {
      clearTimeout(named.get(peer)?.timer)
      if (named.delete(peer)) protect(peer, false)
    },
    list: () => [...named].map(([id, { addresses }]) => ({ id, addresses: [...addresses].filter(Boolean) })),
    close() {
      closing.abort()
      unlisten()
      for (const { timer } of named.values()) clearTimeout(timer)
    },
  }
}
