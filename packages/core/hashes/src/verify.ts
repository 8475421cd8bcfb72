import { type Block, type Hasher, HashloomError } from '@hashloom/interface'
import { blake3 as extendBlake3 } from '@noble/hashes/blake3.js'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { findHasher } from './find.ts'
import { blake3, identity } from './hashers.ts'

/** Kubo's bounds for a digest that is not of the function's usual length. A shorter one could be forged. */
const MIN_DIGEST = 20
const MAX_DIGEST = 128

/** Throws unless some block could pass `verifyBlock` for this CID, so that none is waited for in vain. */
export function checkVerifiable(cid: CID, own: readonly Hasher[] = []): void {
  const { code, size } = cid.multihash
  const hasher = findHasher(code, own)
  // The usual length of a function of the user's own is not known.
  if (size >= MIN_DIGEST || code === identity.code || own.includes(hasher)) return
  const reason = `digest too small: it has ${size} bytes, and one under ${MIN_DIGEST} could be forged`
  throw new HashloomError('ERR_NOT_FOUND', `block ${cid} is unavailable: ${reason}`)
}

/** Rejects with ERR_CORRUPT unless the bytes hash to the CID. Its digest may be cut short, down to 20 bytes. */
export async function verifyBlock({ cid, bytes }: Block, own?: readonly Hasher[]): Promise<void> {
  const { code, digest: expected } = cid.multihash
  const hasher = findHasher(code, own)
  let { digest } = await hasher.digest(bytes)
  if (digest.length !== expected.length && code !== identity.code) {
    if (expected.length < MIN_DIGEST || expected.length > MAX_DIGEST) {
      throw new HashloomError(
        'ERR_CORRUPT',
        `block ${cid} cannot be trusted: its digest has ${expected.length} bytes, not ${MIN_DIGEST} to ${MAX_DIGEST}`,
      )
    }
    digest = hasher === blake3 ? extendBlake3(bytes, { dkLen: expected.length }) : digest.subarray(0, expected.length)
  }
  if (!equals(digest, expected)) throw new HashloomError('ERR_CORRUPT', `block ${cid} does not match its hash`)
}
