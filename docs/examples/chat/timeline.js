import { NEWEST_FIRST } from './room.js'

const PAGE = 200

/** Calls `show` with the newest messages, oldest first, whenever they change. */
export function followMessages(room, show) {
  let [items, more, stop] = [[], false, () => {}]

  function follow(range) {
    stop()
    const live = room.live('order', { ...NEWEST_FIRST, ...range })
    stop = live.subscribe(() => {
      items = live.getSnapshot()
      if (range.limit) more = items.length === range.limit
      show(items.toReversed(), more)
    })
  }

  follow({ limit: PAGE })
  return {
    /** For a reader who has scrolled back: until then, each new message pushes the oldest out. */
    hold: () => follow({ gte: items.at(-1)?.value.place }),
    async extend() {
      const { place } = items.at(-1).value
      const earlier = await room.page('order', { ...NEWEST_FIRST, lt: place, limit: PAGE })
      more = earlier.next !== undefined
      follow({ gte: earlier.items.at(-1)?.value.place ?? place })
    },
  }
}
