import { Hamt } from '@hashloom/hamt'
import { type AbortOptions, type BlockReader, HashloomError } from '@hashloom/interface'
import type { Step } from '@hashloom/read-ahead'
import type { PbLink, UnixFsNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { compare } from 'uint8arrays/compare'
import { equals } from 'uint8arrays/equals'

/** A directory as it is stored, whichever its kind, for reading. Names are bytes. */
export interface Listing {
  /** Of entries that share a name, the first. */
  get(name: Uint8Array, options?: AbortOptions): Promise<PbLink | undefined>
  /** A step of `readInOrder` for each entry in the stored order, starting past the name `after`. */
  steps<T>(visit: (entry: PbLink) => Step<T>, after?: Uint8Array): Step<T>[]
}

/** The links of one block, which may be unsorted and repeat a name. */
export class BasicListing implements Listing {
  readonly links: readonly PbLink[]

  constructor(links: readonly PbLink[]) {
    this.links = links
  }

  async get(name: Uint8Array): Promise<PbLink | undefined> {
    return this.links.find((link) => link.name.length === name.length && equals(link.name, name))
  }

  steps<T>(visit: (entry: PbLink) => Step<T>, after?: Uint8Array): Step<T>[] {
    const { links } = this
    if (after === undefined) return links.map((link) => visit(link))
    const position = links.findLastIndex((link) => equals(link.name, after))
    const rest = position >= 0 ? links.slice(position + 1) : links.filter((link) => compare(link.name, after) > 0)
    return rest.map((link) => visit(link))
  }
}

export function notADirectory(cid: CID, { type }: UnixFsNode): HashloomError {
  return new HashloomError('ERR_NOT_DIRECTORY', `${cid} is a ${type === 'raw' ? 'file' : type}, not a directory`)
}

/** The directory whose root block, named `cid`, decodes to `node`. Throws ERR_NOT_DIRECTORY if it is something else. */
export function listingOf(blocks: BlockReader, cid: CID, node: UnixFsNode): Listing {
  if (node.type === 'shard') return Hamt.from(blocks, cid, node)
  if (node.type === 'directory') return new BasicListing(node.links)
  throw notADirectory(cid, node)
}
