import { PassThrough, Readable, Writable } from 'node:stream'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import type { Files, Mfs } from '@hashloom/mfs'
import { checkProtection } from '@hashloom/protection'
import { isWellFormed } from '@hashloom/text'

/** A key is a path below the store's directory. `name` serves as the key where there is none. */
export type BlobKey = string | { readonly key?: string | undefined; readonly name?: string | undefined }

/** What the callback of `createWriteStream` learns of the blob that was stored. */
export interface BlobInfo {
  /** Finds the blob again: the key or name that was given, or else its CID. */
  readonly key: string
  /** The `name` that was given, if any. */
  readonly name: string | undefined
  /** In bytes. */
  readonly size: number
  /** The CID of its content, as text. */
  readonly cid: string
}

type Callback<T> = (error: Error | null, value?: T) => void

/** The interface of `abstract-blob-store`: Node streams and callbacks over keys. */
export interface BlobStore {
  /** The blob is there, whole, when the stream finishes. With no key and no name, its CID is its key. */
  createWriteStream(blob?: BlobKey | Callback<BlobInfo>, callback?: Callback<BlobInfo>): Writable
  /** The error for a blob that is absent has `notFound` set. */
  createReadStream(blob: BlobKey): Readable
  /** Calls back with whether a blob has this key. A directory of that name is none. */
  exists(blob: BlobKey, callback: Callback<boolean>): void
  /** Removing a blob that is absent is no error. */
  remove(blob: BlobKey, callback?: Callback<void>): void
}

/** Options of `createBlobStore`. */
export interface BlobStoreOptions {
  /** Where the blobs lie; `/blobs` by default. */
  readonly directory?: string | undefined
}

/** A blob store whose blobs are files in `files`, such as `node.files`. It holds nothing that needs closing. */
export function createBlobStore(files: Files & Pick<Mfs, 'transaction'>, options: BlobStoreOptions = {}): BlobStore {
  checkProtection('createBlobStore', options)
  const { directory = '/blobs' } = options

  function pathOf(key: string | undefined): string {
    const names = typeof key === 'string' ? key.split('/').filter((name) => name !== '') : []
    if (names.length === 0 || names.includes('.') || names.includes('..')) {
      throw new HashloomError('ERR_INVALID', `${JSON.stringify(key)} is not a key: a path with no "." or ".." in it`)
    }
    return `${directory}/${names.join('/')}`
  }

  async function store(blob: BlobKey, content: Readable): Promise<BlobInfo> {
    const given = keyOf(blob)
    const path = pathOf(given ?? crypto.randomUUID())
    // In a transaction, the description is of this blob, whoever else writes to the key, and a draft is never seen.
    return files.transaction(async (inner) => {
      await inner.write(path, content, { create: true, parents: true, truncate: true })
      const { cid, size } = await inner.stat(path)
      const key = given ?? cid.toString()
      if (given === undefined) {
        await inner.cp(path, pathOf(key), { force: true })
        await inner.rm(path)
      }
      return { key, name: typeof blob === 'string' ? undefined : blob.name, size, cid: cid.toString() }
    })
  }

  function createReadStream(blob: BlobKey): Readable {
    let pieces: AsyncGenerator<Uint8Array, void> | undefined
    return new Readable({
      // As with a file, an absent blob is reported whether or not anything reads.
      construct(done) {
        settle(exists(blob), (error, found) => {
          if (error !== null || found) return done(error)
          const absent = new HashloomError('ERR_NOT_FOUND', `there is no blob ${JSON.stringify(keyOf(blob))}`)
          done(Object.assign(absent, { notFound: true }))
        })
      },
      read() {
        pieces ??= files.read(pathOf(keyOf(blob)))
        // Copied, since the reader of a Node stream may change what it gets.
        settle(pieces.next(), (error, next) =>
          error ? this.destroy(error) : this.push(next!.done ? null : Buffer.from(next!.value)),
        )
      },
      destroy: (error, done) => settle(Promise.resolve(pieces?.return()), (failure) => done(error ?? failure)),
    })
  }

  async function exists(blob: BlobKey): Promise<boolean> {
    try {
      return (await files.stat(pathOf(keyOf(blob)))).type === 'file'
    } catch (error) {
      if (isAbsent(error)) return false
      throw error
    }
  }

  async function remove(blob: BlobKey): Promise<void> {
    try {
      if (await exists(blob)) await files.rm(pathOf(keyOf(blob)))
    } catch (error) {
      if (!isAbsent(error)) throw error
    }
  }

  return {
    createWriteStream(first, second) {
      const [blob = {}, callback] = typeof first === 'function' ? [undefined, first] : [first ?? undefined, second]
      const content = new PassThrough()
      const stored = store(blob, content)
      const stream = new Writable({
        // Left to itself, the stream would turn half a surrogate pair into U+FFFD.
        decodeStrings: false,
        write(chunk, encoding, done) {
          if (typeof chunk === 'string' && /^utf-?8$/i.test(encoding) && !isWellFormed(chunk)) {
            return done(
              new HashloomError('ERR_INVALID', 'a write has half a surrogate pair; cut text between characters'),
            )
          }
          content.write(chunk, encoding, (error) => (error ? stored.catch(done) : done()))
        },
        final(done) {
          content.end()
          settle(stored, done)
        },
        destroy(error, done) {
          // So that a stream that is given up stores nothing.
          if (!content.writableEnded)
            content.destroy(error ?? new HashloomError('ERR_CLOSED', 'the blob was not finished'))
          done(error)
        },
      })
      // Its errors come out through `stored`.
      content.on('error', () => {})
      stored.catch((error) => stream.destroy(error))
      if (callback !== undefined) {
        stream.on('error', () => {})
        settle(stored, callback)
      }
      return stream
    },
    createReadStream,
    exists: (blob, callback) => settle(exists(blob), callback),
    remove: (blob, callback) => (callback === undefined ? void remove(blob) : settle(remove(blob), callback)),
  }
}

function keyOf(blob: BlobKey): string | undefined {
  return typeof blob === 'string' ? blob : (blob?.key ?? blob?.name)
}

/** A block that is missing is a fault, and not an absent blob. */
function isAbsent(error: unknown): boolean {
  return (
    hasCode(error, 'ERR_NOT_DIRECTORY') || (hasCode(error, 'ERR_NOT_FOUND') && /does not exist$/.test(messageOf(error)))
  )
}

/** Calls back outside the promise, so that what the callback throws is not taken for a failure of the work. */
function settle<T>(work: Promise<T>, callback: Callback<T>): void {
  work.then(
    (value) => process.nextTick(callback, null, value),
    (error) => process.nextTick(callback, error),
  )
}
