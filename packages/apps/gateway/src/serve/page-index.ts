import { ls } from '@hashloom/exporter'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import QuickLRU from 'quick-lru'
import type { Visit } from '../visit.ts'

/** A directory is counted no further, so that one request cannot keep the gateway busy for long. */
const MOST_COUNTED = 100_000
const CACHED_DIRECTORIES = 16

/** Where the pages of a listing start, as far as the directory was counted. */
export interface PageIndex {
  /** For each page, the name that it comes after. The first has none. */
  readonly afters: readonly (string | undefined)[]
  readonly count: number
  /** Why the count ended: at the last entry, at the limit, or at a block of the directory that is not here. */
  readonly end: 'last' | 'limit' | 'missing'
}

/** Reads only blocks that are here, so a first page never waits for the rest of a sharded directory. */
async function indexPages({ local, request: { signal } }: Visit, cid: CID, pageSize: number): Promise<PageIndex> {
  const afters: (string | undefined)[] = []
  const pace = createPacer()
  let count = 0
  let previous: string | undefined
  try {
    for await (const { name } of ls(local, cid, { resolve: false, signal })) {
      if (count === MOST_COUNTED) return { afters, count, end: 'limit' }
      if (count++ % pageSize === 0) afters.push(previous)
      previous = name
      await pace()
    }
    return { afters, count, end: 'last' }
  } catch {
    signal.throwIfAborted()
    return { afters, count, end: 'missing' }
  }
}

/** The indexes of the directories that one gateway listed last. */
export class PageIndexes {
  readonly #known = new QuickLRU<string, PageIndex>({ maxSize: CACHED_DIRECTORIES })

  async get(visit: Visit, cid: CID, pageSize: number): Promise<PageIndex> {
    const index = this.#known.get(`${cid}`) ?? (await indexPages(visit, cid, pageSize))
    if (index.end !== 'missing') this.#known.set(`${cid}`, index)
    return index
  }
}
