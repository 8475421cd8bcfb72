import { verifyBlock } from '@hashloom/hashes'
import { type RetryOptions, retryPause } from '@hashloom/http'
import { type Hasher, HashloomError, hasCode, LIMITS, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { NO_LONGER_NEEDED, type Search } from './search.ts'
import { PENALTY, type RatedSource, type Sources } from './sources.ts'

/** What a want needs from its session. */
export interface WantHost {
  readonly sources: Sources
  readonly hashers: readonly Hasher[] | undefined
  readonly timeout: number
  readonly retry: RetryOptions
  /** The session's latest search for its root. */
  readonly rootSearch: Search | undefined
  /** Starts that search, unless it is running. */
  searchRoot(): void
  search(cid: CID, want: Want): Search
}

interface Attempt {
  readonly asked: number
  /** The count of the source's deliveries by which this block should have come. */
  readonly due: number
  heard: number
  stalled: boolean
}

/** How often one source is asked for one block, if it keeps claiming to have it. */
const MAX_TRIES = 3
/** How long the search for the root has to itself, before each missing block is looked for too. */
const HEAD_START_MS = 200
/** How long a block may trickle in before a source of unknown speed is asked for it too. */
const UNTESTED_MS = 10_000
/** How long to wait for another source or route, when the limit of a relay has cut off the one that has the block. */
const LIMITED_MS = 5000

/**
 * The fetch of one block. It asks one source at a time, asks another too when that one stalls, and looks for more when
 * none is left. `advance` decides the next step, and is called whenever something has changed.
 */
export class Want {
  readonly result: Promise<Uint8Array>
  readonly #cid: CID
  readonly #host: WantHost
  readonly #attempts = new Map<RatedSource, Attempt>()
  readonly #tries = new Map<RatedSource, number>()
  /** How often a source has been given another chance, because it was busy or its connection was reset. */
  readonly #retries = new Map<RatedSource, number>()
  /** Sources that have said that they have this very block. */
  readonly #offers = new Set<RatedSource>()
  readonly #failures = new Map<string, string>()
  readonly #stop = new AbortController()
  readonly #earlierSearch: Search | undefined
  #search: Search | undefined
  #progress = Date.now()
  #corrupt = false
  /** A source has it, but its route is too narrow. */
  #limited = false
  #settle: { resolve(bytes: Uint8Array): void; reject(error: unknown): void } | undefined

  constructor(cid: CID, host: WantHost) {
    this.#cid = cid
    this.#host = host
    this.#earlierSearch = host.rootSearch
    this.result = new Promise((resolve, reject) => {
      this.#settle = { resolve, reject }
    })
  }

  /** Whether the block is being looked for, rather than on its way. */
  get searching(): boolean {
    return this.#search !== undefined
  }

  advance(): void {
    if (this.#settle === undefined) return
    const now = Date.now()
    const expected = this.#review(now)
    const timeout =
      this.#limited && this.#attempts.size === 0 ? Math.min(this.#host.timeout, LIMITED_MS) : this.#host.timeout
    if (now - this.#progress >= timeout) {
      this.fail(this.#unavailable(`nothing came for ${timeout / 1000} s`))
      return
    }
    if (expected) return

    const { sources } = this.#host
    const untried = (source: RatedSource): boolean => !this.#tries.has(source) || this.#offers.has(source)
    const rested = (source: RatedSource): boolean => source.restsUntil <= now
    const next = [...this.#offers].find(rested) ?? sources.best((source) => untried(source) && rested(source))
    if (next !== undefined) void this.#ask(next)
    if (next === undefined || next.suspect || this.#tries.size > 2) this.#look(now)
    if (this.#attempts.size > 0 || this.#search?.running || this.#host.rootSearch?.running) return
    // A source that is still untried is resting, and the session's timer will call `advance` again.
    if (sources.best(untried) === undefined) this.fail(this.#unavailable('no source has it'))
  }

  /** A source has said that it has this block. */
  offer(source: RatedSource): void {
    if (!this.#attempts.has(source) && (this.#tries.get(source) ?? 0) < MAX_TRIES) this.#offers.add(source)
    this.advance()
  }

  succeed(bytes: Uint8Array): void {
    this.#end()?.resolve(bytes)
  }

  fail(error: unknown): void {
    this.#end()?.reject(error)
  }

  #end(): { resolve(bytes: Uint8Array): void; reject(error: unknown): void } | undefined {
    const settle = this.#settle
    this.#settle = undefined
    this.#search?.stop()
    if (this.#attempts.size > 0) this.#stop.abort(NO_LONGER_NEEDED)
    return settle
  }

  /** Marks the attempts that have stalled, and tells whether any is still expected to answer. */
  #review(now: number): boolean {
    let expected = false
    for (const [source, attempt] of this.#attempts) {
      // Waiting behind other blocks from the same source is not being late, until many later requests have overtaken it.
      if (source.deliveries <= attempt.due) {
        attempt.heard = Math.max(attempt.heard, source.delivered, source.source.lastActive ?? 0)
      }
      if (attempt.heard > attempt.asked) this.#progress = Math.max(this.#progress, attempt.heard)
      if (attempt.stalled) continue
      if (now - attempt.heard < source.patience) expected ||= !this.#outpaced(source, attempt, now)
      else {
        attempt.stalled = true
        source.penalty = Math.max(source.penalty, PENALTY.fault)
        this.#failures.set(source.source.name, 'does not answer')
      }
    }
    return expected
  }

  /** Whether a source that has nothing to do would have sent several blocks while this one has trickled. */
  #outpaced(slow: RatedSource, { asked }: Attempt, now: number): boolean {
    const waited = now - Math.max(asked, slow.delivered)
    if (waited < slow.patience || this.#attempts.size > 1) return false
    const quicker = (other: RatedSource): boolean =>
      other.inFlight === 0 && waited > (other.deliveries > 0 ? other.patience : UNTESTED_MS) && !this.#tries.has(other)
    return this.#host.sources.best(quicker) !== undefined
  }

  #look(now: number): void {
    if (this.#search !== undefined) return
    // Routers often know only the root, so its providers are the ones to replace a source that has failed.
    if (this.#host.rootSearch === this.#earlierSearch) this.#host.searchRoot()
    const root = this.#host.rootSearch
    if (this.#tries.size === 0 && root?.running && now - root.started < HEAD_START_MS) return
    this.#search = this.#host.search(this.#cid, this)
  }

  async #ask(rated: RatedSource): Promise<void> {
    const { source } = rated
    const cid = this.#cid
    const asked = Date.now()
    const attempt: Attempt = { asked, due: rated.deliveries + 2 * rated.inFlight + 32, heard: asked, stalled: false }
    this.#offers.delete(rated)
    this.#attempts.set(rated, attempt)
    this.#tries.set(rated, (this.#tries.get(rated) ?? 0) + 1)
    rated.inFlight++
    try {
      // Node warns of a leak when many stalled sources listen to one signal.
      const signal = this.#attempts.size > 1 ? AbortSignal.any([this.#stop.signal]) : this.#stop.signal
      const bytes = await source.retrieve(cid, { signal })
      if (!(bytes instanceof Uint8Array)) throw new HashloomError('ERR_INVALID', 'gave something other than bytes')
      if (bytes.length > LIMITS.blockSize) throw new HashloomError('ERR_LIMIT', 'sent a block over 2 MiB')
      if (!source.verifies) await verifyBlock({ cid, bytes }, this.#host.hashers)
      rated.succeeded(attempt.asked)
      this.#attempts.delete(rated)
      this.succeed(bytes)
    } catch (error) {
      if (this.#settle !== undefined) this.#blame(rated, error)
      // `retrieve` may have thrown at once, inside `advance`.
      queueMicrotask(() => {
        this.#attempts.delete(rated)
        this.advance()
      })
    } finally {
      rated.inFlight--
    }
  }

  #blame(rated: RatedSource, error: unknown): void {
    const { name } = rated.source
    if (hasCode(error, 'ERR_NOT_FOUND')) {
      rated.penalty += PENALTY.miss
      this.#failures.set(name, 'does not have it')
    } else if (hasCode(error, 'ERR_CORRUPT')) {
      rated.penalty += PENALTY.lie
      this.#corrupt = true
      this.#tries.set(rated, MAX_TRIES)
      this.#failures.set(name, 'sent bytes that do not match the hash')
    } else if (hasCode(error, 'ERR_LIMIT') && rated.source.verifies) {
      // A source that checks its own blocks has not sent one that is too large, so this limit is its route's.
      rated.penalty += PENALTY.fault
      // One more try, since a new route has a new allowance, which may do for this block.
      this.#tries.set(rated, this.#limited ? MAX_TRIES : MAX_TRIES - 1)
      this.#limited = true
      this.#progress = Date.now()
      this.#failures.set(name, messageOf(error))
    } else {
      rated.penalty += PENALTY.fault
      this.#failures.set(name, messageOf(error))
      const retried = this.#retries.get(rated) ?? 0
      const wait = retryPause(error, retried, this.#host.retry)
      if (wait === undefined) return
      // The other sources are asked meanwhile, so a busy one delays only what nobody else has.
      this.#retries.set(rated, retried + 1)
      this.#tries.delete(rated)
      rated.restsUntil = Math.max(rated.restsUntil, Date.now() + wait)
    }
  }

  #unavailable(reason: string): HashloomError {
    const details = new Set([
      ...[...this.#failures].map(([name, failure]) => `${name}: ${failure}`),
      ...(this.#search?.failures ?? []),
      ...(this.#host.rootSearch?.failures ?? []),
    ])
    const told = details.size === 0 ? 'no peer offered it' : [...details].slice(0, 5).join('; ')
    return new HashloomError(
      this.#corrupt ? 'ERR_CORRUPT' : this.#limited ? 'ERR_LIMIT' : 'ERR_NOT_FOUND',
      `block ${this.#cid} is unavailable: ${reason} (${told})`,
    )
  }
}
