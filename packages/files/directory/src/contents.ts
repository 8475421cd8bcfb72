import { buildHamt, Hamt, type SaveBlock } from '@hashloom/hamt'
import type { AbortOptions, BlockReader, DirectoryProfile } from '@hashloom/interface'
import { cumulativeSize, decodeNode, type Link, type Metadata, type PbLink } from '@hashloom/unixfs'
import { compare } from 'uint8arrays/compare'
import { equals } from 'uint8arrays/equals'
import { type BasicBlock, encodeBasic } from './basic-block.ts'
import { byName } from './build.ts'
import { BasicListing, type Listing } from './listing.ts'
import { needsShards, type Tally, weightOf } from './sharding.ts'

/** The entries of a directory that is being edited, as a value. Its kind is settled only when it is saved. */
export interface Contents extends Listing {
  /** Adds, replaces, or with no `entry` removes. `old` is what has that name now. */
  change(name: Uint8Array, old: PbLink | undefined, entry: PbLink | undefined, options: AbortOptions): Promise<Contents>
  /** Saves what an import of the same entries would. */
  save(save: SaveBlock, metadata: Metadata, options: AbortOptions): Promise<Saved>
}

export interface Saved {
  readonly link: Link
  readonly contents: Contents
}

export interface Setting {
  readonly blocks: BlockReader
  readonly profile: DirectoryProfile
}

/** A scan goes this far past the threshold, so that the next removals need none. */
const SCAN_MARGIN = 1.125

function tallied({ count, weight }: Tally, profile: DirectoryProfile, old?: PbLink, entry?: PbLink): Tally {
  return {
    count: count + (entry ? 1 : 0) - (old ? 1 : 0),
    weight: weight + (entry ? weightOf(entry, profile) : 0) - (old ? weightOf(old, profile) : 0),
  }
}

/** Entries that are all in memory, sorted, and each of its own name. */
export class Flat extends BasicListing implements Contents {
  readonly #setting: Setting
  readonly #tally: Tally
  /** The block that was saved last, most of which the next one repeats. */
  readonly #block: BasicBlock | undefined

  private constructor(setting: Setting, links: readonly PbLink[], tally: Tally, block?: BasicBlock) {
    super(links)
    this.#setting = setting
    this.#tally = tally
    this.#block = block
  }

  /** Of links that share a name, it keeps the one that a lookup found: the first. */
  static of(setting: Setting, links: readonly PbLink[]): Flat {
    const unique = links.toSorted(byName).filter((link, i, all) => i === 0 || byName(link, all[i - 1]!) !== 0)
    const weight = unique.reduce((sum, link) => sum + weightOf(link, setting.profile), 0)
    return new Flat(setting, unique, { count: unique.length, weight })
  }

  override async get(name: Uint8Array): Promise<PbLink | undefined> {
    const link = this.links[this.#position(name)]
    return link !== undefined && equals(link.name, name) ? link : undefined
  }

  async change(name: Uint8Array, old: PbLink | undefined, entry: PbLink | undefined): Promise<Contents> {
    const links = this.links.toSpliced(this.#position(name), old ? 1 : 0, ...(entry ? [entry] : []))
    return new Flat(this.#setting, links, tallied(this.#tally, this.#setting.profile, old, entry), this.#block)
  }

  async save(save: SaveBlock, metadata: Metadata): Promise<Saved> {
    const { blocks, profile } = this.#setting
    if (!needsShards(this.#tally, profile, metadata)) {
      const block = encodeBasic(this.links, metadata, this.#block)
      const link = { cid: await save(block.bytes), tsize: cumulativeSize(block.bytes, this.links) }
      return { link, contents: new Flat(this.#setting, this.links, this.#tally, block) }
    }
    let root: Uint8Array | undefined
    const saveAndKeep: SaveBlock = (bytes) => {
      root = bytes
      return save(bytes)
    }
    const link = await buildHamt(this.links, saveAndKeep, { ...metadata, fanout: profile.shardFanout })
    const hamt = Hamt.from(blocks, link.cid, decodeNode(link.cid, root!))
    return { link, contents: new Sharded(this.#setting, hamt, true, this.#tally) }
  }

  #position(name: Uint8Array): number {
    let low = 0
    for (let high = this.links.length; low < high; ) {
      const middle = (low + high) >>> 1
      if (compare(this.links[middle]!.name, name) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}

/** A HAMT, which is read only as far as it takes to know that it should stay one. */
export class Sharded implements Contents {
  readonly #setting: Setting
  readonly #hamt: Hamt
  /** Whether its stored shards have the profile's fanout and CID settings. If not, all are written again. */
  readonly #native: boolean
  /** It has at least this much in it. */
  readonly #floor: Tally

  constructor(setting: Setting, hamt: Hamt, native: boolean, floor: Tally = { count: 0, weight: 0 }) {
    this.#setting = setting
    this.#hamt = hamt
    this.#native = native
    this.#floor = floor
  }

  get: Listing['get'] = (name, options) => this.#hamt.get(name, options)

  steps: Listing['steps'] = (visit, after) => this.#hamt.steps(visit, after)

  async change(
    name: Uint8Array,
    old: PbLink | undefined,
    entry: PbLink | undefined,
    options: AbortOptions,
  ): Promise<Contents> {
    const hamt = await (entry ? this.#hamt.set(entry, options) : this.#hamt.remove(name, options))
    return new Sharded(this.#setting, hamt, this.#native, tallied(this.#floor, this.#setting.profile, old, entry))
  }

  async save(save: SaveBlock, metadata: Metadata, options: AbortOptions): Promise<Saved> {
    const { profile } = this.#setting
    let floor = this.#floor
    if (!this.#native || !needsShards(floor, profile, metadata)) {
      const { links, tally, whole } = await this.#scan(metadata, options)
      // A scan can also reach the end of a HAMT that is only just large enough, which stays as it is.
      if (whole && !(this.#native && needsShards(tally, profile, metadata))) {
        return Flat.of(this.#setting, links).save(save, metadata)
      }
      floor = tally
    }
    const { link, hamt } = await this.#hamt.save(save, metadata)
    return { link, contents: new Sharded(this.#setting, hamt, true, floor) }
  }

  async #scan(
    metadata: Metadata,
    { signal }: AbortOptions,
  ): Promise<{ links: PbLink[]; tally: Tally; whole: boolean }> {
    const { profile } = this.#setting
    const links: PbLink[] = []
    let weight = 0
    for await (const batch of this.#hamt.entries({ signal, concurrency: 16 })) {
      for (const link of batch) {
        links.push(link)
        weight += weightOf(link, profile)
      }
      const less = { count: links.length / SCAN_MARGIN, weight: weight / SCAN_MARGIN }
      if (this.#native && needsShards(less, profile, metadata)) {
        return { links, tally: { count: links.length, weight }, whole: false }
      }
    }
    return { links, tally: { count: links.length, weight }, whole: true }
  }
}
