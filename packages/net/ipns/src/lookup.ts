import {
  type AbortOptions,
  HashloomError,
  messageOf,
  type NameLookupOptions,
  type NameRecord,
  type Routing,
} from '@hashloom/interface'
import QuickLRU from 'quick-lru'
import type { KnownRecords } from './known.ts'
import type { NameTopics } from './pubsub.ts'
import { routingKey, verifyRecord } from './records.ts'

const LONGEST_TIMER = 2 ** 31 - 1

export interface Channels {
  readonly known: KnownRecords
  readonly routing: Routing | undefined
  readonly topics: NameTopics | undefined
  readonly maxCacheTtl: number
  readonly report: (error: unknown) => void
}

export interface Found {
  readonly record: NameRecord
  /** How much longer it may be cached. */
  readonly ttl: number
}

/** Finds the best record of a key, and asks the network no more often than its TTL says. */
export class RecordFinder {
  readonly #channels: Channels
  /** When the network was last asked about a name, or told of it. */
  readonly #checked = new QuickLRU<string, number>({ maxSize: 1024 })

  constructor(channels: Channels) {
    this.#channels = channels
  }

  markFresh(name: string): void {
    this.#checked.set(name, Date.now())
  }

  /** Rejects with ERR_NOT_FOUND. */
  async find(name: string, options: NameLookupOptions): Promise<Found> {
    const { known } = this.#channels
    const cached = options.noCache ? undefined : await known.best(name, options)
    const left = cached === undefined ? 0 : this.#timeLeft(name, cached)
    if (cached !== undefined && left > 0) return { record: cached, ttl: left }

    const trouble = await this.#search(name, options)
    const record = await known.best(name, options)
    if (record === undefined) {
      const why = trouble === undefined ? 'no valid record was found' : messageOf(trouble)
      throw new HashloomError('ERR_NOT_FOUND', `could not resolve name ${name}: ${why}`, { cause: trouble })
    }
    this.markFresh(name)
    return { record, ttl: Math.max(0, this.#timeLeft(name, record)) }
  }

  #timeLeft(name: string, { ttl, validUntil }: NameRecord): number {
    const freshUntil = (this.#checked.get(name) ?? Number.NEGATIVE_INFINITY) + Math.min(ttl, this.#channels.maxCacheTtl)
    return Math.min(freshUntil, validUntil.getTime()) - Date.now()
  }

  /** Adds what the network has to the known records. Resolves to the last thing that went wrong, if any did. */
  async #search(name: string, { recordCount = 16, timeout = 60_000, signal }: NameLookupOptions): Promise<unknown> {
    const { known, routing, topics, report } = this.#channels
    const enough = new AbortController()
    const abort = { signal: enough.signal }
    let trouble: unknown

    async function fromRouting({ signal }: AbortOptions): Promise<void> {
      let count = 0
      for await (const bytes of routing?.getRecords?.(routingKey(name), { signal }) ?? []) {
        try {
          known.hear(name, await verifyRecord(name, bytes))
          if (++count === recordCount) return
        } catch (error) {
          trouble = error
        }
      }
    }
    // One channel that fails leaves the other, and the records at hand.
    function failed(error: unknown): void {
      if (enough.signal.aborted) return
      trouble = error
      report(error)
    }

    signal?.throwIfAborted()
    const stop = (): void => enough.abort()
    const stopped = new Promise((resolve) => enough.signal.addEventListener('abort', resolve))
    const timer = timeout > 0 && timeout <= LONGEST_TIMER ? setTimeout(stop, timeout) : undefined
    signal?.addEventListener('abort', stop)
    await Promise.race([
      stopped,
      Promise.all([fromRouting(abort).catch(failed), topics?.lookUp(name, abort).catch(failed)]),
    ])
    clearTimeout(timer)
    signal?.removeEventListener('abort', stop)
    stop()
    signal?.throwIfAborted()
    return trouble
  }
}
