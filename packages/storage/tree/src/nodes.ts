import { decodeValue, encodeValue } from '@hashloom/cbor'
import { sha256 } from '@hashloom/hashes'
import { type AbortOptions, type Block, type BlockReader, type Cipher, HashloomError } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import { CID } from 'multiformats/cid'
import QuickLRU from 'quick-lru'
import { compare } from 'uint8arrays/compare'
import { concat } from 'uint8arrays/concat'
import {
  damaged,
  decodeNode,
  encodeNode,
  isLinks,
  type Node,
  type Ref,
  type Row,
  type Shown,
  saltOf,
  shownBy,
} from './format.ts'
import type { Item, TreeOptions } from './types.ts'

const DAG_CBOR = 0x71
const CACHED_NODES = 128

/** A node, with what its parent says of it. */
export interface Place {
  readonly ref: Ref
  readonly level: number
  /** All its keys are greater. */
  readonly after: Uint8Array | undefined
  /** Its last key. Undefined for a root. */
  readonly last: Uint8Array | undefined
}

async function cidOf(bytes: Uint8Array): Promise<CID> {
  return CID.createV1(DAG_CBOR, await sha256.digest(bytes))
}

export async function checkedNode(blocks: BlockReader, cid: CID, options?: AbortOptions): Promise<Uint8Array> {
  if (cid.code !== DAG_CBOR || cid.multihash.code !== sha256.code) throw damaged(cid, 'it is of another codec or hash')
  const bytes = await blocks.get(cid, options)
  if ((await cidOf(bytes)).equals(cid)) return bytes
  throw new HashloomError('ERR_CORRUPT', `block ${cid} does not match its hash`)
}

/** Undefined unless the block is an encrypted node. */
export function envelopeOf(cid: CID, bytes: Uint8Array): (Shown & { readonly data: Uint8Array }) | undefined {
  const { data, nodes, links } = (decodeValue(bytes, { name: `block ${cid}` }) ?? {}) as Record<string, unknown>
  return data instanceof Uint8Array && isLinks(nodes) && isLinks(links) ? { data, nodes, links } : undefined
}

/** The places of a branch's children. */
export function childrenOf({ level, rows }: Node, { after }: Place): Place[] {
  return rows.map((row, index) => ({
    ref: row.refs![0]!,
    level: level - 1,
    after: rows[index - 1]?.key ?? after,
    last: row.key,
  }))
}

/** Turns nodes into blocks and back. It trusts no block, wherever that comes from. */
export class Nodes {
  readonly #blocks: BlockReader
  readonly #cipher: Cipher | undefined
  readonly #mark: Uint8Array
  readonly #cache: QuickLRU<string, { node: Node; plain: CID }>

  constructor(blocks: BlockReader, { cipher, salt, cachedNodes = CACHED_NODES }: TreeOptions) {
    this.#blocks = blocks
    this.#mark = saltOf(salt).mark
    this.#cache = new QuickLRU({ maxSize: cachedNodes })
    this.#cipher = cipher
  }

  async encode(node: Node): Promise<{ ref: Ref; block: Block }> {
    let bytes = encodeNode(node, this.#mark)
    const plain = await cidOf(bytes)
    if (this.#cipher) bytes = encodeValue({ of: this.#mark, data: await this.#cipher.encrypt(bytes), ...shownBy(node) })
    const cid = this.#cipher ? await cidOf(bytes) : plain
    return { ref: { cid, plain }, block: { cid, bytes } }
  }

  async root(cid: CID, options?: AbortOptions): Promise<Place> {
    const { node, plain } = await this.#read(cid, true, options)
    return { ref: { cid, plain }, level: node.level, after: undefined, last: undefined }
  }

  /** A forged branch could otherwise show one value to a lookup and another to a scan. */
  async at({ ref, level, after, last }: Place, options?: AbortOptions): Promise<Node> {
    const node = await this.#named(ref, true, options)
    const [first, final] = [node.rows[0]?.key, node.rows.at(-1)?.key]
    const fits = !last || (final && equals(final, last) && (!after || compare(first!, after) > 0))
    if (node.level !== level || !fits) throw damaged(ref.cid, 'it does not belong where its parent puts it')
    return node
  }

  /** The item in a row of a leaf. */
  async item(row: Row, options?: AbortOptions): Promise<Item> {
    if (!row.refs) return row
    const pieces: Item[] = []
    for (const ref of row.refs) {
      const [piece, extra] = (await this.#named(ref, false, options)).rows
      if (!piece || piece.refs || extra) throw damaged(ref.cid, 'it is not a piece of a value')
      pieces.push(piece)
    }
    return {
      key: row.key,
      value: concat(pieces.map(({ value }) => value)),
      links: pieces.flatMap(({ links }) => links),
    }
  }

  async #named(ref: Ref, cache: boolean, options?: AbortOptions): Promise<Node> {
    const { node, plain } = await this.#read(ref.cid, cache, options)
    if (!plain.equals(ref.plain)) throw damaged(ref.cid, 'it does not decrypt to what its parent names')
    return node
  }

  async #read(cid: CID, cache: boolean, options?: AbortOptions): Promise<{ node: Node; plain: CID }> {
    options?.signal?.throwIfAborted()
    const name = cid.toString()
    const known = this.#cache.get(name)
    if (known) return known
    const bytes = await checkedNode(this.#blocks, cid, options)
    const read = this.#cipher ? await decrypt(cid, bytes, this.#cipher) : { node: decodeNode(cid, bytes), plain: cid }
    if (cache) this.#cache.set(name, read)
    return read
  }
}

async function decrypt(cid: CID, bytes: Uint8Array, cipher: Cipher): Promise<{ node: Node; plain: CID }> {
  const envelope = envelopeOf(cid, bytes)
  if (envelope === undefined) throw damaged(cid, 'it is not encrypted')
  let clear: Uint8Array
  try {
    clear = await cipher.decrypt(envelope.data)
  } catch (cause) {
    throw new HashloomError('ERR_DECRYPT', `block ${cid} cannot be decrypted with the keys that are here`, { cause })
  }
  return { node: decodeNode(cid, clear, envelope), plain: await cidOf(clear) }
}
