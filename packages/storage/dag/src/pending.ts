import { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'

/** Of a longer list, this many links are held as objects. The rest are packed, which takes a tenth of the memory. */
const UNPACKED = 1024

interface Entry {
  readonly cid: CID
  /** Whether reading it ahead has been decided on. */
  considered: boolean
}

/** The stack of a depth-first walk. */
export class Pending {
  readonly #stack: (Entry | Uint8Array)[] = []

  constructor(roots: readonly CID[]) {
    this.push(roots)
  }

  /** The first of `cids` ends up on top. */
  push(cids: readonly CID[]): void {
    if (cids.length > UNPACKED) this.#stack.push(concat(cids.slice(UNPACKED).map(({ bytes }) => bytes)))
    for (let i = Math.min(cids.length, UNPACKED) - 1; i >= 0; i--)
      this.#stack.push({ cid: cids[i]!, considered: false })
  }

  pop(): CID | undefined {
    const top = this.#stack.pop()
    if (!(top instanceof Uint8Array)) return top?.cid
    const cids: CID[] = []
    let rest = top
    while (rest.length > 0 && cids.length < UNPACKED) {
      const { size } = CID.inspectBytes(rest)
      cids.push(CID.decode(rest.slice(0, size)))
      rest = rest.subarray(size)
    }
    if (rest.length > 0) this.#stack.push(rest)
    this.push(cids)
    return this.pop()
  }

  /** The entry this far below the top, unless that is packed. */
  peek(depth: number): Entry | undefined {
    const entry = this.#stack[this.#stack.length - 1 - depth]
    return entry instanceof Uint8Array ? undefined : entry
  }
}
