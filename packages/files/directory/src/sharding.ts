import { type DirectoryProfile, HashloomError } from '@hashloom/interface'
import { encodeNode, linkLength, type Metadata, type PbLink } from '@hashloom/unixfs'

/** What decides whether a directory is sharded. */
export interface Tally {
  readonly count: number
  /** The sum of `weightOf` its entries. */
  readonly weight: number
}

/** What an entry adds to its directory's estimate. */
export function weightOf(entry: PbLink, { shardEstimate }: DirectoryProfile): number {
  return shardEstimate === 'block' ? linkLength(entry) : entry.name.length + entry.hash.length
}

/** Whether a directory with at least this much in it is sharded. Throws if it has to be and may not. */
export function needsShards({ count, weight }: Tally, profile: DirectoryProfile, { mode, mtime }: Metadata): boolean {
  const { shardEstimate, shardThreshold, maxDirectoryLinks } = profile
  if (maxDirectoryLinks > 0 && count > maxDirectoryLinks) {
    if (shardThreshold > 0) return true
    throw new HashloomError(
      'ERR_LIMIT',
      `a directory has more than ${maxDirectoryLinks} entries, and a sharding threshold of 0 forbids sharding it`,
    )
  }
  if (shardThreshold === 0 || shardEstimate === 'disabled') return false
  const rest = shardEstimate === 'block' ? encodeNode({ type: 'directory', mode, mtime }).length : 0
  return weight + rest > shardThreshold
}
