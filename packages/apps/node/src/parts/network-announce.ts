import type { AbortOptions } from '@hashloom/interface'
import { scopesOf } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'
import type { Context, Part } from '../context.ts'
import { isDenied } from './denylist.ts'

/** Roots that were added without a pin are announced again while they last: at least the latest so many. */
const MAX_REMEMBERED = 1024

export async function announcePart(context: Context<'network'>): Promise<Part<'announcer', 'announce'>> {
  const { network } = context
  const routing = network?.routing
  if (routing?.provide === undefined || context.options.announceInterval === 0)
    return { api: { announcer: undefined }, shared: { announce() {} } }
  const { createAnnouncer } = await import('@hashloom/exchange')
  const { default: QuickLRU } = await import('quick-lru')
  const recent = new QuickLRU<string, CID>({ maxSize: MAX_REMEMBERED })

  async function provide(cid: CID, options?: AbortOptions): Promise<void> {
    // An announcement that failed is tried again, and its root may have been collected meanwhile.
    if (!(await context.repository.blocks.has(cid, options))) return
    if (await isDenied(context.options.denylist, cid)) return
    if ((await scopesOf(context.repository, cid, options)).length === 0) await routing!.provide!(cid, options)
  }

  const announcer = createAnnouncer({
    routing: { provide },
    interval: context.options.announceInterval,
    async *roots({ signal }) {
      const pins = (await import('@hashloom/pins')).createPins(context.repository)
      const unpinned = new Map(recent)
      for (const type of ['recursive', 'direct'] as const) {
        for await (const { cid } of pins.ls({ type, signal })) {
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

  function announce(root: CID): void {
    recent.set(String(root), root)
    announcer.announce(root)
  }

  const { announceAll, status } = announcer
  return { api: { announcer: { announceAll, status, announce } }, shared: { announce } }
}
