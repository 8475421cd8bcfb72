import { leafLength } from '@hashloom/importer'
import { type AbortOptions, type BlockReader, HashloomError, LIMITS, type Profile } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import {
  blockCid,
  cumulativeSize,
  DAG_PB,
  decodeFile,
  encodeFile,
  type FileLink,
  type FileNode,
  RAW,
} from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'

/** Past this many answers, they are forgotten and worked out again. */
const MAX_REMEMBERED = 65_536

export interface Reading extends AbortOptions {
  readonly blocks: BlockReader
}

/** Reads a part of a file, and checks it against what its parent claims. */
export async function readPart({ cid, size }: FileLink, depth: number, { blocks, signal }: Reading): Promise<FileNode> {
  if (depth > LIMITS.dagDepth) throw new HashloomError('ERR_LIMIT', `${cid} lies over ${LIMITS.dagDepth} levels deep`)
  const node = decodeFile(cid, await blocks.get(cid, { signal }))
  if (node.size === size) return node
  throw new HashloomError('ERR_CORRUPT', `block ${cid} holds ${node.size} bytes, where its parent claims ${size}`)
}

/** Finds the parts of a file that an import under one profile would make just as they are. */
export class Reusable {
  readonly #profile: Profile
  /** Inner nodes apart, so that the many leaves never push them out. */
  readonly #nodes = new Map<string, number | undefined>()
  readonly #leaves = new Map<string, number | undefined>()
  #digestSize: number | undefined

  constructor(profile: Profile) {
    this.#profile = profile
  }

  /**
   * Whether the first and the last leaf are in the profile's form. Leaves of a fixed size are judged by their links
   * alone, which show all but their UnixFS type; a file that another layout began or ended is caught here.
   */
  async suits(root: FileNode, reading: Reading): Promise<boolean> {
    if (root.children.length === 0) return false
    this.#digestSize ??= (await this.#profile.hasher.digest(new Uint8Array())).size
    for (const side of [0, -1]) {
      let link = root.children.at(side)!
      for (let depth = 1; !(link.cid.code === RAW && this.#linksLikeLeaf(link)); depth++) {
        const node = await readPart(link, depth, reading)
        if (node.children.length > 0) link = node.children.at(side)!
        else if (await this.#isLeaf(link, node)) break
        else return false
      }
    }
    return true
  }

  /** 0 for a leaf that is a whole chunk, the level of a full subtree of such leaves, and else undefined. */
  levelOf(link: FileLink, depth: number, reading: Reading): number | undefined | Promise<number | undefined> {
    const { minSize = 1, maxSize } = this.#profile.chunker
    if (link.size < minSize) return undefined
    const likeLeaf = link.size <= maxSize && this.#linksLikeLeaf(link)
    if (likeLeaf && minSize === maxSize) return 0
    const known = likeLeaf ? this.#leaves : this.#nodes
    const key = `${link.cid.version} ${link.cid.code} ${link.tsize} ${link.size} ${blockKey(link.cid)}`
    if (known.has(key)) return known.get(key)
    return this.#examine(link, depth, reading).then((level) => {
      if (known.size >= MAX_REMEMBERED) known.clear()
      known.set(key, level)
      return level
    })
  }

  async #examine(link: FileLink, depth: number, reading: Reading): Promise<number | undefined> {
    const { chunker, layout } = this.#profile
    const node = await readPart(link, depth, reading)
    const { children, data, size } = node
    if (children.length === 0) {
      return size <= chunker.maxSize && chunker.cut(data, false)[0] === size && (await this.#isLeaf(link, node))
        ? 0
        : undefined
    }
    const bytes = encodeFile({ children })
    if (link.tsize !== cumulativeSize(bytes, children) || !(await this.#names(link.cid, bytes, DAG_PB)))
      return undefined
    const levels: number[] = []
    for (const child of children) {
      const found = this.levelOf(child, depth + 1, reading)
      const level = found instanceof Promise ? await found : found
      if (level === undefined) return undefined
      levels.push(level)
    }
    const level = 1 + levels.reduce((a, b) => Math.max(a, b))
    return [...levels, undefined].every((each, index) => layout.childLevel(level, index) === each) ? level : undefined
  }

  #linksLikeLeaf({ cid, size, tsize }: FileLink): boolean {
    const { rawLeaves, cidVersion, hasher, inlineLimit = -1 } = this.#profile
    return (
      tsize === (rawLeaves ? size : leafLength(size)) &&
      tsize > inlineLimit &&
      cid.code === (rawLeaves ? RAW : DAG_PB) &&
      cid.version === (rawLeaves ? 1 : cidVersion) &&
      cid.multihash.code === hasher.code &&
      cid.multihash.size === this.#digestSize
    )
  }

  async #isLeaf({ cid, tsize }: FileLink, { data }: FileNode): Promise<boolean> {
    const { rawLeaves, layout } = this.#profile
    const bytes = rawLeaves ? data : encodeFile({ type: layout.leafType, data })
    return tsize === bytes.length && this.#names(cid, bytes, rawLeaves ? RAW : DAG_PB)
  }

  async #names(cid: CID, bytes: Uint8Array, codec: number): Promise<boolean> {
    return cid.equals(await blockCid(bytes, codec, this.#profile))
  }
}
