import {
  type AbortOptions,
  type Datastore,
  type Denylist,
  HashloomError,
  messageOf,
  type Names,
  type NamesOptions,
  type Network,
} from '@hashloom/interface'
import type { Keystore } from '@hashloom/keys'
import { KnownRecords } from './known.ts'
import { RecordFinder } from './lookup.ts'
import { checkDuration, publisher } from './publish.ts'
import { NameTopics } from './pubsub.ts'
import { decodeRecord, keyName, verifyRecord } from './records.ts'
import { nameResolver } from './resolve.ts'

const INTERVAL = 4 * 3_600_000
const FIRST_RETRY = 2000
const LONGEST_RETRY = 5 * 60_000

/** The parts that names are built on, beside their settings. */
export interface CreateNamesOptions extends NamesOptions {
  /** Holds the records that are published or put here. */
  readonly datastore: Datastore
  /** The private keys that sign records, by name. */
  readonly keys: Pick<Keystore, 'get'>
  /** Names that are not resolved, also where another name leads to them. */
  readonly denylist?: Denylist | undefined
  /** Omit it for names that stay on this machine. */
  readonly network?: Pick<Network, 'routing' | 'pubsub' | 'streams'> | undefined
}

/** Publishes and resolves IPNS names, and resolves DNSLink domains. Close it to leave its topics and stop renewing. */
export function createNames(options: CreateNamesOptions): Names & { close(): Promise<void> } {
  const { datastore, keys, network } = options
  const { routing, pubsub, streams } = network ?? {}
  const { dns, onError, maxCacheTtl = Number.POSITIVE_INFINITY } = options
  const closing = new AbortController()
  const calls = new Set<AbortController>()
  const known = new KnownRecords(datastore)
  const report = (error: unknown): void => {
    if (!closing.signal.aborted) onError?.(error instanceof Error ? error : new Error(String(error)))
  }
  const usesPubsub = options.pubsub ?? routing?.getRecords === undefined
  const topics = usesPubsub && pubsub !== undefined ? new NameTopics(pubsub, streams, known, report) : undefined
  const channels = { known, routing, topics, maxCacheTtl, report }
  const finder = new RecordFinder(channels)
  const { publish, put, republish } = publisher(channels, finder, keys)
  const resolve = nameResolver(finder, dns, maxCacheTtl, options.denylist)

  /** Runs a call with a signal that the close aborts too. */
  async function whileOpen<O extends AbortOptions, T>(
    given: O | undefined,
    work: (options: O) => Promise<T>,
  ): Promise<T> {
    const signal = given?.signal
    closing.signal.throwIfAborted()
    signal?.throwIfAborted()
    const call = new AbortController()
    const forward = (): void => call.abort(signal?.reason)
    signal?.addEventListener('abort', forward)
    calls.add(call)
    try {
      return await work({ ...given, signal: call.signal } as O)
    } finally {
      calls.delete(call)
      signal?.removeEventListener('abort', forward)
    }
  }

  return {
    publish: (path, given) => whileOpen(given, (options) => publish(path, options)),
    put: (name, record, given) => whileOpen(given, (options) => put(name, record, options)),
    republish: (given) => whileOpen(given, republish),
    resolve: (name, given) => whileOpen(given, (options) => resolve(name, options)),
    record: (name, given) =>
      whileOpen(given, async (options) => (await finder.find(keyName(name), options)).record.bytes),
    async inspect(bytes, { name } = {}) {
      const record = decodeRecord(bytes)
      if (name === undefined) return record
      return verifyRecord(keyName(name), bytes).catch((error) => ({
        ...record,
        problem: messageOf(error.cause ?? error),
      }))
    },
    async keepPublished({ interval = INTERVAL, lifetime, signal } = {}) {
      closing.signal.throwIfAborted()
      checkDuration('interval', interval, 1)
      if (interval >= checkDuration('lifetime', lifetime ?? 12 * INTERVAL, 1)) {
        throw new HashloomError(
          'ERR_INVALID',
          'records would expire between republishings: the interval must be shorter',
        )
      }
      void whileOpen({ signal }, async ({ signal }) => {
        for (let retry = FIRST_RETRY; !signal!.aborted; ) {
          const done = await republish({ lifetime, signal }).catch((error) => void (signal!.aborted || report(error)))
          await sleep(done ? interval : Math.min(retry, interval), signal!)
          retry = done ? FIRST_RETRY : Math.min(2 * retry, LONGEST_RETRY)
        }
      }).catch(report)
    },
    subscriptions: async () => topics?.names(),
    unsubscribe: async (name) => (await topics?.leave(keyName(name))) ?? false,
    async close() {
      closing.abort(new HashloomError('ERR_CLOSED', 'names are closed'))
      for (const call of calls) call.abort(closing.signal.reason)
      await topics?.close()
    },
  }
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve()
    const timer = setTimeout(wake, Math.min(milliseconds, 2 ** 31 - 1))
    function wake(): void {
      clearTimeout(timer)
      signal.removeEventListener('abort', wake)
      resolve()
    }
    signal.addEventListener('abort', wake)
  })
}
