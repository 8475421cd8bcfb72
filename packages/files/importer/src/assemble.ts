import type { BlockWriter } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import type { FileLink } from '@hashloom/unixfs'
import { BlockQueue } from './block-queue.ts'
import { FileBuilder } from './file-builder.ts'
import { feed, type ImportOptions, readFile } from './import-file.ts'
import { toMetadata } from './metadata.ts'
import { findProfile } from './profiles.ts'
import { writeZeros } from './zeros.ts'

/** A file that is being put together, from its first byte to its last. Await each call before the next. */
export interface FileAssembly {
  /** Adds bytes, which the caller may reuse afterwards. */
  write(bytes: Uint8Array | AsyncIterable<Uint8Array>): Promise<void>
  /** Adds a run of zeros, at a cost that hardly grows with its length. */
  writeZeros(count: number): Promise<void>
  /** Whether the bytes so far end where a chunk does. Only then may `reuse` be called. */
  atCut(): boolean
  /**
   * Adds a stored part without reading it: a whole leaf (level 0) or a full subtree, which the same profile made. False
   * means that the layout has no place for it here, so add its children or its bytes.
   */
  reuse(part: FileLink, level: number): boolean
  /** Adds the last bytes, if there are any, and resolves to the root once every block is written. */
  close(last?: Uint8Array): Promise<FileLink>
}

/**
 * Makes the blocks that an import would, from new bytes and from parts of files that are stored already. This is how an
 * editor changes a large file at the cost of the change. `fill` adds the content, and resolves to what `close` gives.
 * Unlike an import, it keeps raw leaves under a root that has a mode or an mtime, as Kubo's editor does.
 */
export async function assembleFile(
  blocks: BlockWriter,
  fill: (file: FileAssembly) => Promise<FileLink>,
  options: Omit<ImportOptions, 'onProgress'> = {},
): Promise<FileLink> {
  checkProtection('assembleFile', options)
  const profile = findProfile(options.profile)
  const queue = new BlockQueue(blocks, options.signal)
  const builder = new FileBuilder(queue, profile, { metadata: toMetadata(options) })
  const file: FileAssembly = {
    write: async (bytes) => void (await feed(bytes, builder, queue)),
    writeZeros: (count) => writeZeros(count, builder, queue, profile),
    atCut: () => builder.uncut() === 0,
    reuse: (part, level) => builder.reuse(part, level),
    async close(last) {
      const root = await (await readFile(last ?? new Uint8Array(), builder, queue)).link
      await queue.flush()
      return root
    },
  }
  return queue.guard(() => fill(file))
}
