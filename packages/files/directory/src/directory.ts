import { decodeName, encodeName } from '@hashloom/filenames'
import { Hamt } from '@hashloom/hamt'
import { findHasher } from '@hashloom/hashes'
import type { AbortOptions, BlockReader, BlockWriter, CidProfile, DirectoryProfile } from '@hashloom/interface'
import { readInOrder } from '@hashloom/read-ahead'
import { turns } from '@hashloom/tasks'
import {
  blockCid,
  cumulativeSize,
  DAG_PB,
  decodeCid,
  decodeNode,
  encodeNode,
  type Link,
  type Metadata,
  type ReadOptions,
} from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { equals } from 'uint8arrays/equals'
import { type DirectoryEntry, linkFor } from './build.ts'
import { type Contents, Flat, type Setting, Sharded } from './contents.ts'
import { listingOf, notADirectory } from './listing.ts'
import { batchWriter } from './writer.ts'

/** Options of `Directory.entries`. */
export interface EntriesOptions extends ReadOptions {
  /** Start past this name, such as the last one of the page before. */
  readonly after?: string | undefined
}

/** One directory, open for reading and editing. Calls take effect in order, and one that fails changes nothing. */
export interface Directory {
  /** The mode and mtime that the next `save` writes. */
  readonly metadata: Metadata
  /** The link of that name, or undefined. Of a sharded directory it reads one shard for each level. */
  get(name: string, options?: AbortOptions): Promise<Link | undefined>
  /** Adds the entry, or replaces the one of that name. */
  set(name: string, link: Link, options?: AbortOptions): Promise<void>
  /** Resolves to whether there was such an entry. */
  remove(name: string, options?: AbortOptions): Promise<boolean>
  /** The entries as they are when the first is asked for, in the stored order. */
  entries(options?: EntriesOptions): AsyncIterable<DirectoryEntry>
  /** Replaces both mode and mtime. */
  setMetadata(metadata: Metadata): void
  /**
   * Writes the blocks that changed, which must be readable from the directory's own blocks before the next call. After
   * a change of entries, the CID is the one that importing them gives. A change of metadata alone rewrites the root
   * block and nothing else, and keeps its CID settings.
   */
  save(blocks: BlockWriter, options?: AbortOptions): Promise<Link>
  /** An independent copy as of the calls that have finished. It costs nothing. */
  clone(): Directory
}

/** The root block as it was opened or last written. */
interface Stored {
  readonly link: Link
  readonly bytes: Uint8Array
  readonly metadata: Metadata
  /** Whether the profile gives these bytes this CID. */
  readonly native: boolean
}

interface State {
  readonly contents: Contents
  /** Undefined once the entries have changed. */
  readonly stored: Stored | undefined
}

function sameMetadata(a: Metadata, b: Metadata): boolean {
  const key = ({ mode = 0, mtime }: Metadata): string => `${mode & 0o7777} ${mtime?.secs} ${mtime?.nsecs ?? 0}`
  return key(a) === key(b)
}

function settingsOf({ link: { cid }, native }: Stored, profile: CidProfile): CidProfile {
  if (native) return profile
  const { code } = cid.multihash
  // Metadata may make an inlined block too large for its CID.
  return { cidVersion: cid.version, hasher: code === 0 ? profile.hasher : findHasher(code, [profile.hasher]) }
}

