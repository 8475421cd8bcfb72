import type { MultihashDigest } from 'multiformats/hashes/interface'

/** A multihash function. The hashers of `multiformats` fit. */
export interface Hasher {
  /** As in the multicodec table, such as `sha2-256`. */
  readonly name: string
  /** Its number in that table, which every CID that it makes holds. */
  readonly code: number
  /** The caller leaves `bytes` unchanged until the digest is there. */
  digest(bytes: Uint8Array): MultihashDigest | Promise<MultihashDigest>
  /** The same digest from another thread. It is slower for one block, and pays when many large ones are under way. */
  digestInBackground?(bytes: Uint8Array): Promise<MultihashDigest>
}
