import { sha256, verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type Block, type Blockstore, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'
import { inParallel } from '@hashloom/tasks'
import { base32upper } from 'multiformats/bases/base32'
import type { CID } from 'multiformats/cid'
import { s3Objects } from './bucket.ts'
import type { S3Options } from './options.ts'

const nameOf = (cid: CID): string => base32upper.baseEncode(cid.multihash.bytes)

/** Undefined for an object that somebody else has put under the prefix. */
function cidOfName(name: string): CID | undefined {
  try {
    const cid = listedCid(base32upper.baseDecode(name))
    return nameOf(cid) === name && inlineBytes(cid) === undefined ? cid : undefined
  } catch {
    return undefined
  }
}

/** Blocks as objects, each named by its multihash in base 32. A write has resolved when the server has accepted it. */
export function s3Blockstore(options: S3Options): Blockstore {
  checkProtection('s3Blockstore', options)
  const { bucket, prefix = 'blocks/', allowCollection = false, concurrency = 16, hashers } = options
  const objects = s3Objects({ ...options, prefix })

  function write({ cid, bytes }: Block, { signal }: AbortOptions): Promise<void> {
    const { code, size, digest } = cid.multihash
    const known = code === sha256.code && size === 32 ? digest : undefined
    return objects.put(nameOf(cid), bytes, { what: `block ${cid}`, digest: known, signal })
  }

  async function putMany(blocks: readonly Block[], { signal }: AbortOptions = {}): Promise<void> {
    signal?.throwIfAborted()
    await inParallel(storable(blocks), write, { signal, atOnce: concurrency })
  }

  return {
    borrows: true,
    putMany,
    put: (cid, bytes, abort) => putMany([{ cid, bytes }], abort),
    async get(cid, { signal } = {}) {
      signal?.throwIfAborted()
      const bytes = inlineBytes(cid) ?? (await objects.get(nameOf(cid), { what: `block ${cid}`, signal }))
      if (bytes === undefined) throw blockNotFound(cid)
      await verifyBlock({ cid, bytes }, hashers)
      return bytes
    },
    async has(cid, { signal } = {}) {
      signal?.throwIfAborted()
      return inlineBytes(cid) !== undefined || objects.has(nameOf(cid), { what: `block ${cid}`, signal })
    },
    async delete(cid, { signal } = {}) {
      signal?.throwIfAborted()
      if (!allowCollection) {
        const advice = 'If this node is its only user, open the store with allowCollection: true'
        throw new HashloomError('ERR_DENIED', `other nodes may need block ${cid} in the bucket ${bucket}. ${advice}`)
      }
      if (inlineBytes(cid) === undefined) await objects.delete(nameOf(cid), { what: `block ${cid}`, signal })
    },
    async *cids(abort) {
      for await (const name of objects.names(abort)) {
        const cid = cidOfName(name)
        if (cid !== undefined) yield cid
      }
    },
  }
}
