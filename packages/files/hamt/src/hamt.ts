import { type AbortOptions, type BlockReader, HashloomError } from '@hashloom/interface'
import { readInOrder, type Step } from '@hashloom/read-ahead'
import {
  decodeCid,
  decodeNode,
  type Link,
  type Metadata,
  type PbLink,
  type ReadOptions,
  type UnixFsNode,
} from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { equals } from 'uint8arrays/equals'
import { hashName, type NameHash } from './murmur3.ts'
import { collision, type HamtOptions, reaches, type Shape, shapeOf, slotAt } from './shape.ts'
import {
  corruptShard,
  entryIn,
  readShard,
  rootShape,
  type SaveBlock,
  type Slot,
  saveShard,
  slotFor,
  slotForShard,
} from './shard.ts'

/** A slot whose child shard may be in memory. It has no link while that child has changes that are not saved. */
interface Branch {
  readonly index: number
  readonly link?: PbLink | undefined
  readonly child?: Shard | undefined
}

type Shard = readonly Branch[]

/** A name on its way down. */
interface Search {
  readonly name: Uint8Array
  readonly hash: NameHash
  readonly options: AbortOptions | undefined
}

/** Where the branch for a slot is, or would be. */
function positionOf(shard: Shard, index: number): number {
  let position = 0
  while (position < shard.length && shard[position]!.index < index) position++
  return position
}

/**
 * A sharded directory as a value: an edit gives a new one, which shares every shard off the edited path. Shards are
 * read when they are needed. The shape depends only on the set of entries.
 */
export class Hamt {
  readonly #blocks: BlockReader
  readonly #shape: Shape
  readonly #root: Shard

  private constructor(blocks: BlockReader, shape: Shape, root: Shard) {
    this.#blocks = blocks
    this.#shape = shape
    this.#root = root
  }

  /** A HAMT with no entries. It reads from `blocks` only shards that it has saved there. */
  static empty(blocks: BlockReader, options: HamtOptions = {}): Hamt {
    return new Hamt(blocks, shapeOf(options), [])
  }

  /** The HAMT whose root block, named `cid`, decodes to `node`. */
  static from(blocks: BlockReader, cid: CID, node: UnixFsNode): Hamt {
    const shape = rootShape(cid, node)
    return new Hamt(blocks, shape, readShard(shape, cid, node, 0))
  }

  /** The slots in each of its shards. */
  get fanout(): number {
    return this.#shape.fanout
  }

