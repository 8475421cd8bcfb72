import type { Routing } from '@hashloom/interface'
import type { Libp2p } from '@libp2p/interface'
import { Queue } from '@libp2p/utils'
import type { CID } from 'multiformats/cid'
import { parseAddress, parsePeerId } from './addresses.ts'

const LOOKUPS = 8
const MAX_PROVIDERS = 10

/** Looks up the providers of a block and connects to them, whereupon Bitswap asks them. */
export function providerSeeker(libp2p: Libp2p, routing: Routing): (cid: CID, signal: AbortSignal) => Promise<void> {
  const lookups = new Queue<void>({ concurrency: LOOKUPS })

  async function dial(id: string, addresses: readonly string[], signal: AbortSignal): Promise<void> {
    const peer = parsePeerId(id)
    if (peer.equals(libp2p.peerId) || libp2p.getConnections(peer).length > 0) return
    const known = addresses.length > 0 ? addresses : ((await routing.findPeer?.(id, { signal }))?.addresses ?? [])
    const targets = known.flatMap((address) => {
      try {
        return [parseAddress(`${address.replace(/\/p2p\/\w+$/, '')}/p2p/${peer}`)]
      } catch {
        // Others speak protocols that this node has no name for.
        return []
      }
    })
    await libp2p.dial(targets.length > 0 ? targets : peer, { signal })
  }

  return (cid, signal) =>
    lookups.add(
      async () => {
        const dials = new Map<string, Promise<unknown>>()
        for await (const { id, addresses } of routing.findProviders?.(cid, { signal }) ?? []) {
          // Many providers are gone by the time they are looked up.
          if (!dials.has(id)) dials.set(id, Promise.allSettled([dial(id, addresses, AbortSignal.any([signal]))]))
          if (dials.size >= MAX_PROVIDERS) break
        }
        await Promise.all(dials.values())
      },
      { signal },
    )
}
