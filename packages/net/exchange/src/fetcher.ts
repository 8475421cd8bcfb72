import type { RetryOptions } from '@hashloom/http'
import type { BlockBroker, BlockReader, BlockSource, Hasher, SourceFinder } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { Search } from './search.ts'
import { Sources } from './sources.ts'
import { Want, type WantHost } from './want.ts'

export interface FetcherOptions {
  readonly root: CID | undefined
  readonly brokers: readonly BlockBroker[]
  readonly hashers: readonly Hasher[] | undefined
  readonly timeout: number
  readonly retry: RetryOptions
  /** Looked at now and then, since a wanted block may be added by other means. */
  readonly local: BlockReader
}

const TICK_MS = 100
const LOCAL_EVERY = 5
/** Once a source is known, the search for more goes on until there are this many, or for this long. */
const ENOUGH_SOURCES = 5
const SPARE_SEARCH_MS = 10_000

/** The sources of one session, and the blocks that it is waiting for. It neither reads nor stores for its caller. */
export class Fetcher implements WantHost {
  readonly sources: Sources
  readonly hashers: readonly Hasher[] | undefined
  readonly timeout: number
  readonly retry: RetryOptions
  readonly #root: CID | undefined
  readonly #local: BlockReader
  readonly #finders: readonly SourceFinder[]
  readonly #wants = new Map<Want, CID>()
  rootSearch: Search | undefined
  #timer: ReturnType<typeof setInterval> | undefined
  #ticks = 0

  constructor({ root, brokers, hashers, timeout, retry, local }: FetcherOptions) {
    this.sources = new Sources(brokers.filter((broker) => 'retrieve' in broker))
    this.#finders = brokers.filter((broker) => 'find' in broker)
    this.#root = root
    this.#local = local
    this.hashers = hashers
    this.timeout = timeout
    this.retry = retry
  }

  want(cid: CID): Want {
    const want = new Want(cid, this)
    const forget = (): void => void this.#wants.delete(want)
    this.#wants.set(want, cid)
    want.result.then(forget, forget)
    this.#timer ??= setInterval(() => this.#tick(), TICK_MS)
    if (this.rootSearch === undefined) this.searchRoot()
    want.advance()
    return want
  }

  searchRoot(): void {
    if (this.#root === undefined || this.rootSearch?.running) return
    const onSource = (source: BlockSource): void => {
      const rated = this.sources.add(source)
      for (const [want, cid] of this.#wants) {
        if (this.#isRoot(cid)) want.offer(rated)
        else want.advance()
      }
    }
    this.rootSearch = new Search(this.#finders, this.#root, onSource, () => this.#advance())
  }

  search(cid: CID, want: Want): Search {
    // The root is being looked for already.
    const finders = this.#isRoot(cid) ? [] : this.#finders
    return new Search(
      finders,
      cid,
      (source) => want.offer(this.sources.add(source)),
      () => want.advance(),
    )
  }

  #isRoot(cid: CID): boolean {
    return this.#root !== undefined && equals(cid.multihash.bytes, this.#root.multihash.bytes)
  }

  close(reason: unknown): void {
    for (const want of this.#wants.keys()) want.fail(reason)
    this.rootSearch?.stop()
    clearInterval(this.#timer)
  }

  #advance(): void {
    for (const want of this.#wants.keys()) want.advance()
  }

  #tick(): void {
    this.#advance()
    const searching = [...this.#wants].filter(([want]) => want.searching)
    if (++this.#ticks % LOCAL_EVERY === 0) {
      for (const [want, cid] of searching) {
        this.#local.get(cid).then(
          // A copy, since several readers may share it and one of them recycle it.
          (bytes) => want.succeed(bytes.slice()),
          () => {},
        )
      }
    }
    const root = this.rootSearch
    const enough = this.sources.found >= ENOUGH_SOURCES || Date.now() - (root?.started ?? 0) > SPARE_SEARCH_MS
    if (enough && searching.length === 0) root?.stop()
    if (this.#wants.size === 0 && !root?.running) {
      clearInterval(this.#timer)
      this.#timer = undefined
    }
  }
}
