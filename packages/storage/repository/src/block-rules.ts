import { type AbortOptions, type Block, type Blockstore, HashloomError, LIMITS } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { decode } from 'multiformats/hashes/digest'

const IDENTITY = 0x00
const RAW = 0x55

/** The bytes that an identity CID holds in itself, or undefined for any other CID. */
export function inlineBytes(cid: CID): Uint8Array | undefined {
  return cid.multihash.code === IDENTITY ? cid.multihash.digest : undefined
}

/** The blocks that a store has to write: all but the inline ones. Throws ERR_LIMIT if one is too large. */
export function storable(blocks: readonly Block[]): Block[] {
  return blocks.filter(({ cid, bytes }) => {
    if (bytes.length > LIMITS.blockSize) {
      throw new HashloomError('ERR_LIMIT', `block ${cid} has ${bytes.length} bytes; the limit is ${LIMITS.blockSize}`)
    }
    return cid.multihash.code !== IDENTITY
  })
}

/** A block's multihash as a string, for use in a Map or Set. */
export function blockKey(cid: CID): string {
  const { bytes } = cid.multihash
  // An identity multihash can be longer than an argument list may be.
  if (bytes.length > 1024) return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')
  return String.fromCharCode.apply(null, bytes as unknown as number[])
}

/** The CID under which a store lists the block with this multihash. */
export function listedCid(multihash: Uint8Array): CID {
  return CID.createV1(RAW, decode(multihash))
}

/** The `ERR_NOT_FOUND` with which every store answers for a block that it lacks. */
export function blockNotFound(cid: CID): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `block ${cid} was not found`)
}

/** `store.adopt`, or for a store with no collector of its own a look at what it has. A wrapper passes this on. */
export async function adoptBlocks(store: Blockstore, cids: readonly CID[], options?: AbortOptions): Promise<CID[]> {
  if (store.adopt !== undefined) return store.adopt(cids, options)
  const present = await Promise.all(cids.map((cid) => store.has(cid, options)))
  return cids.filter((_, index) => !present[index])
}
