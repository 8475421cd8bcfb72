import { type AbortOptions, type Durability, type ErrorCode, HashloomError } from '@hashloom/interface'
import { explain, isDiskFull, repositoryError } from './errors.ts'

const FORMAT_VERSION = 1
const FORCED_CLOSE = "was deleted with the site's data, or the browser lost access to it; open it again"
const CLOSED_FOR_SPACE =
  'was closed by the browser, as the disk is full; earlier writes are safe. Free some space, and open it again'

/**
 * - `blocks`: bytes by multihash.
 * - `data`: values by key.
 * - `undo`: by key and version, what a commit replaced while somebody was reading an older state.
 * - `holds`: in the order of writing, which blocks were written or adopted, and under which lease.
 * - `meta`: the version of the last commit in `undo`.
 */
const STORES = ['blocks', 'data', 'undo', 'holds', 'meta'] as const

export type Stores = Readonly<Record<(typeof STORES)[number], IDBObjectStore>>

export function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error)
  })
}

function openDatabase(name: string, timeout: number, signal: AbortSignal | undefined): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name, FORMAT_VERSION)
    const settle = (finish: () => void): void => {
      clearTimeout(timer)
      signal?.removeEventListener('abort', abort)
      // A request cannot be withdrawn, and a connection that nobody closes would block others too.
      request.onsuccess = () => request.result.close()
      request.onupgradeneeded = () => request.transaction!.abort()
      finish()
    }
    const abort = (): void => settle(() => reject(signal?.reason))
    // An open that waits behind another tab's blocked deletion or upgrade gets no event at all.
    const message = `the repository ${JSON.stringify(name)} is blocked by another tab of this site; close the other tabs`
    const timer = setTimeout(() => settle(() => reject(new HashloomError('ERR_TIMEOUT', message))), timeout)
    signal?.addEventListener('abort', abort)
    let creation: IDBTransaction | null = null
    request.onupgradeneeded = () => {
      creation = request.transaction
      for (const store of STORES) {
        const created = request.result.createObjectStore(store, { autoIncrement: store === 'holds' })
        if (store === 'holds') created.createIndex('lease', 'lease')
      }
    }
    // If the creation fails, the request says only that it was aborted.
    request.onerror = () => settle(() => reject(creation?.error ?? request.error))
    request.onsuccess = () => settle(() => resolve(request.result))
  })
}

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
  const database = await openDatabase(name, timeout, signal).catch((error) => {
    throw signal?.aborted ? error : explain(name, error)
  })
  if (!STORES.every((store) => database.objectStoreNames.contains(store))) {
    database.close()
    throw new HashloomError(
      'ERR_INVALID',
      `the IndexedDB database ${JSON.stringify(name)} is not a Hashloom repository`,
    )
  }
  return new Connection(database, durability)
}

/** An open database, and the Web Locks that are held on its behalf. */
export class Connection {
  /** Starts the names of the repository's locks and of its channel. */
  readonly scope: string
  readonly #database: IDBDatabase
  readonly #durability: IDBTransactionDurability
  readonly #locks = new Set<() => Promise<void>>()
  readonly #underWay = new Set<(reason: unknown) => void>()
  readonly #closing = new AbortController()
  /** The browser's report of a full disk, until a write succeeds. It may close the database next, and not say why. */
  #diskFull: unknown

  constructor(database: IDBDatabase, durability: Durability) {
    this.scope = `hashloom:${JSON.stringify(database.name)}:`
    this.#database = database
    this.#durability = durability === 'disk' ? 'strict' : 'relaxed'
    database.onclose = () => this.#closeByForce()
    database.onversionchange = ({ newVersion }) =>
      this.close(
        newVersion === null
          ? 'was deleted; open it again to start an empty one'
          : 'was upgraded by another tab; reload the page',
      )
  }

  /** Aborted with the error that says why. */
  get closed(): AbortSignal {
    return this.#closing.signal
  }

  check(options?: AbortOptions): void {
    options?.signal?.throwIfAborted()
    this.closed.throwIfAborted()
  }

  /** `work` may wait for nothing but its own requests, or the transaction ends under it. */
  async read<T>(
    names: readonly (keyof Stores)[],
    work: (stores: Stores) => Promise<T>,
    options?: AbortOptions,
  ): Promise<T> {
    this.check(options)
    let transaction: IDBTransaction | undefined
    try {
      transaction = this.#database.transaction(names)
      return await this.#unlessForcedClosed(work(storesOf(transaction, names)))
    } catch (error) {
      // A request says only that it was aborted, and its transaction why.
      throw await this.#explain(transaction?.error ?? error)
    }
  }

  /** Resolves once all that `work` did is stored. If it rejects, none of it is. */
  async write<T>(work: (stores: Stores) => Promise<T>): Promise<T> {
    this.check()
    try {
      const transaction = this.#database.transaction(STORES, 'readwrite', { durability: this.#durability })
      const ended = new Promise<T>((resolve, reject) => {
        const working = work(storesOf(transaction, STORES))
        transaction.oncomplete = () => resolve(working)
        transaction.onabort = () =>
          transaction.error
            ? reject(transaction.error)
            : working.then(() => reject(new Error('the write was aborted')), reject)
        working.catch(() => transaction.abort()).catch(() => {})
      })
      const outcome = await this.#unlessForcedClosed(ended)
      this.#diskFull = undefined
      return outcome
    } catch (error) {
      throw await this.#explain(error)
    }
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
    this.#closing.abort(repositoryError(this.#database.name, code, reason, this.#diskFull))
    this.#database.close()
    await Promise.all([...this.#locks].map((unlock) => unlock()))
  }

  /** Chromium can leave a transaction with no event at all, if it began just as the browser closed the database. */
  #unlessForcedClosed<T>(outcome: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#underWay.add(reject)
      void outcome.then(resolve, reject).then(() => this.#underWay.delete(reject))
    })
  }

  async #closeByForce(): Promise<void> {
    const closed = this.#diskFull ? this.close(CLOSED_FOR_SPACE, 'ERR_DISK_FULL') : this.close(FORCED_CLOSE)
    for (const reject of this.#underWay) reject(this.closed.reason)
    this.#underWay.clear()
    await closed
  }

  async #explain(error: unknown): Promise<HashloomError> {
    const explained = explain(this.#database.name, error)
    if (isDiskFull(explained.cause)) this.#diskFull = explained.cause
    if (explained.code === 'ERR_IO' || this.#diskFull) await this.#noticeForcedClose()
    return this.closed.aborted ? this.closed.reason : explained
  }

  /** The browser aborts the transactions before it says that it has closed the database. One round trip later it has. */
  async #noticeForcedClose(): Promise<void> {
    const meta = (): IDBObjectStore => this.#database.transaction('meta').objectStore('meta')
    try {
      await this.#unlessForcedClosed(result(meta().count())).catch(meta)
    } catch {
      await this.#closeByForce()
    }
  }
}

function storesOf(transaction: IDBTransaction, names: readonly string[]): Stores {
  return Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)])) as Stores
}
