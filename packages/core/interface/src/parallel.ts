import type { AbortOptions } from '@hashloom/interface'
import { withSignal } from '@hashloom/interface/internal'

const WORKERS = 16

/** Runs `work` on several items at a time, so that they share round trips and flushes. After a failure it starts no more. */
export async function inParallel<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item, options: AbortOptions) => Promise<void>,
  { signal }: AbortOptions,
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
  // A signal each, since Node warns of a leak when one signal has many listeners.
  const results = await Promise.allSettled(Array.from({ length: WORKERS }, () => withSignal({ signal }, worker)))
  for (const result of results) if (result.status === 'rejected') throw result.reason
}
