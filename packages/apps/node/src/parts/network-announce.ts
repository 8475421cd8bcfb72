import type { Announcer } from '@hashloom/exchange'
import type { Network } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { NodeContext } from '../context.ts'

export type NodeAnnouncer = Omit<Announcer, 'close'>

/** Roots that were added without a pin are announced again while they last, up to this many. */
const MAX_REMEMBERED = 1024

export async function startAnnouncing(
  context: NodeContext,
  network: Network | undefined,
): Promise<NodeAnnouncer | undefined> {
  const provide = network?.routing?.provide?.bind(network.routing)
  if (provide === undefined || context.options.announceInterval === 0) return undefined
  const { createAnnouncer } = await import('@hashloom/exchange/internal')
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
    announceAll: announcer.announceAll,
    status: announcer.status,
    announce(root) {
      recent.set(String(root), root)
      if (recent.size > MAX_REMEMBERED) recent.delete(recent.keys().next().value!)
      announcer.announce(root)
    },
  }
}
