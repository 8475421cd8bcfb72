import { HashloomError } from '@hashloom/interface'

const FORMAT_VERSION = 1

/**
 * - `blocks`: bytes by multihash.
 * - `data`: values by key.
 * - `undo`: by key and version, what a commit replaced while somebody was reading an older state.
 * - `holds`: in the order of writing, which blocks were written or adopted, and under which lease.
 * - `meta`: the version of the last commit in `undo`, and the database's mark.
 */
export const STORES = ['blocks', 'data', 'undo', 'holds', 'meta'] as const

export type Stores = Readonly<Record<(typeof STORES)[number], IDBObjectStore>>

export function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error)
  })
}

/** Without `create`, resolves to undefined if there is no such database. */
export function openDatabase(
  name: string,
  create: boolean,
  timeout: number,
  signal?: AbortSignal,
): Promise<IDBDatabase | undefined> {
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
      if (!create) {
        creation!.abort()
        settle(() => resolve(undefined))
        return
      }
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

/**
 * A random value that is made with a database, and tells it from another of the same name. Undefined if there is none
 * and it cannot be written, as on a full disk.
 */
export async function markOf(database: IDBDatabase, create: boolean): Promise<unknown> {
  const meta = (mode?: IDBTransactionMode): IDBObjectStore => database.transaction('meta', mode).objectStore('meta')
  const found = await result(meta().get('mark'))
  if (found !== undefined || !create) return found
  // If another tab is first, this fails and the mark is that tab's.
  await result(meta('readwrite').add(crypto.randomUUID(), 'mark')).catch(() => {})
  return markOf(database, false)
}
