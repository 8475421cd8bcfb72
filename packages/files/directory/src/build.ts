import { checkName, decodeName } from '@hashloom/filenames'
import { buildHamt, type Indexed, type SaveBlock } from '@hashloom/hamt'
import { type AbortOptions, type BlockWriter, type DirectoryProfile, HashloomError } from '@hashloom/interface'
import { cumulativeSize, encodeNode, type Link, type Metadata, type PbLink } from '@hashloom/unixfs'
import { needsShards, weightOf } from './sharding.ts'
import { batchWriter } from './writer.ts'

/** A named link in a directory. */
export interface DirectoryEntry extends Link {
  /** One step of a path. `@hashloom/filenames` says how bytes that are not UTF-8 are written. */
  readonly name: string
}

/** Checks an entry that is to be written. */
export function linkFor(name: string, { cid, tsize }: Link): PbLink {
  if (!(cid?.bytes instanceof Uint8Array) || !Number.isInteger(tsize) || tsize < 0) {
    throw new HashloomError('ERR_INVALID', `the entry ${JSON.stringify(name)} needs a cid and a tsize in bytes`)
  }
  return { hash: cid.bytes, name: checkName(name), tsize }
}

/** The order of links. `compare` of `uint8arrays` gives the same, but adds a sixth to an edit of a directory of 3,000. */
export function byName({ name: a }: PbLink, { name: b }: PbLink): number {
  const length = Math.min(a.length, b.length)
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return a[i]! - b[i]!
  return a.length - b.length
}

/** Writes the links in the order given. */
async function saveBasic(links: readonly PbLink[], save: SaveBlock, { mode, mtime }: Metadata): Promise<Link> {
  const bytes = encodeNode({ type: 'directory', mode, mtime }, links)
  return { cid: await save(bytes), tsize: cumulativeSize(bytes, links) }
}

/** Writes the directory of `entries`, which may be in any order: basic or sharded, as `profile` decides. */
export async function buildDirectory(
  blocks: BlockWriter,
  entries: Indexed<DirectoryEntry>,
  profile: DirectoryProfile,
  options: Metadata & AbortOptions = {},
): Promise<Link> {
  const { mode, mtime } = options
  const { save, finish } = batchWriter(blocks, profile, options)
  const count = entries.length
  const at = (index: number): PbLink => {
    const entry = entries.at(index)!
    return linkFor(entry.name, entry)
  }
  // Links are kept only while they could still make one block.
  const links: PbLink[] = []
  let weight = 0
  while (
    links.length < count &&
    (weight <= profile.shardThreshold || !needsShards({ count, weight }, profile, options))
  ) {
    const link = at(links.length)
    links.push(link)
    weight += weightOf(link, profile)
  }
  let root: Link
  if (needsShards({ count, weight }, profile, options)) {
    root = await buildHamt({ length: count, at }, save, { fanout: profile.shardFanout, mode, mtime })
  } else {
    const twice = links.sort(byName).find((link, i) => i > 0 && byName(link, links[i - 1]!) === 0)
    if (twice !== undefined) {
      const name = JSON.stringify(decodeName(twice.name))
      throw new HashloomError('ERR_EXISTS', `a directory cannot hold the name ${name} twice`)
    }
    root = await saveBasic(links, save, options)
  }
  await finish()
  return root
}
