import { type BlockSource, HashloomError, type SourceFinder } from '@hashloom/interface'
import { raceSignal } from 'race-signal'
import type { HubCounters, MemoryPeer } from './peer.ts'

const RECHECK_MS = 20

/** Fetches from connected peers and, as Bitswap does, keeps asking until the block turns up. */
export function peerBroker(self: MemoryPeer, counters: HubCounters): SourceFinder {
  const source = (peer: MemoryPeer): BlockSource => ({
    name: peer.id,
    async retrieve(cid, options) {
      if (!self.links.has(peer)) throw new HashloomError('ERR_UNREACHABLE', `${peer.id} is not connected`)
      const bytes = await peer.blocks!.get(cid, options)
      counters.blocks++
      return bytes
    },
  })

  return {
    name: 'memory',
    async *find(cid, { signal }) {
      const found = new WeakSet<object>()
      for (;;) {
        for (const [peer, link] of [...self.links]) {
          // A peer whose store fails or has closed does not answer.
          if (found.has(link) || !(await peer.blocks?.has(cid).catch(() => false))) continue
          found.add(link)
          yield source(peer)
        }
        await raceSignal(new Promise((resolve) => setTimeout(resolve, RECHECK_MS)), signal)
      }
    },
  }
}
