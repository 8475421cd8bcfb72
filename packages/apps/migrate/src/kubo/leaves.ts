import { ByteSet } from '@hashloom/byte-set'
import type { Block } from '@hashloom/interface'
import { DAG_PB, decodePb } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'

/** What a node with no links starts with. */
const DATA_FIELD = 0x0a
const LEAST_BYTES = 1024
/** Bounds the memory. Further leaves are read again when they are pinned, as other blocks are. */
const MOST_LEAVES = 500_000

/** The copied blocks that link to nothing as dag-pb. Most of Kubo's bytes are in those, and pinning need not read them. */
export class Leaves {
  readonly #hashes = new ByteSet()
  #count = 0

  offer({ cid, bytes }: Block): void {
    if (this.#count === MOST_LEAVES || bytes.length < LEAST_BYTES || bytes[0] !== DATA_FIELD) return
    try {
      if (decodePb(bytes).links.length > 0) return
    } catch {
      // Kubo's store does not say which codec a block has, and this one is not dag-pb.
      return
    }
    this.#hashes.add(cid.multihash.bytes)
    this.#count++
  }

  has(cid: CID): boolean {
    return cid.code === DAG_PB && this.#hashes.has(cid.multihash.bytes)
  }
}
