import type { PathLike } from '@hashloom/dag'
import type { AbortOptions, BlockReader } from '@hashloom/interface'
import { type TreeOptions, treeParts } from '../walk.ts'
import { type DiskEntry, DiskWriter, type Written } from './disk-writer.ts'
import { readTar } from './read-tar.ts'

/** Options of `saveTree` and `saveTar`. */
export interface SaveOptions extends AbortOptions {
  /** Called with the totals so far. */
  readonly onProgress?: ((written: Written) => void) | undefined
}

type Part = DiskEntry | Uint8Array

async function write(source: AsyncIterable<Part | Part[]>, target: string, options: SaveOptions): Promise<Written> {
  const writer = new DiskWriter(target)
  const totals = (): Written => ({ entries: writer.entries, bytes: writer.bytes })
  try {
    for await (const parts of source) {
      options.signal?.throwIfAborted()
      for (const part of Array.isArray(parts) ? parts : [parts]) writer.write(part)
      options.onProgress?.(totals())
    }
    writer.finish()
    return totals()
  } finally {
    writer.discard()
  }
}

/**
 * Writes the file or tree at `path` to disk as `target`, and never outside it. A file goes into `target` if that is a
 * directory. Files that are there are replaced, each only once its new content is whole.
 */
export function saveTree(
  blocks: BlockReader,
  path: PathLike,
  target: string,
  options: SaveOptions & TreeOptions = {},
): Promise<Written> {
  return write(treeParts(blocks, path, true, options), target, options)
}

/** As `saveTree`, from the archive that `tar` or Kubo's `get` makes of a tree. */
export function saveTar(
  archive: AsyncIterable<Uint8Array>,
  target: string,
  options: SaveOptions = {},
): Promise<Written> {
  return write(readTar(archive), target, options)
}
