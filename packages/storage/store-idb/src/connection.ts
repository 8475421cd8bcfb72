import { type AbortOptions, type Durability, type ErrorCode, HashloomError } from '@hashloom/interface'
import { explain, isDiskFull, repositoryError } from './errors.ts'
import { markOf, openDatabase, result, STORES, type Stores } from './open.ts'

const FORCED_CLOSE = "was deleted with the site's data, or the browser lost access to it; open it again"
const DROPPED = 'lost its connection to IndexedDB, and a write that was under way may or may not be stored'
const CLOSED_FOR_SPACE =
  'was closed by the browser, as the disk is full; earlier writes are safe. Free some space, and open it again'

export interface ConnectOptions extends AbortOptions {
  readonly durability: Durability
  readonly timeout: number
}

export async function connect(name: string, { durability, timeout, signal }: ConnectOptions): Promise<Connection> {
  signal?.throwIfAborted()
  if (typeof indexedDB === 'undefined' || globalThis.navigator?.locks === undefined) {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      'a stored repository needs IndexedDB and Web Locks; serve the page over HTTPS or from localhost',
    )
  }
  const fail = (error: unknown): never => {
    throw signal?.aborted ? error : explain(name, error)
  }
  const database = (await openDatabase(name, true, timeout, signal).catch(fail))!
  if (!STORES.every((store) => database.objectStoreNames.contains(store))) {
    database.close()
    throw new HashloomError(
      'ERR_INVALID',
      `the IndexedDB database ${JSON.stringify(name)} is not a Hashloom repository`,
    )
  }
  return new Connection(database, durability, timeout)
}

/**
 * An open database, and the Web Locks that are held on its behalf. If the browser drops the connection, as Safari does in
 * a background tab, it is opened again.
 */
export class Connection {
  /** Starts the names of the repository's locks and of its channel. */
  readonly scope: string
  readonly #name: string
  readonly #timeout: number
  readonly #mark: Promise<unknown>
  /** Undefined while the connection is lost. */
  #database: IDBDatabase | undefined
  #reopening: Promise<IDBDatabase> | undefined
  readonly #durability: IDBTransactionDurability
  readonly #locks = new Set<() => Promise<void>>()
  readonly #underWay = new Set<(reason: unknown) => void>()
  readonly #closing = new AbortController()
  /** The browser's report of a full disk, until a write succeeds. It may close the database next, and not say why. */
  #diskFull: unknown

  constructor(database: IDBDatabase, durability: Durability, timeout: number) {
    this.scope = `hashloom:${JSON.stringify(database.name)}:`
    this.#name = database.name
    this.#timeout = timeout
    this.#durability = durability === 'disk' ? 'strict' : 'relaxed'
    this.#mark = markOf(database, true).catch(() => {})
    this.#use(database)
  }

  /** Aborted with the error that says why. */
  get closed(): AbortSignal {
    return this.#closing.signal
  }

  check(options?: AbortOptions): void {
    options?.signal?.throwIfAborted()
    this.closed.throwIfAborted()
  }

