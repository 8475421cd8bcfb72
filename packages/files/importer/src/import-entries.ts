import { sortedByName } from '@hashloom/filenames'
import { type BlockWriter, HashloomError, hasCode, messageOf, type Profile } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { Link, Metadata } from '@hashloom/unixfs'
import { BlockQueue } from './block-queue.ts'
import { type Content, kindOf, openContent, streamPieces, toBytes } from './content.ts'
import { OpenDirectory, splitPath } from './entry-tree.ts'
import { FileBuilder, type FileBuilderOptions } from './file-builder.ts'
import { fileProfile, type Imported, type ImportOptions, readFile } from './import-file.ts'
import { type MetadataOptions, toMetadata } from './metadata.ts'
import { addDirectory, addSymlink } from './nodes.ts'
import { findProfile } from './profiles.ts'
import { Results } from './results.ts'
import { andThen, type Soon } from './soon.ts'

/** A file if it has `content`, a symlink if it has `target`, and else a directory. Parents need no entry. */
export interface ImportEntry extends MetadataOptions {
  /** Names joined by `/`. A directory with an empty path is the one that wraps the rest; a file is named by its CID. */
  readonly path: string
  /** Makes it a file. It is opened only when the import reaches it. */
  readonly content?: Content | undefined
  /** Makes it a symlink to this path, which is stored as it is and need not exist. */
  readonly target?: string | undefined
  /** Called for each leaf of this file, in order. */
  readonly onLeaf?: FileBuilderOptions['onLeaf']
}

/** What `importEntries` reads: a list or any stream of entries. */
export type ImportEntries = (Iterable<ImportEntry> | AsyncIterable<ImportEntry> | ReadableStream<ImportEntry>) & {
  /** Says that no entry returns to a directory that an earlier one has left, so that it need not stay in memory. */
  readonly depthFirst?: boolean | undefined
}

/** `mode` and `mtime` apply to every entry, and win over its own. */
export interface ImportEntriesOptions extends ImportOptions {
  /** Puts the top entries in one more directory, whose path is empty. */
  readonly wrapWithDirectory?: boolean | undefined
  /** False drops each directory that was given no entries, though not a root, nor one that held only such. */
  readonly emptyDirs?: boolean | undefined
}

/**
 * Imports entries that come in any order. Yields files and symlinks as they came, then directories, each after all that
 * it holds, so the root is last. The blocks of an entry are written before it is yielded.
 */
export async function* importEntries(
  blocks: BlockWriter,
  entries: ImportEntries,
  options: ImportEntriesOptions = {},
): AsyncGenerator<Imported> {
  checkProtection('adding files', options)
  const queue = new BlockQueue(blocks, options.signal)
  const results = new Results<Imported>(queue)
  const tree = new TreeImport(queue, results, options)
  for await (const group of results.of(() => tree.run(entries))) for (const result of group) yield result
}

class TreeImport {
  readonly #queue: BlockQueue
  readonly #results: Results<Imported>
  readonly #options: ImportEntriesOptions
  readonly #profile: Profile
  readonly #common: Metadata
  readonly #top = new OpenDirectory()
  /** Of a source that goes depth first: the directory that it is in. */
  #current: OpenDirectory | undefined
  /** They are yielded after all files. */
  readonly #directories: Imported[] = []
  #total = 0

  constructor(queue: BlockQueue, results: Results<Imported>, options: ImportEntriesOptions) {
    this.#queue = queue
    this.#results = results
    this.#options = options
    this.#profile = findProfile(options.profile)
    this.#common = toMetadata(options)
  }

