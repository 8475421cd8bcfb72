import type { ImmutablePath, PathLike } from '@hashloom/dag'
import type { FileEntry, LsOptions, PathOptions, TreeOptions, WalkEntry, WalkOptions } from '@hashloom/exporter'
import type { BlockReader } from '@hashloom/interface'
import type { NodeCatOptions } from '../api/files.ts'
import type { HashloomNode } from '../api/node.ts'
import type { Context } from '../context.ts'

export function readPart(
  context: Context<'resolvePath' | 'reader'>,
): Pick<HashloomNode, 'cat' | 'ls' | 'stat' | 'walk' | 'openFile' | 'tar'> {
  async function begin<O extends PathOptions>(input: PathLike, options: O | undefined) {
    context.closing.throwIfAborted()
    const exporter = await import('@hashloom/exporter')
    const path = await context.resolvePath(input, { signal: options?.signal })
    const session = context.reader(path.cid, { cache: true })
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
    cat: streaming<NodeCatOptions, Uint8Array>(
      (exporter) =>
        async function* (blocks, path, options) {
          const { identity } = options
          if (identity === undefined) return yield* exporter.cat(blocks, path, options)
          const { decryptFile } = await import('@hashloom/encrypted-file')
          yield* decryptFile((await exporter.openFile(blocks, path, options)).stream, { ...options, identity })
        },
    ),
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
  }
}
