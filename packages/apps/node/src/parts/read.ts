import type { ImmutablePath, PathLike } from '@hashloom/dag'
import type {
  CatOptions,
  FileEntry,
  FileReader,
  LsOptions,
  PathOptions,
  TreeOptions,
  WalkEntry,
  WalkOptions,
} from '@hashloom/exporter'
import type { BlockReader } from '@hashloom/interface'
import type { NodeContext, Part } from '../context.ts'

export type ReadPartOptions = object

/** A path is a CID, `<cid>/a/b`, `/ipfs/…`, `/ipns/…` or an address. With a network, missing blocks are fetched. */
export interface ReadApi {
  /**
   * The bytes of a file, or of a range of it. They may be shared with a cache: never change them. A piece that is done
   * with may go to `blocks.recycle`.
   */
  cat(path: PathLike, options?: CatOptions): AsyncGenerator<Uint8Array, void>
  /** The entries of a directory: by name if it is basic, in the order of their hashes if it is sharded. */
  ls(path: PathLike, options?: LsOptions): AsyncGenerator<FileEntry, void>
  stat(path: PathLike, options?: PathOptions): Promise<FileEntry>
  /** Everything at and under a path, each directory before its entries. */
  walk(path: PathLike, options?: WalkOptions): AsyncGenerator<WalkEntry, void>
  /** A file to read at any position. Close it afterwards. */
  openFile(path: PathLike, options?: PathOptions): Promise<FileReader>
  /** A file or a tree as a tar archive. */
  tar(path: PathLike, options?: TreeOptions): AsyncGenerator<Uint8Array, void>
}

export type ReadShared = object

export async function readPart(context: NodeContext): Promise<Part<ReadApi, ReadShared>> {
  async function begin<O extends PathOptions>(input: PathLike, options: O | undefined) {
    context.closing.throwIfAborted()
    const exporter = await import('@hashloom/exporter')
    const path = await context.resolvePath(input, { signal: options?.signal })
    const session = context.reader(path.cid)
    const blocks: BlockReader = {
      get: (cid, abort) => (context.closing.aborted ? Promise.reject(context.closing.reason) : session.get(cid, abort)),
    }
    return { exporter, path, session, blocks, settings: { codecs: context.options.codecs, ...options } as O }
  }

  type Exporter = typeof import('@hashloom/exporter')
  type Streaming<O, T> = (blocks: BlockReader, path: ImmutablePath, options: O) => AsyncGenerator<T, void>

  function streaming<O extends PathOptions, T>(pick: (exporter: Exporter) => Streaming<O, T>) {
    return async function* (input: PathLike, options?: O): AsyncGenerator<T, void> {
      const { exporter, path, session, blocks, settings } = await begin(input, options)
      try {
        yield* pick(exporter)(blocks, path, settings)
      } finally {
        session.close()
      }
    }
  }

  return {
    api: {
      cat: streaming<CatOptions, Uint8Array>((exporter) => exporter.cat),
      ls: streaming<LsOptions, FileEntry>((exporter) => exporter.ls),
      walk: streaming<WalkOptions, WalkEntry>((exporter) => exporter.walk),
      tar: streaming<TreeOptions, Uint8Array>((exporter) => exporter.tar),
      async stat(input, options) {
        const { exporter, path, session, blocks, settings } = await begin(input, options)
        return exporter.stat(blocks, path, settings).finally(() => session.close())
      },
      async openFile(input, options) {
        const { exporter, path, session, blocks, settings } = await begin(input, options)
        try {
          const file = await exporter.openFile(blocks, path, settings)
          const { close } = file
          file.close = () => close().finally(() => session.close())
          return file
        } catch (error) {
          session.close()
          throw error
        }
      },
    },
  }
}
