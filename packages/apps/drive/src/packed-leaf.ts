import { CID } from 'multiformats/cid'
import { type Leaf, sameLeaf } from './operation.ts'

const pack = (bytes: Uint8Array): string => String.fromCharCode.apply(null, bytes as unknown as number[])

function unpack(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length)
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index)
  return bytes
}

/**
 * A leaf that holds its CIDs as strings, for where one is held for each file of a folder: a CID as an object takes ten
 * times the room. `leafOf` makes a plain one of it, to be stored or handed out.
 */
export class PackedLeaf implements Leaf {
  readonly size: number
  readonly tsize: number
  readonly target: string | undefined
  readonly #cid: string
  readonly #encrypted: string | undefined
  readonly #key: string | undefined

  constructor({ cid, size, tsize, target, encrypted }: Leaf) {
    this.size = size
    this.tsize = tsize
    this.target = target
    this.#cid = pack(cid.bytes)
    this.#encrypted = encrypted && pack(encrypted.cid.bytes)
    this.#key = encrypted && pack(encrypted.key)
  }

  /** As `sameLeaf`, without unpacking. */
  static same(a: Leaf, b: Leaf): boolean {
    return #cid in a && #cid in b ? a.#cid === b.#cid && a.target === b.target : sameLeaf(a, b)
  }

  get cid(): CID {
    return CID.decode(unpack(this.#cid))
  }

  get encrypted(): Leaf['encrypted'] {
    if (this.#encrypted === undefined) return undefined
    return { cid: CID.decode(unpack(this.#encrypted)), key: unpack(this.#key!), size: this.size }
  }
}
