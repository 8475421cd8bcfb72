import type { Profile } from '@hashloom/interface'
import { type TreeBuilder, treeBuilder } from '@hashloom/layouts'
import { cumulativeSize, DAG_PB, encodeFile, type FileLink, type Metadata, RAW } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import type { BlockQueue } from './block-queue.ts'
import { frameLeaf, HEAD, leafLength, leafOffset } from './leaf.ts'
import { hasMetadata } from './metadata.ts'
import { all, andThen, type Soon } from './soon.ts'
import { cellSize, Splitter } from './splitter.ts'

/** Where a leaf's bytes lie in its file. */
export interface Leaf {
  /** The block that holds these bytes. */
  readonly cid: CID
  /** The position of its first byte in the file. */
  readonly offset: number
  /** The bytes of content in it, without the framing of a dag-pb leaf. */
  readonly length: number
}

export interface FileBuilderOptions {
  /** The mode and mtime for the file's root block. */
  readonly metadata?: Metadata | undefined
  /** Called for each leaf that is made, in order. */
  readonly onLeaf?: ((leaf: Leaf) => void) | undefined
}

/** A smaller leaf gets a buffer of its own size. */
const CELL_FROM = 32 * 1024
const EMPTY = /* @__PURE__ */ new Uint8Array(0)

/** Turns the bytes of one file into blocks. It never waits: the caller awaits `queue.ready()` between pieces. */
export class FileBuilder {
  readonly #queue: BlockQueue
  readonly #profile: Profile
  readonly #metadata: Metadata
  readonly #onLeaf: FileBuilderOptions['onLeaf']
  readonly #splitter: Splitter
  /** Made for the second item, since most files have one. */
  #tree: TreeBuilder<Soon<FileLink>> | undefined
  #first: Soon<FileLink> | undefined
  /** A first chunk that waits for a second: if none comes, its leaf is the root and carries the metadata. */
  #waiting: Uint8Array | undefined
  #size = 0
  #reported: Soon<unknown>

  constructor(queue: BlockQueue, profile: Profile, { metadata = {}, onLeaf }: FileBuilderOptions = {}) {
    this.#queue = queue
    this.#profile = profile
    this.#metadata = metadata
    this.#onLeaf = onLeaf
    this.#splitter = new Splitter(profile.chunker, queue, (chunk, cell) => this.#addChunk(chunk, cell))
  }

  /** The most to `write` between two calls of `queue.ready()`. */
  get step(): number {
    const { maxSize, minSize = 1 } = this.#profile.chunker
    return Math.max(2 * maxSize, Math.min(2 << 20, 1024 * minSize))
  }

  /** The caller may reuse `bytes` afterwards. */
  write(bytes: Uint8Array): void {
    this.#splitter.write(bytes, false)
  }

  /** How many of the bytes so far lie after the last cut. */
  uncut(): number {
    return this.#splitter.uncut()
  }

  /** Makes a leaf of a chunk, or an inner node over children, to be given to `reuse`. */
  make(from: Uint8Array | readonly FileLink[]): Soon<FileLink> {
    if (!(from instanceof Uint8Array)) return this.#join(from, {})
    const { rawLeaves, layout } = this.#profile
    const bytes = rawLeaves ? from.slice() : encodeFile({ type: layout.leafType, data: from })
    return this.#leaf(bytes, rawLeaves ? RAW : DAG_PB, this.#size, from.length)
  }

