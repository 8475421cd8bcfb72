import { ByteSet } from '@hashloom/byte-set'
import type { CID } from 'multiformats/cid'

/** A lookup tries each prefix, so there is a limit on how many there are. */
const MOST_PREFIXES = 8

/**
 * The blocks that a collection keeps. A walk has to remember its CIDs anyway, so those are not stored a second time: a
 * multihash is looked for after each prefix of version and codec that the walk has met.
 */
export class Marks {
  /** For the walk. */
  readonly seen: ByteSet = new ByteSet()
  readonly #multihashes = new ByteSet()
  /** By codec, or -1 for version 0. */
  readonly #prefixes = new Map<number, Uint8Array>()

  add(cid: CID): void {
    this.#multihashes.add(cid.multihash.bytes)
  }

  /** For a CID that is in `seen`. */
  addSeen(cid: CID): void {
    const kind = cid.version === 0 ? -1 : cid.code
    if (this.#prefixes.has(kind)) return
    if (this.#prefixes.size === MOST_PREFIXES) this.add(cid)
    else this.#prefixes.set(kind, cid.bytes.slice(0, cid.bytes.length - cid.multihash.bytes.length))
  }

  has({ multihash: { bytes } }: CID): boolean {
    if (this.#multihashes.has(bytes)) return true
    for (const prefix of this.#prefixes.values()) {
      const candidate = new Uint8Array(prefix.length + bytes.length)
      candidate.set(prefix)
      candidate.set(bytes, prefix.length)
      if (this.seen.has(candidate)) return true
    }
    return false
  }
}
