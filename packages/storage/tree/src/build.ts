import { type AbortOptions, type Block, type BlockWriter, HashloomError } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import type { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'
import { MAX_KEY, type Node, type Ref, type Row, saltOf, weightOf } from './format.ts'
import type { Nodes } from './nodes.ts'

/** In bytes. Past `least`, a node goes on for `further` on average. Writers choose keys, so `most` ends it regardless. */
const NODE = { least: 8192, further: 12_288, most: 40_960 }
/** A heavier value goes into blocks of its own, so that a read does not pay for its neighbours. */
const INLINE = 16_384
const PIECE = { bytes: 1024 * 1024, links: 1024 }
const WRITE_BYTES = 4 * 1024 * 1024

interface Level {
  rows: Row[]
  weight: number
}

/**
 * Cuts rows into nodes, from left to right. Where a node ends depends on nothing but its own rows, so the same items
 * give the same nodes, and after an edit the cuts soon fall where they fell before.
 */
export class Builder {
  readonly #nodes: Nodes
  readonly #salt: Uint8Array
  readonly #writer: BlockWriter
  readonly #options: AbortOptions | undefined
  readonly #levels: Level[] = []
  #unwritten: Block[] = []
  #unwrittenBytes = 0

  constructor(nodes: Nodes, salt: string, writer: BlockWriter, options?: AbortOptions) {
    this.#nodes = nodes
    this.#salt = saltOf(salt).cut
    this.#writer = writer
    this.#options = options
  }

  /** Whether a node of this level would start now, so that an old one can be taken as it is. */
  startsNode(level: number): boolean {
    return this.#levels.every(({ rows }, index) => index > level || rows.length === 0)
  }

  async addItem(key: Uint8Array, value: Uint8Array, links: readonly CID[]): Promise<void> {
    if (key.length > MAX_KEY) throw new HashloomError('ERR_LIMIT', `a key of a tree has at most ${MAX_KEY} bytes`)
    const row = { key, value, links }
    if (weightOf(row) <= INLINE) return this.add(0, row)
    const refs: Ref[] = []
    for (let i = 0; i * PIECE.bytes < value.length || i * PIECE.links < links.length; i++) {
      const piece = {
        key: new Uint8Array(0),
        value: value.subarray(i * PIECE.bytes, (i + 1) * PIECE.bytes),
        links: links.slice(i * PIECE.links, (i + 1) * PIECE.links),
      }
      refs.push(await this.#store({ level: 0, rows: [piece] }))
    }
    return this.add(0, { key, refs })
  }

  add(level: number, row: Row): Promise<void> | undefined {
    while (this.#levels.length <= level) this.#levels.push({ rows: [], weight: 0 })
    const open = this.#levels[level]!
    const weight = weightOf(row)
    open.rows.push(row)
    open.weight += weight
    if (open.weight < NODE.least) return undefined
    return open.weight >= NODE.most || this.#chance(level, row.key) < weight / NODE.further
      ? this.#end(level)
      : undefined
  }

  /** Ends the open nodes, writes all that is left, and resolves to the top. */
  async finish(): Promise<Ref> {
    let top: Ref | undefined
    for (let level = 0; top === undefined && level < this.#levels.length; level++) {
      const { rows } = this.#levels[level]!
      if (level > 0 && level === this.#levels.length - 1 && rows.length === 1) top = rows[0]!.refs![0]
      else if (rows.length > 0) await this.#end(level)
    }
    top ??= await this.#store({ level: 0, rows: [] })
    await this.#write()
    return top
  }

  /** From 0 to 1. */
  #chance(level: number, key: Uint8Array): number {
    const digest = sha256(concat([this.#salt, Uint8Array.of(level), key]))
    return new DataView(digest.buffer, digest.byteOffset).getUint32(0) / 2 ** 32
  }

  async #end(level: number): Promise<void> {
    const { rows } = this.#levels[level]!
    this.#levels[level] = { rows: [], weight: 0 }
    await this.add(level + 1, { key: rows.at(-1)!.key, refs: [await this.#store({ level, rows })] })
  }

  async #store(node: Node): Promise<Ref> {
    this.#options?.signal?.throwIfAborted()
    const { ref, block } = await this.#nodes.encode(node)
    this.#unwritten.push(block)
    this.#unwrittenBytes += block.bytes.length
    if (this.#unwrittenBytes >= WRITE_BYTES) await this.#write()
    return ref
  }

  async #write(): Promise<void> {
    const blocks = this.#unwritten
    this.#unwritten = []
    this.#unwrittenBytes = 0
    if (blocks.length > 0) await this.#writer.putMany(blocks, this.#options)
  }
}
