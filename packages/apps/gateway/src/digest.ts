import { sha256 } from '@hashloom/hashes'
import { base32 } from 'multiformats/bases/base32'

/** A short digest, for an entity tag. */
export async function shortDigest(bytes: Uint8Array): Promise<string> {
  return base32.baseEncode((await sha256.digest(bytes)).digest.subarray(0, 10))
}