  /** The entry of this name, or undefined. It reads at most one shard for each level. */
  async get(name: Uint8Array, options?: AbortOptions): Promise<PbLink | undefined> {
    const hash = hashName(name)
    for (let shard = this.#root, depth = 0; ; depth++) {
      const index = slotAt(this.#shape, hash, depth)
      const branch = shard[positionOf(shard, index)]
      if (branch?.index !== index) return undefined
      const entry = this.#entry(branch)
      if (entry !== undefined) return equals(entry.name, name) ? entry : undefined
      shard = await this.#child(branch, depth, options)
    }
  }

  /** Adds the entry, or replaces the one of its name. */
  async set(entry: PbLink, options?: AbortOptions): Promise<Hamt> {
    const { name } = entry
    if (name.length === 0) throw new HashloomError('ERR_INVALID', 'an entry of a sharded directory needs a name')
    const root = await this.#set(this.#root, 0, { name, hash: hashName(name), options }, entry)
    return new Hamt(this.#blocks, this.#shape, root)
  }

  /** Resolves to this same HAMT if it has no such entry. */
  async remove(name: Uint8Array, options?: AbortOptions): Promise<Hamt> {
    const root = await this.#remove(this.#root, 0, { name, hash: hashName(name), options })
    return root === this.#root ? this : new Hamt(this.#blocks, this.#shape, root)
  }

  /** The entries in batches, in the order of their hashes, starting past the place of the name `after`. */
  entries(options: ReadOptions & { readonly after?: Uint8Array | undefined } = {}): AsyncGenerator<PbLink[], void> {
    const steps = this.steps((item) => ({ item }), options.after)
    return readInOrder(this.#blocks, steps, options)
  }

  /**
   * `entries` as steps for `readInOrder` of `@hashloom/read-ahead`. `visit` may turn an entry into a further read, so
   * that one read-ahead covers the shards and what the entries lead to.
   */
  steps<T>(visit: (entry: PbLink) => Step<T>, after?: Uint8Array): Step<T>[] {
    return this.#steps(this.#root, [], visit, after && hashName(after))
  }

  /**
   * Saves the root and the shards that changed. Go on with the HAMT that it resolves to, which holds only the top two
   * levels in memory, and reads the others again from its blocks.
   */
  async save(save: SaveBlock, metadata?: Metadata): Promise<{ link: Link; hamt: Hamt }> {
    const root = await this.#saveChildren(this.#root, 0, save)
    const link = await saveShard(this.#shape, root, save, metadata)
    return { link, hamt: new Hamt(this.#blocks, this.#shape, root) }
  }

  #entry({ link }: Branch): PbLink | undefined {
    return link && entryIn(this.#shape, link)
  }

  async #child({ link, child }: Branch, depth: number, options: AbortOptions | undefined): Promise<Shard> {
    if (child !== undefined) return child
    const cid = decodeCid(link!.hash)
    return readShard(this.#shape, cid, decodeNode(cid, await this.#blocks.get(cid, options)), depth + 1)
  }

  async #set(shard: Shard, depth: number, search: Search, entry: PbLink): Promise<Shard> {
    const shape = this.#shape
    const index = slotAt(shape, search.hash, depth)
    const position = positionOf(shard, index)
    const branch = shard[position]
    if (branch?.index !== index) return shard.toSpliced(position, 0, slotFor(shape, index, entry))
    const other = this.#entry(branch)
    let child: Shard
    if (other === undefined) child = await this.#child(branch, depth, search.options)
    else if (equals(other.name, search.name)) return shard.with(position, slotFor(shape, index, entry))
    else if (reaches(shape, depth + 1)) child = [slotFor(shape, slotAt(shape, hashName(other.name), depth + 1), other)]
    else throw collision(other.name, search.name)
    return shard.with(position, { index, child: await this.#set(child, depth + 1, search, entry) })
  }

  async #remove(shard: Shard, depth: number, search: Search): Promise<Shard> {
    const index = slotAt(this.#shape, search.hash, depth)
    const position = positionOf(shard, index)
    const branch = shard[position]
    if (branch?.index !== index) return shard
    const entry = this.#entry(branch)
    if (entry !== undefined) return equals(entry.name, search.name) ? shard.toSpliced(position, 1) : shard
    const before = await this.#child(branch, depth, search.options)
    const child = await this.#remove(before, depth + 1, search)
    if (child === before) return shard
    if (child.length === 0) return shard.toSpliced(position, 1)
    // A child that is left with one plain entry gives way to that entry.
    const only = child.length === 1 ? this.#entry(child[0]!) : undefined
    return shard.with(position, only === undefined ? { index, child } : slotFor(this.#shape, index, only))
  }

  async #saveChildren(shard: Shard, depth: number, save: SaveBlock): Promise<Slot[]> {
    const saved: (Slot & Branch)[] = []
    for (const branch of shard) {
      if (branch.link !== undefined) saved.push(branch as Slot)
      else {
        const child = await this.#saveChildren(branch.child!, depth + 1, save)
        const slot = slotForShard(this.#shape, branch.index, await saveShard(this.#shape, child, save))
        saved.push(depth === 0 ? { ...slot, child } : slot)
      }
    }
    return saved
  }

  /** `path` is the slots that lead to `shard`. `after` is set while they are also the first slots of that hash. */
  #steps<T>(shard: Shard, path: readonly number[], visit: (entry: PbLink) => Step<T>, after?: NameHash): Step<T>[] {
    const first = after === undefined ? 0 : slotAt(this.#shape, after, path.length)
    const steps: Step<T>[] = []
    for (const branch of shard) {
      if (branch.index < first) continue
      const bound = branch.index === first ? after : undefined
      const entry = this.#entry(branch)
      if (entry !== undefined) {
        if (bound === undefined || follows(hashName(entry.name), bound)) steps.push(visit(entry))
      } else if (branch.child !== undefined) {
        for (const step of this.#steps(branch.child, [...path, branch.index], visit, bound)) steps.push(step)
      } else {
        const cid = decodeCid(branch.link!.hash)
        const below = [...path, branch.index]
        steps.push({ cid, expand: (bytes) => this.#steps(this.#placed(cid, bytes, below), below, visit, bound) })
      }
    }
    return steps
  }

  /**
   * A few blocks that link one shard many times would list without end. A name has only one place, so it is enough to
   * check that one entry of each shard belongs where the shard is.
   */
  #placed(cid: CID, bytes: Uint8Array, path: readonly number[]): Shard {
    const shard = readShard(this.#shape, cid, decodeNode(cid, bytes), path.length)
    const sample = shard.find(({ link }) => link.name.length > this.#shape.digits)
    const hash = sample && hashName(this.#entry(sample)!.name)
    if (hash !== undefined && path.some((index, depth) => index !== slotAt(this.#shape, hash, depth))) {
      throw corruptShard(cid, 'it is linked from a slot that its entries do not hash to')
    }
    return shard
  }
}

function follows(a: NameHash, b: NameHash): boolean {
  return (a.high - b.high || a.low - b.low) > 0
}
