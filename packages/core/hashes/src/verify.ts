import { type Block, type Hasher, HashloomError } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import { findHasher } from './find.ts'

/** Rejects with ERR_CORRUPT unless the bytes hash to the CID. */
export async function verifyBlock({ cid, bytes }: Block, own?: readonly Hasher[]): Promise<void> {
  const { digest } = await findHasher(cid.multihash.code, own).digest(bytes)
  if (!equals(digest, cid.multihash.digest)) {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} does not match its hash`)
  }
}
