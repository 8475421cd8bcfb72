import { type CidProfile, HashloomError } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { create, Digest } from 'multiformats/hashes/digest'
import type { MultihashDigest } from 'multiformats/hashes/interface'

/** The codec of a CID whose block is a dag-pb node: a directory, a symlink, or a file with framing. */
export const DAG_PB = 0x70
/** The codec of a CID whose block is a file's bytes and nothing else. */
export const RAW = 0x55

const IDENTITY = 0x00
const SHA2_256 = 0x12
const MAX_IDENTITY_SIZE = 128

function fromDigest(digest: MultihashDigest, codec: number, version: 0 | 1): CID {
  if (digest.code === IDENTITY && digest.size > MAX_IDENTITY_SIZE) {
    throw new HashloomError('ERR_LIMIT', `cannot inline ${digest.size} bytes: a CID holds at most ${MAX_IDENTITY_SIZE}`)
  }
  const fitsVersion0 = codec === DAG_PB && digest.code === SHA2_256 && digest.size === 32
  return CID.create(fitsVersion0 ? version : 1, codec, digest)
}

/** The CID that `profile` gives a block. It is synchronous if the hasher is. */
export function blockCid(bytes: Uint8Array, codec: number, profile: CidProfile): CID | Promise<CID> {
  const { cidVersion, hasher, inlineLimit = -1 } = profile
  const digest = bytes.length <= inlineLimit ? create(IDENTITY, bytes) : hasher.digest(bytes)
  return 'then' in digest
    ? digest.then((value) => fromDigest(value, codec, cidVersion))
    : fromDigest(digest, codec, cidVersion)
}

/** Whether `bytes` is one of the two forms that nearly every link has: a 32-byte digest under one-byte codes. */
function isCommon(bytes: Uint8Array): boolean {
  if (bytes.length === 34) return bytes[0] === SHA2_256 && bytes[1] === 32
  return bytes.length === 36 && bytes[0] === 1 && (bytes[1]! | bytes[2]!) < 0x80 && bytes[3] === 32
}

export function checkCid(bytes: Uint8Array): void {
  if (!isCommon(bytes)) CID.decode(bytes)
}

/** As `CID.decode`, but the common forms share `bytes` and are not encoded again. A listing makes one for each entry. */
export function decodeCid(bytes: Uint8Array): CID {
  if (!isCommon(bytes)) return CID.decode(bytes)
  const multihash = bytes.length === 34 ? bytes : bytes.subarray(2)
  const digest = new Digest(multihash[0]!, 32, multihash.subarray(2), multihash)
  return bytes.length === 34 ? new CID(0, DAG_PB, digest, bytes) : new CID(1, bytes[1]!, digest, bytes)
}
