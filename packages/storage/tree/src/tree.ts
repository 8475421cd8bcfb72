import { type AbortOptions, type BlockReader, type BlockWriter, HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { Builder } from './build.ts'
import { diffTrees } from './diff.ts'
import { Nodes, type Place } from './nodes.ts'
import { lookUp, scan } from './read.ts'
import type { Difference, Edit, Item, Tree, TreeOptions, TreeRange } from './types.ts'
import { updateTree } from './update.ts'

class BlockTree implements Tree {
  readonly cid: CID
  readonly root: CID
  readonly #nodes: Nodes
  readonly #top: Place
  readonly #salt: string

  constructor(nodes: Nodes, top: Place, salt: string) {
    this.cid = top.ref.cid
    this.root = top.ref.plain
    this.#nodes = nodes
    this.#top = top
    this.#salt = salt
  }

  get(key: Uint8Array, options?: AbortOptions): Promise<Item | undefined> {
    return lookUp(this.#nodes, this.#top, key, options)
  }

  range(range: TreeRange = {}): AsyncIterable<Item> {
    return scan(this.#nodes, this.#top, range)
  }

  async update(
    edits: Iterable<Edit> | AsyncIterable<Edit>,
    writer: BlockWriter,
    options?: AbortOptions,
  ): Promise<Tree> {
    const builder = new Builder(this.#nodes, this.#salt, writer, options)
    return new BlockTree(this.#nodes, await updateTree(this.#nodes, this.#top, edits, builder, options), this.#salt)
  }

  diff(other: Tree, options?: AbortOptions): AsyncIterable<Difference> {
    if (!(other instanceof BlockTree)) throw new HashloomError('ERR_INVALID', 'a tree is compared with another tree')
    return diffTrees({ nodes: this.#nodes, top: this.#top }, { nodes: other.#nodes, top: other.#top }, options)
  }
}

/** Opens a tree by reading its top block. A block that is damaged or out of place is ERR_CORRUPT, now or when it is read. */
export async function openTree(blocks: BlockReader, cid: CID, options: TreeOptions = {}): Promise<Tree> {
  const nodes = new Nodes(blocks, options)
  return new BlockTree(nodes, await nodes.root(cid, { signal: options.signal }), options.salt ?? '')
}

/** Stores a tree with no items. */
export async function createTree(blocks: BlockReader & BlockWriter, options: TreeOptions = {}): Promise<Tree> {
  const { ref, block } = await new Nodes(blocks, options).encode({ level: 0, rows: [] })
  await blocks.putMany([block], { signal: options.signal })
  return openTree(blocks, ref.cid, options)
}
