import { setImmediate } from 'node:timers/promises'
import { type Collection, HashloomError } from '@hashloom/interface'
import { cidOfKey } from './block-store.ts'
import { compact } from './compaction.ts'
import { recordSize } from './packs/record.ts'
import type { Store } from './store.ts'

/** Deletes unmarked blocks stamped before `horizon`, a page at a time so that no writer waits long. */
export function diskCollection(store: Store, horizon: number): Collection {
  const { state, committer } = store
  let ended = false
  return {
    async *sweep(isLive, options) {
      const liveBytes = new Map<number, number>()
      const pages = state.blockPages()
      for (;;) {
        if (ended) throw new HashloomError('ERR_CLOSED', 'the collection has ended')
        const page = committer.read(options, () => pages.next())
        if (page.done) break
        const unmarked = page.value.flatMap(([key, { pack, size, stamp }]) => {
          const cid = cidOfKey(key)
          if (stamp < horizon && !isLive(cid)) return [{ key, cid }]
          liveBytes.set(pack, (liveBytes.get(pack) ?? 0) + recordSize(key, size))
          return []
        })
        if (unmarked.length > 0) {
          // Leaving the index is the condemnation. A writer stamps under the same lock, so one sees the other.
          const condemned = await committer.write(options, () =>
            state.locked(() => {
              const still = unmarked.filter(({ key }) => (state.locate(key)?.stamp ?? horizon) < horizon)
              state.append({ data: [], blocks: still.map(({ key }) => [key, undefined]) })
              return still
            }),
          )
          for (const { cid } of condemned) yield cid
        }
        await committer.foldEarly()
        await setImmediate()
      }
      await compact(store, liveBytes, options)
    },
    async end() {
      ended = true
    },
  }
}
