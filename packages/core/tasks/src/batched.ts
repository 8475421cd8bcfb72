import { turns } from './turns.ts'

/**
 * Gives a function that takes items one at a time, and settles as the call of `work` that had its item. One call runs at
 * a time, and the items that come meanwhile go together in the next.
 */
export function batched<Item>(work: (items: Item[]) => Promise<unknown>): (item: Item) => Promise<unknown> {
  const inTurn = turns()
  let next: { readonly items: Item[]; readonly done: Promise<unknown> } | undefined
  return (item) => {
    if (next === undefined) {
      const items: Item[] = []
      const done = inTurn(() => {
        next = undefined
        return work(items)
      })
      next = { items, done }
    }
    next.items.push(item)
    return next.done
  }
}
