import type { AbortOptions, BlockWriter, Profile } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { FileLink, Link, Metadata } from '@hashloom/unixfs'
import { BlockQueue } from './block-queue.ts'
import { type Content, openContent } from './content.ts'
import { FileBuilder, type FileBuilderOptions } from './file-builder.ts'
import { hasMetadata, type MetadataOptions, toMetadata } from './metadata.ts'
import { findProfile, type ProfileName } from './profiles.ts'
import type { Soon } from './soon.ts'

/** How far an import has read, as `onProgress` hears it. */
export interface Progress {
  /** Of the file that is being read; empty for a file on its own. */
  readonly path: string
  /** Read so far, of this file. */
  readonly bytes: number
  /** Read so far, of all files. */
  readonly total: number
}

/** What `importFile` and `importEntries` both take. */
export interface ImportOptions extends MetadataOptions, AbortOptions {
  /** Decides the CIDs. The default is that of `ipfs add` with no flags; `createProfile` makes others. */
  readonly profile?: ProfileName | Profile | undefined
  /** Called as content is read, which is before its blocks are written. */
  readonly onProgress?: ((progress: Progress) => void) | undefined
}

/** Options of `importFile`. */
export interface ImportFileOptions extends ImportOptions, Pick<FileBuilderOptions, 'onLeaf'> {}

/** A file, a directory or a symlink whose blocks have been written. */
export interface Imported extends Link, Metadata {
  /** Its path among the entries. Empty for a file on its own, and for the directory that wraps the rest. */
  readonly path: string
  /** What it is. A sharded directory is a `directory` too. */
  readonly type: 'file' | 'directory' | 'symlink'
  /** The length of a file's content, and 0 for the rest. `tsize` counts the blocks. */
  readonly size: number
  /** Whether no other entry of the import holds it. */
  readonly isRoot: boolean
}

/** Imports one file. All its blocks are written when this resolves. */
export async function importFile(
  blocks: BlockWriter,
  content: Content,
  options: ImportFileOptions = {},
): Promise<Imported> {
  checkProtection('adding a file', options)
  const { onProgress, onLeaf, signal } = options
  const metadata = toMetadata(options)
  const queue = new BlockQueue(blocks, signal)
  const builder = new FileBuilder(queue, fileProfile(findProfile(options.profile), metadata), { metadata, onLeaf })
  return queue.guard(async () => {
    const onRead = onProgress && ((bytes: number) => onProgress({ path: '', bytes, total: bytes }))
    const { link } = await readFile(openContent(content, options), builder, queue, onRead)
    const { cid, size, tsize } = await link
    await queue.flush()
    return { path: '', type: 'file', cid, size, tsize, isRoot: true, ...metadata }
  })
}

/** Kubo never gives raw leaves to a file that it imports with a mode or an mtime. */
export function fileProfile(profile: Profile, metadata: Metadata): Profile {
  return profile.rawLeaves && hasMetadata(metadata) ? { ...profile, rawLeaves: false } : profile
}

/** Settles when the source has been read, so that the next can be while this one's hashes are under way. */
export function readFile(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  builder: FileBuilder,
  queue: BlockQueue,
  onRead?: (bytes: number) => void,
): Soon<{ readonly link: Soon<FileLink> }> {
  if (source instanceof Uint8Array && source.length <= builder.step) {
    onRead?.(source.length)
    return { link: builder.close(source) }
  }
  return feed(source, builder, queue, onRead).then(() => ({ link: builder.close() }))
}

/** Writes all of `source`, at the pace of the queue. Resolves to the number of bytes. */
export async function feed(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  builder: FileBuilder,
  queue: BlockQueue,
  onRead?: (bytes: number) => void,
): Promise<number> {
  const { step } = builder
  let read = 0
  for await (const piece of source instanceof Uint8Array ? [source] : source) {
    let at = 0
    do {
      const part = piece.length <= step ? piece : piece.subarray(at, at + step)
      builder.write(part)
      read += part.length
      at += step
      onRead?.(read)
      await queue.ready()
    } while (at < piece.length)
  }
  return read
}
