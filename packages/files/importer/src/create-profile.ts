import { parseChunker } from '@hashloom/chunkers'
import { findHasher, sha256 } from '@hashloom/hashes'
import { type Chunker, type Hasher, HashloomError, type Layout, type Profile } from '@hashloom/interface'
import { balanced, trickle } from '@hashloom/layouts'
import { findProfile, type ProfileName } from './profiles.ts'

/** The flags of `ipfs add` and the `Import` settings that decide a CID. Each one overrides `profile`. */
export interface ProfileOptions {
  /** The profile to start from. What it sets counts as chosen, so `cidVersion` then implies nothing more. */
  readonly profile?: ProfileName | Profile | undefined
  /** Version 1 brings raw leaves, unless `rawLeaves` or a profile says otherwise. */
  readonly cidVersion?: 0 | 1 | undefined
  /** Any but sha2-256 brings version 1. */
  readonly hash?: string | Hasher | undefined
  /** Stores each chunk as a block of its own bytes, with no dag-pb around it. */
  readonly rawLeaves?: boolean | undefined
  /**
   * Says that the import stores modes or mtimes, which turns raw leaves off. If they were asked for, it is an error.
   */
  readonly keepsMetadata?: boolean | undefined
  /** Where files are cut: `size-BYTES`, `rabin-MIN-AVERAGE-MAX`, `buzhash`, or a chunker of your own. */
  readonly chunker?: string | Chunker | undefined
  /** The shape of the tree over a file's chunks. The default is `balanced`. */
  readonly layout?: 'balanced' | 'trickle' | Layout | undefined
  /** Links to a file node; 0 is the default, 174. */
  readonly maxFileLinks?: number | undefined
  /** Holds small blocks in their own CIDs. */
  readonly inline?: boolean | undefined
  /** The largest block to inline: 32 bytes by default, 128 at most. It does nothing without `inline`. */
  readonly inlineLimit?: number | undefined
  /** A directory with more entries is sharded; 0 sets no limit. */
  readonly maxDirectoryLinks?: number | undefined
  /** Slots in a shard: a power of two from 8 to 1024. */
  readonly shardFanout?: number | undefined
  /** The same as a number of bits, from 3 to 10. */
  readonly shardFanoutBits?: number | undefined
  /** A directory whose estimate is above this many bytes is sharded; 0 never shards. */
  readonly shardThreshold?: number | undefined
  /** What `shardThreshold` is compared with: the bytes of the names and CIDs, those of the block, or nothing. */
  readonly shardEstimate?: Profile['shardEstimate'] | undefined
}

const MAX_INLINE = 128

/** Checks the options and settles what each implies, by Kubo's rules. */
export function createProfile(options: ProfileOptions = {}): Profile {
  const base = findProfile(options.profile)
  const chosen = options.profile === undefined ? undefined : base
  const { hash = base.hasher, chunker = base.chunker } = options
  const hasher = typeof hash === 'string' ? findHasher(hash.toLowerCase()) : part('hash', hash, 'digest')
  const cidVersion = options.cidVersion ?? chosen?.cidVersion ?? (hasher.code === sha256.code ? 0 : 1)
  if (cidVersion !== 0 && cidVersion !== 1) throw invalid(`unknown CID version ${JSON.stringify(cidVersion)}`)
  if (cidVersion === 0 && hasher.code !== sha256.code) {
    throw invalid(`a version 0 CID can hold only sha2-256, not ${hasher.name}; choose CID version 1`)
  }
  const { shardEstimate = base.shardEstimate } = options
  if (!['links', 'block', 'disabled'].includes(shardEstimate)) {
    throw invalid(`unknown shard estimate ${JSON.stringify(shardEstimate)}; there are links, block and disabled`)
  }
  const rawLeaves = options.rawLeaves ?? chosen?.rawLeaves
  if (rawLeaves && options.keepsMetadata) {
    throw invalid('raw leaves cannot be used with a mode or an mtime; turn raw leaves off')
  }
  return Object.freeze({
    cidVersion,
    hasher,
    inlineLimit: inlineLimitOf(options, base),
    rawLeaves: rawLeaves ?? (cidVersion === 1 && !options.keepsMetadata),
    chunker: typeof chunker === 'string' ? parseChunker(chunker) : part('chunker', chunker, 'cut'),
    layout: layoutOf(options, base),
    shardFanout: fanoutOf(options, base),
    shardThreshold: count('the shard threshold', options.shardThreshold ?? base.shardThreshold),
    shardEstimate,
    maxDirectoryLinks: count('the limit on directory links', options.maxDirectoryLinks ?? base.maxDirectoryLinks),
  })
}

function inlineLimitOf({ inline, inlineLimit }: ProfileOptions, base: Profile): number | undefined {
  if (!(inline ?? base.inlineLimit !== undefined)) return undefined
  const limit = count('the inline limit', inlineLimit ?? base.inlineLimit ?? 32)
  if (limit > MAX_INLINE) {
    throw new HashloomError('ERR_LIMIT', `the inline limit is ${limit}; a CID holds at most ${MAX_INLINE} bytes`)
  }
  return limit
}

function layoutOf({ layout, maxFileLinks }: ProfileOptions, base: Profile): Layout {
  if (layout === undefined && maxFileLinks === undefined) return base.layout
  if (typeof layout === 'object') {
    if (maxFileLinks !== undefined) throw invalid('maxFileLinks does not apply to a layout of your own')
    return part('layout', layout, 'childLevel')
  }
  const name = layout ?? (base.layout.leafType === 'raw' ? 'trickle' : 'balanced')
  if (name !== 'balanced' && name !== 'trickle') {
    throw invalid(`unknown layout ${JSON.stringify(name)}; there are balanced and trickle`)
  }
  const width = count('the limit on file links', maxFileLinks ?? widthOf(base.layout)) || undefined
  return name === 'trickle' ? trickle(width) : balanced(width)
}

function widthOf(layout: Layout): number {
  let width = 1
  while (width < 65_536 && layout.childLevel(1, width) !== undefined) width++
  return width
}

function fanoutOf({ shardFanout, shardFanoutBits }: ProfileOptions, base: Profile): number {
  const fromBits = shardFanoutBits === undefined ? undefined : 2 ** shardFanoutBits
  const fanout = shardFanout ?? fromBits ?? base.shardFanout
  if (fromBits !== undefined && fromBits !== fanout) {
    throw invalid(`a shard fanout of ${fanout} is not one of ${shardFanoutBits} bits`)
  }
  if (![8, 16, 32, 64, 128, 256, 512, 1024].includes(fanout)) {
    throw invalid(`the shard fanout must be a power of two from 8 to 1024, not ${fanout}`)
  }
  return fanout
}

function count(what: string, value: number): number {
  if (!Number.isSafeInteger(value) || value < 0) throw invalid(`${what} must be a whole number, not ${value}`)
  return value
}

function part<T>(what: string, value: T, method: keyof T & string): T {
  if (typeof value?.[method] !== 'function') throw invalid(`${what} must be a name, or an object with ${method}()`)
  return value
}

function invalid(message: string): HashloomError {
  return new HashloomError('ERR_INVALID', message)
}
