import type { DirectoryEntry } from '@hashloom/directory'
import type { Link } from '@hashloom/unixfs'

/** Links, packed. A directory may have millions, and a CID as an object takes ten times the room. */
export class LinkList {
  #bytes = new Uint8Array(0)
  readonly #ends: number[] = [0]
  readonly #tsizes: number[] = []

  /** Returns the index of `link`. */
  push({ cid, tsize }: Link): number {
    const start = this.#ends.at(-1)!
    const end = start + cid.bytes.length
    if (end > this.#bytes.length) {
      const larger = new Uint8Array(128 + 2 * end)
      larger.set(this.#bytes)
      this.#bytes = larger
    }
    this.#bytes.set(cid.bytes, start)
    this.#ends.push(end)
    return this.#tsizes.push(tsize) - 1
  }

  /** An entry as `buildDirectory` reads it, which is by the bytes of its CID alone. */
  entry(name: string, index: number): DirectoryEntry {
    const cid = { bytes: this.#bytes.subarray(this.#ends[index], this.#ends[index + 1]) } as Link['cid']
    return { name, cid, tsize: this.#tsizes[index]! }
  }
}
