import { sha256, verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type Block, type Blockstore, HashloomError, hasCode } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'
import { inParallel, turns } from '@hashloom/tasks'
import { checkText } from '@hashloom/text'
import { base32upper } from 'multiformats/bases/base32'
import { toHex } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { type S3Request, s3Client } from './client.ts'
import { type S3Options, wholeNumber } from './options.ts'
import { childrenOf, readXml, textOf } from './xml.ts'

/** Blocks as objects, each named by its multihash in base 32. A write has resolved when the server has accepted it. */
export function s3Blockstore(options: S3Options): Blockstore {
  checkProtection('s3Blockstore', options)
  const { bucket, prefix = 'blocks/', allowCollection = false, hashers } = options
  const request = s3Client(options)
  const pageSize = wholeNumber('pageSize', options.pageSize ?? 1000, 1)
  const concurrency = options.concurrency ?? 16
  checkText(prefix, 'the prefix')
  const folders = prefix.split('/')
  // A URL would resolve these away, and the blocks would not be where the listing looks.
  if (folders.slice(0, -1).some((name) => ['', '.', '..'].includes(name))) {
    throw new HashloomError('ERR_INVALID', `the prefix ${JSON.stringify(prefix)} has an empty, "." or ".." folder`)
  }
  const encodedPrefix = folders.map(encodeURIComponent).join('/')
  const listing = (keys: number): string => `?list-type=2&max-keys=${keys}&prefix=${encodeURIComponent(prefix)}`
  const inTurn = turns()
  let bucketFound = false

  function call(verb: string, method: S3Request['method'], cid: CID, rest?: Partial<S3Request>): Promise<Uint8Array> {
    const path = encodedPrefix + base32upper.baseEncode(cid.multihash.bytes)
    return request({ action: `${verb} block ${cid} in the bucket ${bucket}`, method, path, ...rest })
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

  /** The answer to HEAD is the same 404 for a missing bucket as for a missing block. A listing tells them apart. */
  async function checkBucket({ signal }: AbortOptions): Promise<void> {
    await inTurn(async () => {
      if (bucketFound) return
      await request({ action: `list the bucket ${bucket}`, method: 'GET', path: listing(1), signal }).catch((error) => {
        // Only a bucket that exists can forbid its listing.
        if (!hasCode(error, 'ERR_DENIED')) throw error
      })
      bucketFound = true
    })
  }

  async function write({ cid, bytes }: Block, { signal }: AbortOptions): Promise<void> {
    const named = cid.multihash.code === sha256.code && cid.multihash.size === 32
    const { digest } = named ? cid.multihash : await sha256.digest(bytes)
    await call('write', 'PUT', cid, { body: { bytes, sha256: toHex(digest) }, signal })
  }

  async function putMany(blocks: readonly Block[], { signal }: AbortOptions = {}): Promise<void> {
    signal?.throwIfAborted()
    await inParallel(storable(blocks), write, { signal, atOnce: concurrency })
  }

  /** Undefined for an object that somebody else has put under the prefix. */
  function cidOfKey(key: string): CID | undefined {
    const name = key.slice(prefix.length)
    try {
      const cid = listedCid(base32upper.baseDecode(name))
      return base32upper.baseEncode(cid.multihash.bytes) === name && inlineBytes(cid) === undefined ? cid : undefined
    } catch {
      return undefined
    }
  }

  return {
    borrows: true,
    putMany,
    put: (cid, bytes, abort) => putMany([{ cid, bytes }], abort),
    async get(cid, { signal } = {}) {
      signal?.throwIfAborted()
      const bytes = inlineBytes(cid) ?? (await ifThere(call('read', 'GET', cid, { signal })))
      if (bytes === undefined) throw blockNotFound(cid)
      await verifyBlock({ cid, bytes }, hashers)
      return bytes
    },
    async has(cid, { signal } = {}) {
      signal?.throwIfAborted()
      if (inlineBytes(cid) ?? (await ifThere(call('look for', 'HEAD', cid, { signal })))) return true
      await checkBucket({ signal })
      return false
    },
    async delete(cid, { signal } = {}) {
      signal?.throwIfAborted()
      if (!allowCollection) {
        const advice = 'If this node is its only user, open the store with allowCollection: true'
        throw new HashloomError('ERR_DENIED', `other nodes may need block ${cid} in the bucket ${bucket}. ${advice}`)
      }
      if (inlineBytes(cid) === undefined) await ifThere(call('delete', 'DELETE', cid, { signal }))
    },
    async *cids({ signal } = {}) {
      const action = `list the bucket ${bucket}`
      const query = listing(pageSize)
      for (let token: string | undefined; ; ) {
        const path = token === undefined ? query : `${query}&continuation-token=${encodeURIComponent(token)}`
        const page = readXml(await request({ action, method: 'GET', path, signal }), 'ListBucketResult')
        if (page === undefined) throw new HashloomError('ERR_REMOTE', `cannot ${action}: the reply is not a listing`)
        for (const object of childrenOf(page, 'Contents')) {
          signal?.throwIfAborted()
          const cid = cidOfKey(textOf(object, 'Key') ?? '')
          if (cid !== undefined) yield cid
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
