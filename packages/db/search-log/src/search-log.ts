import { parseCid } from '@hashloom/dag'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { Builder } from './builder.ts'
import { claimSlot, OWN_SLOTS, visitFields } from './fields.ts'
import { fingerSizes, isBucketSize, MAX_BUCKET_SIZE, readElement, readRoot } from './format.ts'
import { type SearchFilter, termsOf } from './query.ts'
import { type Found, scan } from './scan.ts'
import type { SearchBlocks, Tree } from './tree.ts'

/** What to look for, and where to start. */
export interface SearchOptions extends AbortOptions {
  /** The index of the first element to look at. By default the oldest, or with `reverse` the newest. */
  readonly offset?: number | undefined
  /** The words that an element must hold. Without it, every element is given. */
  readonly filter?: SearchFilter | undefined
  /** Goes from newer elements to older ones. */
  readonly reverse?: boolean | undefined
}

/** Each call goes on where the one before stopped. It holds nothing that needs closing. */
export interface SearchIterator<Element = unknown> extends AsyncIterable<Found<Element>> {
  /** Undefined at the end. */
  next(): Promise<Found<Element> | undefined>
  /** Fewer than `count` only at the end. */
  take(count: number): Promise<Found<Element>[]>
  /** All that is left, in memory. */
  all(): Promise<Found<Element>[]>
}

/** One version of a log. It never changes: `append` and `concat` give a new one, which shares its blocks. */
export interface SearchLog<Element = unknown> extends AsyncIterable<Element> {
  /** The number of elements. */
  readonly length: number
  /** How many elements a leaf block holds. */
  readonly bucketSize: number
  /** A log with one more element: any value that DAG-CBOR holds. */
  append(element: Element, options?: AbortOptions): Promise<SearchLog<Element>>
  /** Takes a list, a stream of any length, or another log. */
  concat(elements: Iterable<Element> | AsyncIterable<Element>, options?: AbortOptions): Promise<SearchLog<Element>>
  /** Undefined past the end. */
  get(index: number, options?: AbortOptions): Promise<Element | undefined>
  /** The elements that match a filter. It skips the blocks that cannot hold its words. */
  iterator(options?: SearchOptions): SearchIterator<Element>
  /** The names of the fields, in the order in which they first appear. After 31 of them, the list may not be complete. */
  fields(options?: AbortOptions): Promise<{ names: string[]; complete: boolean }>
  /** Writes what is not stored yet. The CID depends only on the elements and the bucket size. */
  persist(options?: AbortOptions): Promise<CID>
}

/** The shape of a new log, which cannot change later. */
export interface EmptyOptions {
  /** How many elements a leaf holds, from 1 to 4,096. The default is 32. */
  readonly bucketSize?: number | undefined
}

/** A log with no elements, whose blocks will go to `blocks`. */
export function empty<Element = unknown>(blocks: SearchBlocks, options: EmptyOptions = {}): SearchLog<Element> {
  checkProtection('a search log', options)
  const { bucketSize = 32 } = options
  if (!isBucketSize(bucketSize)) {
    throw new HashloomError(
      'ERR_INVALID',
      `the bucket size is ${bucketSize}; it must be a whole number from 1 to ${MAX_BUCKET_SIZE}`,
    )
  }
  return logOf({ blocks, bucketSize, length: 0, fields: [], fingers: [], tail: [] })
}

/** Reads the root block alone. Rejects with ERR_INVALID if `cid` is not a search log. */
export async function restore<Element = unknown>(
  blocks: SearchBlocks,
  cid: CID | string,
  options: AbortOptions = {},
): Promise<SearchLog<Element>> {
  checkProtection('a search log', options)
  const {
    bucketSize,
    length,
    fields,
    fingers: links,
    tail,
  } = await readRoot(blocks, typeof cid === 'string' ? parseCid(cid) : cid, options)
  const fingers = fingerSizes(length, bucketSize).map((size, height) => ({ size, link: links[height] ?? undefined }))
  return logOf({ blocks, bucketSize, length, fields, fingers, tail })
}

function checkCount(value: number, name: string): void {
  if (!Number.isSafeInteger(value) || value < 0) {
    throw new HashloomError('ERR_INVALID', `the ${name} is ${value}; it must be a whole number, and not negative`)
  }
}

function iterate<Element>(
  tree: Tree,
  { offset, filter = {}, reverse = false, signal }: SearchOptions = {},
): SearchIterator<Element> {
  if (offset !== undefined) checkCount(offset, 'offset')
  const [from, to] = reverse ? [0, (offset ?? tree.length) + 1] : [offset ?? 0, tree.length]
  const found = scan(tree, { from, to, terms: termsOf(filter), reverse, signal }) as AsyncGenerator<
    Found<Element>,
    undefined
  >
  let last: Promise<IteratorResult<Found<Element>, undefined>> | undefined
  // A generator that has thrown says that it is done, which would pass for the end of the results.
  const step = (): NonNullable<typeof last> => {
    last = last === undefined ? found.next() : last.then(() => found.next())
    return last
  }
  async function take(count: number): Promise<Found<Element>[]> {
    if (count !== Number.POSITIVE_INFINITY) checkCount(count, 'count')
    const taken: Found<Element>[] = []
    while (taken.length < count) {
      const { done, value } = await step()
      if (done) break
      taken.push(value)
    }
    return taken
  }
  return {
    next: async () => (await step()).value,
    take,
    all: () => take(Number.POSITIVE_INFINITY),
    [Symbol.asyncIterator]: () => ({ next: step }),
  }
}

function logOf<Element>(tree: Tree): SearchLog<Element> {
  return {
    length: tree.length,
    bucketSize: tree.bucketSize,
    async append(element, options = {}) {
      const builder = new Builder(tree, options)
      await builder.add(element)
      return logOf(await builder.finish())
    },
    async concat(elements, options = {}) {
      const builder = new Builder(tree, options)
      const pace = createPacer()
      for await (const element of elements) {
        const writing = builder.add(element)
        if (writing === undefined) continue
        await writing
        await pace()
        options.signal?.throwIfAborted()
      }
      return logOf(await builder.finish())
    },
    async get(index, { signal } = {}) {
      checkCount(index, 'index')
      const { value } = await scan(tree, { from: index, to: index + 1, terms: [], reverse: false, signal }).next()
      return value?.element
    },
    iterator: (options) => iterate(tree, options),
    async fields(options = {}) {
      const fields = [...tree.fields]
      for (const item of tree.tail)
        visitFields(await readElement(tree.blocks, item, options), (field) => claimSlot(fields, field))
      return { names: fields, complete: fields.length < OWN_SLOTS }
    },
    persist: async (options = {}) => new Builder(tree, options).persist(),
    async *[Symbol.asyncIterator]() {
      for await (const { element } of iterate<Element>(tree)) yield element
    },
  }
}
