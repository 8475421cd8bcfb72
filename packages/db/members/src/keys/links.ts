import { valueLinks } from '@hashloom/cbor'
import type { Operation } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

const IDENTITY_HASH = 0

/** What an encrypted entry lists in the clear, for keepers to keep. An inline CID is its content, so it stays hidden. */
export function clearLinks(operation: Operation): CID[] {
  return valueLinks(operation).filter(({ multihash }) => multihash.code !== IDENTITY_HASH)
}