  async run(entries: ImportEntries): Promise<void> {
    if (typeof entries !== 'object' || entries === null || toBytes(entries) !== undefined) throw notEntries(entries)
    if (entries.depthFirst) this.#current = this.#top
    const source = 'getReader' in entries ? streamPieces(entries, this.#options.signal) : entries
    if (Symbol.asyncIterator in source) {
      for await (const entry of source) await andThen(this.#add(entry), () => this.#results.ready())
    } else if (Symbol.iterator in source) {
      for (const entry of source) {
        const waiting = andThen(this.#add(entry), () => this.#results.ready())
        if (waiting !== undefined) await waiting
      }
    } else {
      throw notEntries(entries)
    }
    await (this.#wraps ? this.#close(this.#top) : this.#closeChildren(this.#top))
    for (const directory of this.#directories) {
      this.#results.push(directory)
      await this.#results.ready()
    }
  }

  #add(entry: ImportEntry): Soon<void> {
    if (typeof entry?.path !== 'string') throw notEntries(entry)
    const { content, target, onLeaf } = entry
    const metadata = { ...toMetadata(entry), ...this.#common }
    const names = splitPath(entry.path)
    const name = content === undefined && target === undefined ? undefined : (names.pop() ?? '')
    let parent = this.#top
    for (const step of names) parent = parent.directory(step)
    if (this.#current !== undefined && this.#current !== parent) {
      return this.#moveTo(parent).then(() => this.#add(entry))
    }
    if (name === undefined) {
      parent.metadata = { ...parent.metadata, ...metadata }
      return
    }
    if (name !== '') parent.checkFree(name)
    if (content === undefined) {
      const { mode: _, ...stored } = metadata
      return this.#enter(parent, name, 'symlink', addSymlink(this.#queue, this.#profile, target!, stored), stored)
    }
    const path = parent.pathOf(name)
    if (target !== undefined) throw new HashloomError('ERR_INVALID', `${JSON.stringify(path)} has content and a target`)
    const builder = new FileBuilder(this.#queue, fileProfile(this.#profile, metadata), { metadata, onLeaf })
    const read = readFile(openContent(content, this.#options, builder.step), builder, this.#queue, this.#reporter(path))
    return andThen(read, ({ link }) => this.#enter(parent, name, 'file', link, metadata))
  }

  #enter(
    parent: OpenDirectory,
    name: string,
    type: Imported['type'],
    pending: Soon<Link & { readonly size?: number }>,
    metadata: Metadata,
  ): Soon<void> {
    if (name === '') return andThen(pending, (link) => this.#enter(parent, link.cid.toString(), type, link, metadata))
    const isRoot = parent === this.#top && !this.#wraps
    const result = andThen(pending, (link): Imported => {
      const { cid, size = 0, tsize } = link
      parent.set(name, link)
      return { path: parent.pathOf(name), type, cid, size, tsize, isRoot, ...metadata }
    })
    if (result instanceof Promise) parent.children.set(name, result)
    this.#results.push(result)
  }

  get #wraps(): boolean {
    return this.#options.wrapWithDirectory === true || this.#top.metadata !== undefined
  }

  #reporter(path: string): ((bytes: number) => void) | undefined {
    const { onProgress } = this.#options
    if (onProgress === undefined) return undefined
    const before = this.#total
    return (bytes) => {
      this.#total = before + bytes
      onProgress({ path, bytes, total: this.#total })
    }
  }

  async #moveTo(next: OpenDirectory): Promise<void> {
    for (let left = this.#current!; !left.holds(next); left = left.parent!) await this.#close(left)
    this.#current = next
  }

  async #closeChildren({ children }: OpenDirectory): Promise<void> {
    const open: OpenDirectory[] = []
    for (const child of children.values()) {
      if (child instanceof OpenDirectory) open.push(child)
      else if (child instanceof Promise) await child
    }
    for (const child of sortedByName(open, ({ name }) => name)) await this.#close(child)
  }

  async #close(directory: OpenDirectory): Promise<void> {
    const { parent, name, path, children, hadDirectory, metadata = this.#common } = directory
    const isRoot = parent === undefined || (parent === this.#top && !this.#wraps)
    if (this.#options.emptyDirs === false && !isRoot && children.size === 0 && !hadDirectory) {
      parent.children.delete(name)
      return
    }
    await this.#closeChildren(directory)
    const link = await addDirectory(this.#queue, this.#profile, directory.entries(), metadata).catch((cause) => {
      if (!hasCode(cause, 'ERR_LIMIT') || path === '') throw cause
      throw new HashloomError('ERR_LIMIT', `in ${JSON.stringify(path)}: ${messageOf(cause)}`, { cause })
    })
    parent?.set(name, link)
    this.#directories.push({ path, type: 'directory', cid: link.cid, size: 0, tsize: link.tsize, isRoot, ...metadata })
  }
}

function notEntries(value: unknown): HashloomError {
  const isContent = toBytes(value) !== undefined || value instanceof Blob || value instanceof URL
  return new HashloomError(
    'ERR_INVALID',
    isContent
      ? 'got the content of a file where entries should be; one file goes to add or importFile'
      : `entries are a list or a stream of { path, content }; got ${kindOf(value)}`,
  )
}
