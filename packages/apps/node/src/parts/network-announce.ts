import type { Network } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { NodeContext } from '../context.ts'

export interface Announcing {
  /** Tells the routers in the background that this node has `root`. With no routing it does nothing. */
  announce(root: CID): void
}

/** Roots that were added without a pin are announced again while they last, up to this many. */
const MAX_REMEMBERED = 1024

export async function startAnnouncing(context: NodeContext, network: Network | undefined): Promise<Announcing> {
  const provide = network?.routing?.provide?.bind(network.routing)
  if (provide === undefined) return { announce() {} }
  const { createAnnouncer } = await import('@hashloom/exchange')
  const recent = new Map<string, CID>()

  const announcer = createAnnouncer({
    routing: { provide },
    interval: context.options.announceInterval,
    async *roots({ signal }) {
      const unpinned = new Map(recent)
      for (const type of ['recursive', 'direct'] as const) {
        for await (const { cid } of context.pins.ls({ type, signal })) {
          unpinned.delete(String(cid))
          yield cid
        }
      }
      for (const [key, cid] of unpinned) {
        if (await context.repository.blocks.has(cid, { signal })) yield cid
        else recent.delete(key)
      }
    },
  })
  context.onClose(() => announcer.close())

  return {
    announce(root) {
      recent.set(String(root), root)
      if (recent.size > MAX_REMEMBERED) recent.delete(recent.keys().next().value!)
      announcer.announce(root)
    },
  }
}