  /** `work` may wait for nothing but its own requests, or the transaction ends under it. It may be run twice. */
  async read<T>(
    names: readonly (keyof Stores)[],
    work: (stores: Stores) => Promise<T>,
    options?: AbortOptions,
  ): Promise<T> {
    this.check(options)
    return this.#attempt((database) => {
      const transaction = database.transaction(names)
      return work(storesOf(transaction, names)).catch((error) => {
        // A request says only that it was aborted, and its transaction why.
        throw transaction.error ?? error
      })
    })
  }

  /** Resolves once all that `work` did is stored. No part of it is ever stored alone. It may be run twice. */
  async write<T>(work: (stores: Stores) => Promise<T>): Promise<T> {
    this.check()
    // Until its work is done a transaction cannot commit. Afterwards a lost connection leaves it unknown whether it has.
    let done = false
    const outcome = await this.#attempt(
      (database) =>
        new Promise<T>((resolve, reject) => {
          const transaction = database.transaction(STORES, 'readwrite', { durability: this.#durability })
          const working = work(storesOf(transaction, STORES)).then((value) => {
            // It has been given up, and may have been run again.
            if (database !== this.#database) throw new Error('the connection was lost')
            done = true
            return value
          })
          transaction.oncomplete = () => resolve(working)
          transaction.onabort = () =>
            transaction.error
              ? reject(transaction.error)
              : working.then(() => reject(new Error('the write was aborted')), reject)
          working.catch(() => transaction.abort()).catch(() => {})
        }),
      () => !done,
    )
    this.#diskFull = undefined
    return outcome
  }

  /** Takes a shared lock, and gives the function that frees it. So do `close` and the death of the tab. */
  async share(name: string, options?: AbortOptions): Promise<() => Promise<void>> {
    this.check(options)
    const unlock = await new Promise<() => Promise<void>>((granted, reject) => {
      const hold = (): Promise<void> =>
        new Promise((free) =>
          granted(async () => {
            this.#locks.delete(unlock)
            free()
            await freed
          }),
        )
      const freed = navigator.locks
        .request(this.scope + name, { mode: 'shared', signal: options?.signal }, hold)
        .catch(reject)
    })
    this.#locks.add(unlock)
    if (this.closed.aborted) await unlock()
    this.check()
    return unlock
  }

  async close(reason = 'is closed', code: ErrorCode = 'ERR_CLOSED'): Promise<void> {
    this.#closing.abort(repositoryError(this.#name, code, reason, this.#diskFull))
    this.#database?.close()
    await Promise.all([...this.#locks].map((unlock) => unlock()))
  }

  #use(database: IDBDatabase): void {
    this.#database = database
    database.onclose = () => this.#lose(database)
    database.onversionchange = ({ newVersion }) =>
      this.close(
        newVersion === null
          ? 'was deleted; open it again to start an empty one'
          : 'was upgraded by another tab; reload the page',
      )
  }

  /** If `run` fails because the connection is lost, it is run once more on a new one, provided that it `mayRepeat`. */
  async #attempt<T>(run: (database: IDBDatabase) => Promise<T>, mayRepeat = (): boolean => true): Promise<T> {
    for (let first = true; ; first = false) {
      const database = this.#database ?? (await this.#reopen())
      try {
        return await this.#unlessForcedClosed(run(database))
      } catch (cause) {
        const error = explain(this.#name, cause)
        if (isDiskFull(error.cause)) this.#diskFull = error.cause
        if (error.code === 'ERR_IO' || this.#diskFull) await this.#noticeForcedClose(database)
        this.check()
        if (database === this.#database) throw error
        if (this.#database === undefined) await this.#reopen()
        if (!first || !mayRepeat()) throw repositoryError(this.#name, 'ERR_IO', DROPPED, cause)
      }
    }
  }

  /** A failure leaves the connection lost, and the next call tries again. */
  #reopen(): Promise<IDBDatabase> {
    const open = async (): Promise<IDBDatabase> => {
      this.check()
      const database = await openDatabase(this.#name, false, this.#timeout)
      try {
        const mark = database && (await markOf(database, false))
        // What is held in memory would not fit a database that another tab has started afresh.
        if (mark === undefined || mark !== (await this.#mark)) await this.close(FORCED_CLOSE)
        this.check()
      } catch (error) {
        database?.close()
        throw error
      }
      this.#use(database!)
      return database!
    }
    // The first request may go down with the old connection.
    this.#reopening ??= open()
      .catch(open)
      .catch((error) => Promise.reject(explain(this.#name, error)))
      .finally(() => {
        this.#reopening = undefined
      })
    return this.#reopening
  }

  /** Chromium can leave a transaction with no event at all, if it began just as the browser closed the database. */
  #unlessForcedClosed<T>(outcome: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#underWay.add(reject)
      void outcome.then(resolve, reject).then(() => this.#underWay.delete(reject))
    })
  }

  #lose(database: IDBDatabase): void {
    if (database !== this.#database) return
    database.close()
    this.#database = undefined
    if (this.#diskFull) void this.close(CLOSED_FOR_SPACE, 'ERR_DISK_FULL')
    for (const reject of this.#underWay) reject(new Error('the connection was lost'))
    this.#underWay.clear()
    // At once, so that a deletion is noticed and an upgrade is heard of.
    this.#reopen().catch(() => {})
  }

  /** The browser aborts the transactions before it says that it has closed the database. One round trip later it has. */
  async #noticeForcedClose(database: IDBDatabase): Promise<void> {
    const meta = (): IDBObjectStore => database.transaction('meta').objectStore('meta')
    try {
      // On a full disk a read may fail though the connection holds.
      await this.#unlessForcedClosed(result(meta().count())).catch((error) =>
        this.#diskFull ? meta() : Promise.reject(error),
      )
    } catch {
      this.#lose(database)
    }
  }
}

function storesOf(transaction: IDBTransaction, names: readonly string[]): Stores {
  return Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)])) as Stores
}
