import type { AbortOptions, BlockWriter, Cipher } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

/** A key with its value. The bytes are shared with a cache: never change them. */
export interface Item {
  /** At most 2,048 bytes. */
  readonly key: Uint8Array
  /** Of any size. */
  readonly value: Uint8Array
  /** What the value refers to. They are IPLD links of the tree, in the clear even if that is encrypted. */
  readonly links: readonly CID[]
}

/** Sets a key, or without `value` deletes it. */
export interface Edit {
  /** At most 2,048 bytes. */
  readonly key: Uint8Array
  /** Undefined deletes. */
  readonly value?: Uint8Array | undefined
  /** What the value refers to. */
  readonly links?: readonly CID[] | undefined
}

/** A key at which two trees differ. */
export interface Difference {
  /** The key. */
  readonly key: Uint8Array
  /** Undefined if the first tree lacks it. */
  readonly before: Item | undefined
  /** Undefined if the second tree lacks it. */
  readonly after: Item | undefined
}

/** Which items to give. */
export interface TreeRange extends AbortOptions {
  /** Only this key, and those after it. */
  readonly from?: Uint8Array | undefined
  /** Only the keys before this one. */
  readonly to?: Uint8Array | undefined
  /** From the other end. */
  readonly reverse?: boolean | undefined
}

/** What a tree is made and opened with. */
export interface TreeOptions extends AbortOptions {
  /** Decides, with the keys, where nodes end. Give the same one whenever the tree is changed. */
  readonly salt?: string | undefined
  /** Encrypts each node, apart from its links. */
  readonly cipher?: Cipher | undefined
  /** This many nodes, or up to twice as many, stay in memory once read. The default is 128. */
  readonly cachedNodes?: number | undefined
}

/** One state of a sorted map. It never changes: `update` gives another. */
export interface Tree {
  /** The block at its top, by which it is opened, pinned and exported. */
  readonly cid: CID
  /** The same for all trees with these items and this salt. It is `cid`, unless the tree is encrypted. */
  readonly root: CID
  /** Reads one block for each level. */
  get(key: Uint8Array, options?: AbortOptions): Promise<Item | undefined>
  /** In the order of the keys' bytes. */
  range(range?: TreeRange): AsyncIterable<Item>
  /**
   * Writes the nodes that change, and resolves to the new tree. The edits come in rising order of their keys, and may
   * stream. What `writer` takes must be readable where this tree's blocks are.
   */
  update(edits: Iterable<Edit> | AsyncIterable<Edit>, writer: BlockWriter, options?: AbortOptions): Promise<Tree>
  /** Where `other` differs, in key order. Nodes that the two share are not read. */
  diff(other: Tree, options?: AbortOptions): AsyncIterable<Difference>
}
