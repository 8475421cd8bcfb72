import type { AbortOptions } from '@hashloom/interface'
import { withSignal } from './abort.ts'

/**
 * Runs `work` on several items at a time, so that they share round trips and flushes. After a failure it starts no
 * more, and rejects when all that it started has ended.
 */
export async function inParallel<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item, options: AbortOptions) => unknown,
  { signal, atOnce = 16 }: AbortOptions & { readonly atOnce?: number } = {},
): Promise<void> {
  // A worker that leaves its loop closes this for all.
  const shared = (async function* () {
    yield* items
  })()
  async function worker(own: AbortSignal): Promise<void> {
    for await (const item of shared) {
      signal?.throwIfAborted()
      await work(item, { signal: own })
    }
  }
  const workers = Array.isArray(items) ? Math.min(atOnce, items.length) : atOnce
  // A signal each, since Node warns of a leak when one signal has many listeners.
  const results = await Promise.allSettled(Array.from({ length: workers }, () => withSignal({ signal }, worker)))
  for (const result of results) if (result.status === 'rejected') throw result.reason
}