  /**
   * At a cut, adds a leaf or a full subtree that this profile made before. False means that it does not fit here, and
   * then its children or its bytes will.
   */
  reuse(link: FileLink, level: number): boolean {
    if (level === 0 && this.#mayBeRoot()) return false
    if (this.#size === 0 && level > 0) return false
    this.#releaseWaiting()
    if (!this.#add(link, level)) return false
    this.#size += link.size
    return true
  }

  /** Takes the last bytes, and gives the link to the root. */
  close(last: Uint8Array = EMPTY): Soon<FileLink> {
    this.#splitter.write(last, true)
    const root = this.#root()
    return this.#onLeaf === undefined ? root : andThen(this.#reported, () => root)
  }

  #root(): Soon<FileLink> {
    if (this.#tree !== undefined) return this.#join(this.#tree.close(), this.#metadata)
    const { layout, rawLeaves } = this.#profile
    if (layout.wrapsSingleLeaf) return this.#join(this.#first === undefined ? [] : [this.#first], this.#metadata)
    if (this.#first !== undefined) return this.#first
    const data = this.#waiting ?? EMPTY
    if (rawLeaves && !hasMetadata(this.#metadata)) return this.#leaf(data, RAW, 0, 0)
    return this.#leaf(encodeFile({ data, ...this.#metadata }), DAG_PB, 0, data.length)
  }

  #mayBeRoot(): boolean {
    return this.#size === 0 && !this.#profile.layout.wrapsSingleLeaf && hasMetadata(this.#metadata)
  }

  #addChunk(chunk: Uint8Array, cell?: Uint8Array): boolean {
    let kept = false
    if (this.#mayBeRoot()) {
      this.#waiting = new Uint8Array(chunk)
    } else {
      this.#releaseWaiting()
      kept = this.#addLeaf(chunk, this.#size, cell)
    }
    this.#size += chunk.length
    return kept
  }

  #releaseWaiting(): void {
    if (this.#waiting !== undefined) this.#addLeaf(this.#waiting, 0)
    this.#waiting = undefined
  }

  /** Returns whether the leaf was made in `cell`. */
  #addLeaf(chunk: Uint8Array, offset: number, cell?: Uint8Array): boolean {
    const { chunker, layout, rawLeaves } = this.#profile
    const size = chunk.length
    const [length, before] = rawLeaves ? [size, 0] : [leafLength(size), leafOffset(size)]
    const large = size >= CELL_FROM && 4 * size >= chunker.maxSize
    const buffer = large ? (cell ?? this.#queue.take(cellSize(chunker))) : undefined
    const bytes = buffer?.subarray(HEAD - before, HEAD - before + length) ?? this.#queue.allocate(length)
    const inPlace = large && cell !== undefined
    if (!inPlace) bytes.set(chunk, before)
    if (!rawLeaves) frameLeaf(bytes, 0, size, layout.leafType)
    this.#add(this.#leaf(bytes, rawLeaves ? RAW : DAG_PB, offset, size, buffer), 0)
    return inPlace
  }

  #leaf(bytes: Uint8Array, codec: number, offset: number, size: number, buffer?: Uint8Array): Soon<FileLink> {
    const tsize = bytes.length
    const hashed = this.#queue.add(bytes, codec, this.#profile, buffer)
    const onLeaf = this.#onLeaf
    if (onLeaf !== undefined) {
      this.#reported = andThen(this.#reported, () => andThen(hashed, (cid) => onLeaf({ cid, offset, length: size })))
    }
    return andThen(hashed, (cid) => ({ cid, tsize, size }))
  }

  #add(link: Soon<FileLink>, level: number): boolean {
    if (this.#first === undefined) {
      this.#first = link
      return true
    }
    if (this.#tree === undefined) {
      this.#tree = treeBuilder(this.#profile.layout, (children) => this.#join(children, {}))
      this.#tree.add(this.#first)
    }
    return this.#tree.add(link, level)
  }

  #join(pending: readonly Soon<FileLink>[], metadata: Metadata): Soon<FileLink> {
    return andThen(all(pending), (children) => {
      const bytes = encodeFile({ children, ...metadata })
      const tsize = cumulativeSize(bytes, children)
      const size = children.reduce((sum, child) => sum + child.size, 0)
      return andThen(this.#queue.add(bytes, DAG_PB, this.#profile), (cid) => ({ cid, tsize, size }))
    })
  }
}
