import { setImmediate } from 'node:timers/promises'
import { type Collection, HashloomError } from '@hashloom/interface'
import { blockPages } from './block-pages.ts'
import { cidOfKey } from './block-store.ts'
import { repack } from './packs/repack.ts'
import { PackUsage } from './packs/usage.ts'
import type { Store } from './store.ts'

/** Deletes unmarked blocks stamped before `horizon`, a page at a time so that no writer waits long. */
export function diskCollection(store: Store, horizon: number, allLeased: () => boolean): Collection {
  const { state, committer } = store
  let ended = false
  return {
    async *sweep(isLive, options) {
      const usage = new PackUsage()
      const pages = blockPages(store)
      for (;;) {
        if (ended) throw new HashloomError('ERR_CLOSED', 'the collection has ended')
        const page = committer.read(options, () => pages.next())
        if (page.done) break
        const unmarked = page.value.flatMap(([key, location]) => {
          const cid = cidOfKey(key)
          if (location.stamp < horizon && !isLive(cid)) return [{ key, cid }]
          usage.add(key, location)
          return []
        })
        if (unmarked.length > 0) {
          // Leaving the index is the condemnation. A writer stamps under the same lock, so one sees the other.
          const condemned = await committer.free(options, () =>
            state.locked(() => {
              // Such a lease may have begun before this collection read its marks.
              if (allLeased()) return []
              const still = unmarked.filter(({ key }) => (state.locate(key)?.stamp ?? horizon) < horizon)
              state.append({ data: [], blocks: still.map(({ key }) => [key, undefined]) })
              return still
            }, options),
          )
          for (const { cid } of condemned) yield cid
        }
        await committer.foldEarly(options)
        await setImmediate()
      }
      await repack(store, usage, options)
    },
    async end() {
      ended = true
    },
  }
}
