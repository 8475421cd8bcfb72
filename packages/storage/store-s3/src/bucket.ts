import { sha256 } from '@hashloom/hashes'
import { type AbortOptions, HashloomError, hasCode } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import { checkText } from '@hashloom/text'
import { toHex } from 'multiformats/bytes'
import { type S3Request, s3Client } from './client.ts'
import { type S3Options, wholeNumber } from './options.ts'
import { childrenOf, readXml, textOf } from './xml.ts'

/** What every call on one object takes. */
export interface ObjectOptions extends AbortOptions {
  /** What errors call the object, in place of its name. */
  readonly what?: string | undefined
}

/** The objects under one prefix. A name has only letters, digits and hyphens. */
export interface S3Objects {
  /** Undefined if there is no such object. It gives at most 2 MiB, so read a larger one by ranges. */
  get(
    name: string,
    options?: ObjectOptions & { readonly range?: { readonly start: number; readonly length: number } },
  ): Promise<Uint8Array | undefined>
  /** It rejects if the bucket itself is missing. */
  has(name: string, options?: ObjectOptions): Promise<boolean>
  /** The server checks the upload against `digest`, its SHA-256, which is computed if it is not given. */
  put(
    name: string,
    bytes: Uint8Array,
    options?: ObjectOptions & { readonly digest?: Uint8Array | undefined },
  ): Promise<void>
  /** An object that is absent is no error. */
  delete(name: string, options?: ObjectOptions): Promise<void>
  /** Whatever follows the prefix in each key, also where others have put the object. */
  names(options?: AbortOptions): AsyncIterable<string>
}

/** Requests are signed, limited in number and retried as the options say. */
export function s3Objects(
  options: Omit<S3Options, 'allowCollection' | 'hashers'> & { readonly prefix: string },
): S3Objects {
  const { bucket, prefix } = options
  const request = s3Client(options)
  const pageSize = wholeNumber('pageSize', options.pageSize ?? 1000, 1)
  checkText(prefix, 'the prefix')
  const folders = prefix.split('/')
  // A URL would resolve these away, and the objects would not be where the listing looks.
  if (folders.slice(0, -1).some((name) => ['', '.', '..'].includes(name))) {
    throw new HashloomError('ERR_INVALID', `the prefix ${JSON.stringify(prefix)} has an empty, "." or ".." folder`)
  }
  const encodedPrefix = folders.map(encodeURIComponent).join('/')
  const listing = (keys: number): string => `?list-type=2&max-keys=${keys}&prefix=${encodeURIComponent(prefix)}`
  const inTurn = turns()
  let bucketFound = false

  function call(
    verb: string,
    method: S3Request['method'],
    name: string,
    { what = prefix + name, ...rest }: ObjectOptions & Pick<S3Request, 'body' | 'range'> = {},
  ): Promise<Uint8Array> {
    return request({ action: `${verb} ${what} in the bucket ${bucket}`, method, path: encodedPrefix + name, ...rest })
  }

  /** The answer to HEAD is the same 404 for a missing bucket as for a missing object. A listing tells them apart. */
  async function checkBucket(signal: AbortSignal | undefined): Promise<void> {
    await inTurn(async () => {
      if (bucketFound) return
      await request({ action: `list the bucket ${bucket}`, method: 'GET', path: listing(1), signal }).catch((error) => {
        // Only a bucket that exists can forbid its listing.
        if (!hasCode(error, 'ERR_DENIED')) throw error
      })
      bucketFound = true
    })
  }

  return {
    get: (name, given) => ifThere(call('read', 'GET', name, given)),
    async has(name, given) {
      if (await ifThere(call('look for', 'HEAD', name, given))) return true
      await checkBucket(given?.signal)
      return false
    },
    async put(name, bytes, { digest, ...rest } = {}) {
      const body = { bytes, sha256: toHex(digest ?? (await sha256.digest(bytes)).digest) }
      await call('write', 'PUT', name, { ...rest, body })
    },
    delete: async (name, given) => void (await ifThere(call('delete', 'DELETE', name, given))),
    async *names({ signal } = {}) {
      const action = `list the bucket ${bucket}`
      const query = listing(pageSize)
      for (let token: string | undefined; ; ) {
        const path = token === undefined ? query : `${query}&continuation-token=${encodeURIComponent(token)}`
        const page = readXml(await request({ action, method: 'GET', path, signal }), 'ListBucketResult')
        if (page === undefined) throw new HashloomError('ERR_REMOTE', `cannot ${action}: the reply is not a listing`)
        for (const object of childrenOf(page, 'Contents')) {
          signal?.throwIfAborted()
          yield (textOf(object, 'Key') ?? '').slice(prefix.length)
        }
        // Only this ends a listing: a page may be short, or empty, and yet not the last.
        if (textOf(page, 'IsTruncated') !== 'true') return
        const next = textOf(page, 'NextContinuationToken')
        if (!next || next === token) throw new HashloomError('ERR_REMOTE', `cannot ${action}: no next page is named`)
        token = next
      }
    },
  }
}

/** Undefined if there is no such object. */
async function ifThere(reply: Promise<Uint8Array>): Promise<Uint8Array | undefined> {
  try {
    return await reply
  } catch (error) {
    if (hasCode(error, 'ERR_NOT_FOUND')) return undefined
    throw error
  }
}
