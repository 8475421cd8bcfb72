import { checkName } from '@hashloom/filenames'
import { type AbortOptions, type Block, type BlockWriter, HashloomError, type Profile } from '@hashloom/interface'
import type { FileLink, Link } from '@hashloom/unixfs'
import { BlockQueue } from './block-queue.ts'
import { type Content, openContent } from './content.ts'
import { FileBuilder, type FileBuilderOptions } from './file-builder.ts'
import { feed, fileProfile } from './import-file.ts'
import { type MetadataOptions, toMetadata } from './metadata.ts'
import { addDirectory, addSymlink } from './nodes.ts'
import { findProfile, type ProfileName } from './profiles.ts'
import { handled, type Soon } from './soon.ts'

/** Options of `createWriter`. */
export interface WriterOptions extends AbortOptions {
  /** Decides the CIDs. The default is that of `ipfs add` with no flags. */
  readonly profile?: ProfileName | Profile | undefined
  /** Leaves the stream open when the writer closes. */
  readonly preventClose?: boolean | undefined
}

/** One file, to which its content is pushed piece by piece. */
export interface FileWriter {
  /** Await it for back-pressure, and before you change the bytes. Writes that are not awaited keep their order. */
  write(content: Content): Promise<void>
  /** Ends the file, and resolves to the link that a directory takes. */
  close(): Promise<FileLink>
}

/** One directory, made from links to what has been written already. */
export interface DirectoryWriter {
  /** Throws ERR_EXISTS if the name is taken, unless `force` is set. */
  set(name: string, link: Link, options?: { readonly force?: boolean | undefined }): void
  /** Whether `set` has given this name a link. */
  has(name: string): boolean
  /** Takes a name out again. One that is not there is no error. */
  remove(name: string): void
  /** The directory is sharded if the profile says so. */
  close(): Promise<Link>
}

/**
 * Makes files, directories and symlinks whose blocks go to one place. Each `close` resolves once the blocks are
 * written, so a stream needs a reader by then, or room for them all.
 */
export interface Writer {
  /** Starts a file. Several may be open at once. */
  file(options?: MetadataOptions & Pick<FileBuilderOptions, 'onLeaf'>): FileWriter
  /** Starts a directory. Nothing of it is written until it is closed. */
  directory(options?: MetadataOptions): DirectoryWriter
  /** Writes a symlink to `target`, and resolves to the link that a directory takes. */
  symlink(target: string, options?: Pick<MetadataOptions, 'mtime'>): Promise<Link>
  /** Waits for the calls that are under way, then closes the stream. Files that are still open stay unfinished. */
  close(): Promise<void>
  /** Stops all writers, and aborts the stream. */
  abort(reason?: unknown): Promise<void>
}

/** Builds files and directories one call at a time, and sends their blocks to a stream or a store, children first. */
export function createWriter(target: WritableStream<Block> | BlockWriter, options: WriterOptions = {}): Writer {
  const profile = findProfile(options.profile)
  const stream = 'getWriter' in target ? target.getWriter() : undefined
  const queue = new BlockQueue(stream === undefined ? (target as BlockWriter) : streamBlocks(stream), options.signal)
  const running = new Set<Promise<unknown>>()
  let closed = false

  function abort(reason: unknown): Promise<void> {
    void queue.fail(reason)
    // The reader must learn of it, or it would wait for ever.
    return stream?.abort(reason) ?? Promise.resolve()
  }

  function run<T>(work: () => Promise<T>): Promise<T> {
    if (closed) return Promise.reject(isClosed('writer'))
    const result = queue.guard(work)
    running.add(result)
    result.catch((reason) => handled(abort(reason))).then(() => running.delete(result))
    return result
  }

  function finish<T>(make: () => Soon<T>): Promise<T> {
    return run(async () => {
      const link = await make()
      await queue.flush()
      return link
    })
  }

  return {
    file(fileOptions = {}) {
      const metadata = toMetadata(fileOptions)
      const builder = new FileBuilder(queue, fileProfile(profile, metadata), { metadata, onLeaf: fileOptions.onLeaf })
      let last: Promise<unknown> = Promise.resolve()
      let link: Promise<FileLink> | undefined
      return {
        write(content) {
          if (link !== undefined) return Promise.reject(isClosed('file'))
          const before = last
          const written = run(() =>
            before.then(async () => void (await feed(openContent(content, options), builder, queue))),
          )
          last = written
          return written
        },
        close() {
          link ??= finish(() => last.then(() => builder.close()))
          return link
        },
      }
    },
    directory(directoryOptions = {}) {
      const metadata = toMetadata(directoryOptions)
      const children = new Map<string, Link>()
      let link: Promise<Link> | undefined
      return {
        set(name, child, { force = false } = {}) {
          if (link !== undefined) throw isClosed('directory')
          checkName(name)
          if (child?.cid?.bytes === undefined || !Number.isSafeInteger(child.tsize) || child.tsize < 0) {
            throw new HashloomError('ERR_INVALID', `${JSON.stringify(name)} needs a link: { cid, tsize }`)
          }
          if (!force && children.has(name)) {
            throw new HashloomError('ERR_EXISTS', `the directory already has ${JSON.stringify(name)}`)
          }
          children.set(name, child)
        },
        has: (name) => children.has(name),
        remove(name) {
          if (link !== undefined) throw isClosed('directory')
          children.delete(name)
        },
        close() {
          const entries = Array.from(children, ([name, { cid, tsize }]) => ({ name, cid, tsize }))
          link ??= finish(() => addDirectory(queue, profile, entries, metadata))
          return link
        },
      }
    },
    symlink: (text, symlinkOptions = {}) => finish(() => addSymlink(queue, profile, text, toMetadata(symlinkOptions))),
    async close() {
      if (closed) return
      const before = [...running]
      const flushed = finish(() => Promise.all(before))
      closed = true
      await flushed
      if (options.preventClose) stream?.releaseLock()
      else await stream?.close()
    },
    abort: (reason = isClosed('writer')) => abort(reason),
  }
}

function streamBlocks(stream: WritableStreamDefaultWriter<Block>): BlockWriter {
  // A failure shows in `ready`. A write itself settles only when the block is read, so it is not awaited.
  return {
    async putMany(blocks) {
      for (const block of blocks) {
        await stream.ready
        handled(stream.write(block))
      }
    },
  }
}

function isClosed(what: string): HashloomError {
  return new HashloomError('ERR_CLOSED', `the ${what} is closed`)
}
