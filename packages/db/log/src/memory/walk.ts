import type { Entry } from '@hashloom/interface'
import { oldestFirst } from '../rules.ts'

export interface Walk {
  readonly fetch: (hash: string) => Promise<Entry>
  /** Such an entry is neither fetched nor walked through. */
  readonly skip: (hash: string) => boolean
  readonly length: number
}

const CONCURRENCY = 32

/** The newest `length` entries among `starts` and their ancestors, newest first. */
export async function* walk(starts: readonly string[], { fetch, skip, length }: Walk): AsyncGenerator<Entry> {
  const seen = new Set<string>()
  const early = new Map<string, Promise<Entry>>()
  /** Oldest first. A parent's time is not known until it is fetched, so this can hold more than will be used. */
  let frontier: Entry[] = []

  async function reach(hashes: readonly string[]): Promise<void> {
    const wanted = [...new Set(hashes)].filter((hash) => !seen.has(hash) && !skip(hash))
    for (const hash of wanted) seen.add(hash)
    for (let start = 0; start < wanted.length; start += CONCURRENCY) {
      const batch = wanted.slice(start, start + CONCURRENCY)
      frontier = frontier.concat(await Promise.all(batch.map((hash) => early.get(hash) ?? fetch(hash))))
      for (const hash of batch) early.delete(hash)
    }
    if (wanted.length > 0) frontier.sort(oldestFirst)
  }

  // `refs` are only hints: what they name is used once `next` leads to it, and a failure matters only then.
  function prefetch(hashes: readonly string[]): void {
    for (const hash of hashes) {
      if (early.size >= CONCURRENCY || seen.has(hash) || early.has(hash) || skip(hash)) continue
      early.set(hash, fetch(hash))
      early.get(hash)!.catch(() => {})
    }
  }

  await reach(starts)
  for (let left = length; left > 0 && frontier.length > 0; ) {
    const entry = frontier.pop()!
    yield entry
    if (--left === 0) return
    prefetch(entry.refs.slice(0, left - 1))
    await reach(entry.next)
  }
}
