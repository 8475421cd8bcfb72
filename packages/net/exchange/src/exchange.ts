import type { RetryOptions } from '@hashloom/http'
import {
  type BlockBroker,
  type BlockSession,
  type Blockstore,
  type BlockWriter,
  type Hasher,
  HashloomError,
  hasCode,
  type Lease,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { openSession } from './session.ts'

/** The store and brokers to join. `retries` and `retryDelay` are for a broker that throws a `TransientError`. */
export interface ExchangeOptions extends RetryOptions {
  /** Read first, and given what is fetched. */
  readonly blocks: Blockstore
  /** Where a missing block is sought: Bitswap, gateways, or sources of your own. */
  readonly brokers: readonly BlockBroker[]
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
  /** A read fails when nothing has come for it in this many milliseconds. The default is 30,000; Infinity waits on. */
  readonly timeout?: number | undefined
  /** If given, a session stores under a lease, so that no collection takes its blocks before it closes. */
  readonly lease?: (() => Promise<Lease>) | undefined
}

/** How one block session differs from the others. */
export interface SessionOptions {
  /** With false, fetched blocks are checked and returned, and not stored. */
  readonly store?: boolean | undefined
  /** Set it if the caller only reads. A block for which the store has no room is then returned all the same. */
  readonly cache?: boolean | undefined
  /** In place of the exchange's. */
  readonly timeout?: number | undefined
}

/** A block store that fetches what it lacks. */
export interface Exchange {
  /** The local store, except that `get` fetches what is missing. `has` and `cids` speak of local blocks only. */
  readonly blocks: Blockstore
  /** Nothing is looked for until a block is missing. */
  session(root: CID, options?: SessionOptions): BlockSession
  /** Closes every session. The brokers and the store stay open. */
  close(): Promise<void>
}

export function checkBrokers(brokers: readonly BlockBroker[]): readonly BlockBroker[] {
  for (const broker of brokers) {
    if (typeof broker !== 'object' || broker === null || !('retrieve' in broker || 'find' in broker)) {
      throw new HashloomError('ERR_INVALID', 'a block broker is an object with a name and either retrieve or find')
    }
  }
  return brokers
}

function ifRoom(writer: BlockWriter): BlockWriter {
  return {
    putMany: (blocks) =>
      writer.putMany(blocks).catch((error) => {
        if (!hasCode(error, 'ERR_QUOTA') && !hasCode(error, 'ERR_DISK_FULL')) throw error
      }),
  }
}

/** Puts brokers behind a block store. Every block is hashed before it is stored or returned. */
export function createExchange(options: ExchangeOptions): Exchange {
  const { blocks: local, brokers, hashers, retries, retryDelay } = options
  checkBrokers(brokers)
  const sessions = new Set<BlockSession>()
  const closing = new Set<Promise<unknown>>()
  let closed = false

  function open(
    root: CID | undefined,
    { store = true, cache = false, timeout = options.timeout ?? 30_000 }: SessionOptions,
  ): BlockSession {
    if (closed) throw new HashloomError('ERR_CLOSED', 'the exchange is closed')
    if (!(timeout > 0)) throw new HashloomError('ERR_INVALID', `timeout must be above 0 milliseconds, not ${timeout}`)
    let lease: Promise<Lease> | undefined
    const leased: BlockWriter = {
      async putMany(blocks) {
        lease ??= options.lease!()
        await (await lease).putMany(blocks)
      },
    }
    const writer = root !== undefined && options.lease !== undefined ? leased : local
    const session = openSession(
      { root, brokers, hashers, timeout, local, retry: { retries, retryDelay } },
      store ? (cache ? ifRoom(writer) : writer) : undefined,
      (idle) => {
        sessions.delete(session)
        // The blocks are a cache that nothing names: if the release fails, nothing acknowledged is lost.
        const released = Promise.allSettled([idle.then(async () => (await lease)?.release())])
        closing.add(released)
        void released.then(() => closing.delete(released))
      },
    )
    sessions.add(session)
    return session
  }

  // Single reads share a session with no root, so that they too go first to whoever answered last.
  const loose = open(undefined, { cache: true })

  return {
    blocks: {
      get: loose.get,
      put: (cid, bytes, options) => local.put(cid, bytes, options),
      putMany: (blocks, options) => local.putMany(blocks, options),
      has: (cid, options) => local.has(cid, options),
      delete: (cid, options) => local.delete(cid, options),
      cids: (options) => local.cids(options),
    },
    session: (root, options = {}) => open(root, options),
    async close() {
      closed = true
      for (const session of sessions) session.close()
      await Promise.all(closing)
    },
  }
}
