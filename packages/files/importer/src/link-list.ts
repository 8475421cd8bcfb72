import { decodeCid, type Link } from '@hashloom/unixfs'

/** Links, packed. An import keeps one for each entry until its end, and a CID as an object takes ten times the room. */
export class LinkList {
  #bytes = new Uint8Array(1024)
  readonly #ends: number[] = [0]
  readonly #tsizes: number[] = []

  /** Returns the index of `link`. */
  push({ cid, tsize }: Link): number {
    const start = this.#ends.at(-1)!
    const end = start + cid.bytes.length
    if (end > this.#bytes.length) {
      const larger = new Uint8Array(2 * end)
      larger.set(this.#bytes)
      this.#bytes = larger
    }
    this.#bytes.set(cid.bytes, start)
    this.#ends.push(end)
    return this.#tsizes.push(tsize) - 1
  }

  at(index: number): Link {
    return {
      cid: decodeCid(this.#bytes.subarray(this.#ends[index], this.#ends[index + 1])),
      tsize: this.#tsizes[index]!,
    }
  }
}