function directory(setting: Setting, initial: State, initialMetadata: Metadata): Directory {
  const { profile } = setting
  let state = initial
  let metadata = initialMetadata
  const enqueue = turns()

  function inTurn<T>({ signal }: AbortOptions, call: () => Promise<T>): Promise<T> {
    return enqueue(() => {
      signal?.throwIfAborted()
      return call()
    })
  }

  async function write(blocks: BlockWriter, wanted: Metadata, options: AbortOptions): Promise<Link> {
    const { stored } = state
    if (stored !== undefined && sameMetadata(stored.metadata, wanted)) return stored.link
    const writer = batchWriter(blocks, stored === undefined ? profile : settingsOf(stored, profile), options)
    let { contents } = state
    let link: Link
    // The root is the last block that is saved.
    let bytes!: Uint8Array
    const save = (block: Uint8Array): CID | Promise<CID> => {
      bytes = block
      return writer.save(block)
    }
    if (stored === undefined) ({ link, contents } = await contents.save(save, wanted, options))
    else {
      const node = decodeNode(stored.link.cid, stored.bytes)
      const cid = await save(encodeNode({ ...node, ...wanted }, node.links))
      link = { cid, tsize: cumulativeSize(bytes, node.links) }
    }
    await writer.finish()
    state = { contents, stored: { link, bytes, metadata: wanted, native: stored?.native ?? true } }
    return link
  }

  return {
    get metadata() {
      return metadata
    },
    get: (name, options = {}) =>
      inTurn(options, async () => {
        const found = await state.contents.get(encodeName(name), options)
        return found && { cid: decodeCid(found.hash), tsize: found.tsize }
      }),
    set: (name, link, options = {}) =>
      inTurn(options, async () => {
        const entry = linkFor(name, link)
        const old = await state.contents.get(entry.name, options)
        if (old?.tsize === entry.tsize && equals(old.hash, entry.hash)) return
        state = { contents: await state.contents.change(entry.name, old, entry, options), stored: undefined }
      }),
    remove: (name, options = {}) =>
      inTurn(options, async () => {
        const old = await state.contents.get(encodeName(name), options)
        if (old === undefined) return false
        state = { contents: await state.contents.change(old.name, old, undefined, options), stored: undefined }
        return true
      }),
    async *entries(options = {}) {
      const { contents, stored } = await inTurn(options, async () => state)
      // Until it is edited, a foreign directory lists as it is stored: unsorted, and with its repeated names.
      const listing = stored && listingOf(setting.blocks, stored.link.cid, decodeNode(stored.link.cid, stored.bytes))
      const after = options.after === undefined ? undefined : encodeName(options.after)
      const steps = (listing ?? contents).steps((item) => ({ item }), after)
      for await (const batch of readInOrder(setting.blocks, steps, options)) {
        for (const { name, hash, tsize } of batch) yield { name: decodeName(name), cid: decodeCid(hash), tsize }
      }
    },
    setMetadata({ mode, mtime }) {
      metadata = { mode, mtime }
    },
    save(blocks, options = {}) {
      const wanted = metadata
      return inTurn(options, () => write(blocks, wanted, options))
    },
    clone: () => directory(setting, state, metadata),
  }
}

/** An empty directory. Nothing is written before `save`. */
export function createDirectory(blocks: BlockReader, profile: DirectoryProfile, metadata: Metadata = {}): Directory {
  const setting = { blocks, profile }
  const { mode, mtime } = metadata
  return directory(setting, { contents: Flat.of(setting, []), stored: undefined }, { mode, mtime })
}

/** Reads the root block of a basic or sharded directory. Throws ERR_NOT_DIRECTORY if it is something else. */
export async function openDirectory(
  blocks: BlockReader,
  cid: CID,
  profile: DirectoryProfile,
  options?: AbortOptions,
): Promise<Directory> {
  const setting = { blocks, profile }
  const bytes = await blocks.get(cid, options)
  const node = decodeNode(cid, bytes)
  if (node.type !== 'directory' && node.type !== 'shard') throw notADirectory(cid, node)
  const native = cid.equals(await blockCid(bytes, DAG_PB, profile))
  const contents =
    node.type === 'shard'
      ? new Sharded(setting, Hamt.from(blocks, cid, node), native && node.fanout === profile.shardFanout)
      : Flat.of(setting, node.links)
  const metadata = { mode: node.mode, mtime: node.mtime }
  const link = { cid, tsize: cumulativeSize(bytes, node.links) }
  return directory(setting, { contents, stored: { link, bytes, metadata, native } }, metadata)
}
