import { realpathSync, statSync } from 'node:fs'
import { constants, open } from 'node:fs/promises'
import { isAbsolute, join, relative, sep } from 'node:path'
import { decodeName } from '@hashloom/filenames'
import { absolutePath, diskPath } from '@hashloom/filenames/node'
import { verifyBlock } from '@hashloom/hashes'
import { bodyChunks } from '@hashloom/http'
import { type AbortOptions, type Hasher, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { untilAborted, withSignal } from '@hashloom/tasks'
import type { Reference } from './table.ts'

/** Which sources are allowed. They are checked when a reference is made, and again at every read. */
export interface FilestoreOptions {
  /** The folder that files must lie in, once symbolic links are followed. Without it, no file is allowed. */
  readonly root?: string | undefined
  /** A folder in the root that is not allowed, such as the repository's own. */
  readonly exclude?: string | undefined
  /** Allows HTTP and HTTPS URLs, which this process then requests. */
  readonly urls?: boolean | undefined
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
}

/** What reading a source has found. `error` is any other failure, such as a server that is down. */
export type SourceStatus = 'ok' | 'changed' | 'no-file' | 'error'

export interface Failure {
  readonly status: Exclude<SourceStatus, 'ok'>
  readonly problem: string
}

const URL_TIMEOUT = 60_000

const isUrl = (source: string): boolean => /^https?:\/\//.test(source)
/** In place, since a trip to the thread pool costs several times as much, and each file needs three. */
const resolved = (path: string): string => decodeName(realpathSync.native(diskPath(path), 'buffer'))

function isInside(folder: string, path: string): boolean {
  const below = relative(folder, path)
  return below.split(sep)[0] !== '..' && !isAbsolute(below)
}

/** The reason alone. The system's message goes on with the whole path, and a gateway's visitors may see it. */
function reasonOf(error: unknown): string {
  return messageOf((error as Error).cause ?? error).replace(/^E[A-Z]+: ([^,]+),.*/s, '$1')
}

/** Reads what references point to, as far as the options allow. */
export class Sources {
  readonly #options: FilestoreOptions
  readonly #root: string | undefined
  /** Reads of one range share a request, so a URL that leads back to this node's gateway cannot ask itself for ever. */
  readonly #downloads = new Map<string, Promise<Uint8Array>>()

  constructor(options: FilestoreOptions) {
    this.#options = options
    this.#root = options.root === undefined ? undefined : absolutePath(options.root)
  }

  /** What a reference calls this path or URL. Throws if it is not allowed. */
  name(place: string): string {
    if (isUrl(place)) return this.#url(place).href
    const path = absolutePath(place)
    try {
      const { root, real } = this.#file(path)
      if (!statSync(diskPath(real)).isFile()) throw new HashloomError('ERR_INVALID', 'it is not a regular file')
      return relative(root, real).replaceAll(sep, '/')
    } catch (cause) {
      const code = cause instanceof HashloomError ? cause.code : hasCode(cause, 'ENOENT') ? 'ERR_NOT_FOUND' : 'ERR_IO'
      const hint = code === 'ERR_DENIED' && this.#root !== undefined ? ` (the root is ${this.#root})` : ''
      throw new HashloomError(code, `cannot refer to ${JSON.stringify(path)}: ${reasonOf(cause)}${hint}`, { cause })
    }
  }

  /** The block's bytes, which have been hashed, or why there are none. */
  async read(reference: Reference, { signal }: AbortOptions = {}): Promise<Uint8Array | Failure> {
    const { cid, source, offset } = reference
    // A query may hold a secret.
    const name = JSON.stringify(isUrl(source) ? source.replace(/[?#].*/s, '') : source)
    try {
      const bytes = isUrl(source) ? await this.#share(reference, signal) : await this.#readFile(reference)
      await verifyBlock({ cid, bytes }, this.#options.hashers)
      return bytes
    } catch (error) {
      signal?.throwIfAborted()
      if (hasCode(error, 'ERR_CORRUPT'))
        return { status: 'changed', problem: `${name} has changed, from byte ${offset}` }
      if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR'))
        return { status: 'no-file', problem: `${name} is gone` }
      return { status: 'error', problem: `${name} cannot be read: ${reasonOf(error)}` }
    }
  }

  #url(text: string): URL {
    if (!this.#options.urls) throw new HashloomError('ERR_DENIED', 'urlstore is not enabled')
    if (!URL.canParse(text)) throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not a URL`)
    const url = new URL(text)
    if (url.username || url.password) throw new HashloomError('ERR_INVALID', 'a URL with a password cannot be a source')
    return url
  }

  #file(path: string): { root: string; real: string } {
    const given = this.#root
    if (given === undefined) throw new HashloomError('ERR_DENIED', 'filestore is not enabled')
    const outside = (): HashloomError => new HashloomError('ERR_DENIED', "it lies outside the filestore's root")
    const root = resolved(given)
    let real: string
    try {
      real = resolved(path)
    } catch (error) {
      // Whether a file exists outside the root is not the caller's to learn.
      throw isInside(given, path) || isInside(root, path) ? error : outside()
    }
    if (!isInside(root, real)) throw outside()
    const { exclude } = this.#options
    if (exclude !== undefined && isInside(resolved(exclude), real)) {
      throw new HashloomError('ERR_DENIED', 'it lies in a folder that the filestore may not use')
    }
    return { root, real }
  }

  async #readFile({ source, offset, size }: Reference): Promise<Uint8Array> {
    const { real } = this.#file(join(this.#root ?? '', source))
    // A pipe may have taken the file's place, and opening one would wait for ever.
    const file = await open(diskPath(real), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0))
    try {
      const bytes = new Uint8Array(size)
      for (let filled = 0; filled < size; ) {
        const { bytesRead } = await file.read(bytes, filled, size - filled, offset + filled)
        if (bytesRead === 0) return bytes.subarray(0, filled)
        filled += bytesRead
      }
      return bytes
    } finally {
      await file.close()
    }
  }

  async #share(reference: Reference, signal: AbortSignal | undefined): Promise<Uint8Array> {
    const key = `${reference.offset} ${reference.size} ${reference.source}`
    let download = this.#downloads.get(key)
    if (download === undefined) {
      download = withSignal({ timeout: URL_TIMEOUT }, (own) => this.#download(reference, own))
      this.#downloads.set(key, download)
      void Promise.allSettled([download]).then(() => this.#downloads.delete(key))
    }
    return untilAborted(download, signal)
  }

  async #download({ source, offset, size }: Reference, signal: AbortSignal): Promise<Uint8Array> {
    const response = await fetch(this.#url(source), {
      headers: { range: `bytes=${offset}-${offset + size - 1}` },
      signal,
    })
    if (!response.ok) {
      await response.body?.cancel()
      throw new Error(`the server answered ${response.status}`)
    }
    const bytes = new Uint8Array(size)
    // A server that knows no ranges sends the whole, and what comes before the block is passed over.
    let at = response.status === 206 ? 0 : -offset
    for await (const chunk of bodyChunks(response, { limit: Number.POSITIVE_INFINITY, what: 'the answer', signal })) {
      if (at + chunk.length > 0) bytes.set(chunk.subarray(Math.max(0, -at), size - at), Math.max(0, at))
      at += chunk.length
      if (at >= size) break
    }
    return bytes.subarray(0, Math.max(0, at))
  }
}

/** Tries the sources of one block until one is sound. If none is, it gives the first. Undefined if there are none. */
export async function readAny(
  sources: Sources,
  candidates: Iterable<Reference> | AsyncIterable<Reference>,
  options?: AbortOptions,
): Promise<{ reference: Reference; result: Uint8Array | Failure } | undefined> {
  let first: { reference: Reference; result: Failure } | undefined
  for await (const reference of candidates) {
    const result = await sources.read(reference, options)
    if (result instanceof Uint8Array) return { reference, result }
    first ??= { reference, result }
  }
  return first
}
