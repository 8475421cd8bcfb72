// The members that a program written for OrbitDB expects of a database, where they can stand beside Hashloom's own.
// Every handle has them all. Their types are optional so that a user's own `Database`, such as a test's, need not.
import {
  type AbortOptions,
  type ContentKeeper,
  type DatabaseEntry,
  type Entry,
  HashloomError,
  type IdentityClaim,
  type Operation,
  type Replica,
  type ReplicaPeers,
} from '@hashloom/interface'
import type { StoredEntry } from '@hashloom/log/stored'
import { hashOfOrder } from '@hashloom/log/stored'
import type { Caller } from './caller.ts'

/** An entry as a handle gives it: also with the fields that OrbitDB's entries have. */
export interface HandleEntry extends DatabaseEntry, Partial<Pick<Entry, 'id' | 'key' | 'sig' | 'refs' | 'v'>> {
  /** The operation, decrypted if the handle has the key. In an event, as `operation`, it is undefined if it is encrypted. */
  readonly payload?: Operation | undefined
}

/** Which entries `log.iterator` gives. The bounds are hashes, and one that is not in the log is ERR_NOT_FOUND. */
export interface LogRange extends AbortOptions {
  /** At most this many: the newest, or with only a lower bound those that follow it. -1, or none, gives all. */
  readonly amount?: number | undefined
  /** Only entries newer than this one. */
  readonly gt?: string | undefined
  /** Only this entry and newer ones. */
  readonly gte?: string | undefined
  /** Only entries older than this one. */
  readonly lt?: string | undefined
  /** Only this entry and older ones. */
  readonly lte?: string | undefined
}

/** `db.log`: all entries of a database, whether or not they count. Every handle's has the optional members. */
export interface DatabaseLog extends Replica {
  /** The same as `address`. */
  readonly id?: string
  get(hash: string, options?: AbortOptions): Promise<HandleEntry | undefined>
  /** Oldest first, and all in memory. */
  values?(options?: AbortOptions): Promise<HandleEntry[]>
  /** Newest first. */
  iterator?(range?: LogRange): AsyncIterable<HandleEntry>
}

/** `db.sync`. Replication belongs to the database, so this acts for all its handles in this node. */
export interface DatabaseSync {
  /** The same as `db.peers`. */
  readonly peers: ReadonlySet<string>
  /** Starts replication, unless it runs. ERR_UNSUPPORTED if there is no network. */
  start(): Promise<void>
  /** Ends replication until `start`, or until the database is next opened without `sync: false`. */
  stop(): Promise<void>
  /** Short messages to and from the peers of this database, which are not stored. */
  readonly messages: ReplicaPeers
  /** Tells the peers how far `keeper` is with linked content, until the function that it returns is called. */
  keep(keeper: ContentKeeper): () => void
}

/** The public fields of the identity that signs. */
export interface Author extends IdentityClaim {
  /** That of its block, which entries name as their `identity`. */
  readonly hash: string
}

/** What every handle has for the sake of OrbitDB's programs. A store type's own member of the same name takes its place. */
export interface OrbitDbMembers {
  /** Who signs this handle's writes. Undefined only if `createDatabases` has a function as `identity`, and no `author`. */
  readonly identity?: Author | undefined
  /** The ids of the peers that replicate this database now. */
  readonly peers?: ReadonlySet<string>
  /** Starts and stops replication. */
  readonly sync?: DatabaseSync
  /** Writes an operation that the store type understands, and resolves to the hash of its entry. */
  addOperation?(operation: Operation, options?: AbortOptions): Promise<string>
}

export function handleEntry(entry: StoredEntry, payload: Operation | undefined = entry.operation): HandleEntry {
  const { id, key, sig, refs, v } = entry.source
  return { ...entry, digest: entry.digest, payload, id, key, sig, refs, v }
}

export function databaseLog({ log, interpreter, database, step }: Caller): DatabaseLog {
  const history = database.view.log
  const opened = async (entry: StoredEntry): Promise<HandleEntry> =>
    handleEntry(entry, await entry.open(interpreter.cipher))
  const stored = (hash: string, options?: AbortOptions): Promise<StoredEntry | undefined> =>
    log.get(hash, options) as Promise<StoredEntry | undefined>

  async function orderOf(hash: string | undefined): Promise<string | undefined> {
    if (hash === undefined) return undefined
    const entry = await stored(hash)
    if (entry) return entry.order
    throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not an entry of ${log.address}`)
  }

  async function* iterator(range: LogRange = {}): AsyncGenerator<HandleEntry> {
    const { amount = -1 } = range
    if (!Number.isInteger(amount) || amount < -1) {
      throw new HashloomError('ERR_INVALID', `amount is a whole number, or -1 for all, and not ${String(amount)}`)
    }
    await log.stat(range)
    const [gt, gte, lt, lte] = await Promise.all([range.gt, range.gte, range.lt, range.lte].map(orderOf))
    const limit = amount === -1 ? undefined : amount
    let last = lte
    if (limit !== undefined && (gt ?? gte) !== undefined && (lt ?? lte) === undefined) {
      for await (const { key } of history.inOrder({ gt, gte, limit }, range)) last = key
    }
    for await (const { key } of history.inOrder({ gt, gte, lt, lte: last, limit, reverse: true }, range)) {
      await step()
      yield opened(await history.load(hashOfOrder(key)))
    }
  }

  return {
    ...log,
    id: log.address,
    iterator,
    get: (hash, options) => stored(hash, options).then((entry) => entry && opened(entry)),
    async values({ signal } = {}) {
      const entries: HandleEntry[] = []
      for await (const entry of iterator({ signal })) entries.push(entry)
      return entries.reverse()
    },
  }
}

export function orbitDbMembers(caller: Caller, sync: DatabaseSync, author: () => Author | undefined): OrbitDbMembers {
  const whileOpen = (act: () => Promise<void>) => async (): Promise<void> => {
    caller.check()
    await act()
  }
  return {
    get identity() {
      const found = author()
      if (found === undefined) return undefined
      const { id, type, publicKey, signatures, hash } = found
      return { id, type, publicKey, signatures, hash }
    },
    peers: sync.peers,
    sync: { ...sync, start: whileOpen(sync.start), stop: whileOpen(sync.stop) },
    addOperation: async (operation, options) => (await caller.append([operation], options))[0]!,
  }
}
