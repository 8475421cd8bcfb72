import { cat } from '@hashloom/exporter'
import { BlockQueue, FileBuilder, feed } from '@hashloom/importer/internal'
import type { AbortOptions, BlockReader, BlockWriter, Profile } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import type { FileLink, FileNode, Metadata } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { type Reusable, readPart } from './reusable.ts'
import { writeZeros } from './zeros.ts'

/** Bytes to write, which can be read again if the edit has to be made again: in memory, or a range of a stored file. */
export type Patch = Uint8Array | StoredPatch

interface StoredPatch {
  readonly file: FileLink
  /** What made `file`. */
  readonly profile: Profile
  readonly start: number
  readonly length: number
}

export interface OldFile {
  readonly cid: CID
  readonly root: FileNode
}

export interface Rewrite extends AbortOptions {
  readonly blocks: BlockReader & BlockWriter
  readonly profile: Profile
  readonly reusable: Reusable
  readonly metadata: Metadata
  /** Undefined to start from nothing. */
  readonly old: OldFile | undefined
  readonly offset: number
  readonly patch: Patch
  /** Whether the file ends with the patch. */
  readonly cutsTail: boolean
}

/**
 * Makes the file that importing the edited content gives. The importer's own builder does it, but wherever it stands at
 * a cut it is offered the old file's subtrees whole, so only what the edit touches is read and written.
 */
export async function rewriteFile(edit: Rewrite): Promise<FileLink> {
  const { blocks, profile, reusable, metadata, old, offset, patch, signal } = edit
  const reading = { blocks, signal }
  /** Old blocks that were taken apart. Those at the edges of the file mostly come out as they were. */
  const stored = new Set<string>()
  const queue = new BlockQueue(
    {
      borrows: blocks.borrows,
      putMany: (batch, options) =>
        blocks.putMany(
          batch.filter(({ cid }) => !stored.has(blockKey(cid))),
          options,
        ),
    },
    signal,
  )
  const builder = new FileBuilder(queue, profile, { metadata })

  /** Adds the part of `node` from `start` to `end`, which count from its first byte. */
  async function copyNode({ data, children }: FileNode, start: number, end: number, depth: number): Promise<void> {
    if (start < data.length) await feed(data.subarray(Math.max(start, 0), end), builder, queue)
    let at = data.length
    for (const child of children) {
      const [from, to] = [start - at, end - at]
      at += child.size
      if (to <= 0) break
      if (from >= child.size || child.size === 0) continue
      if (from <= 0 && to >= child.size && builder.uncut() === 0) {
        const found = reusable.levelOf(child, depth, reading)
        const level = found instanceof Promise ? await found : found
        if (level !== undefined && builder.reuse(child, level)) continue
      }
      const node = await readPart(child, depth, reading)
      if (stored.size < 4096) stored.add(blockKey(child.cid))
      await queue.ready()
      await copyNode(node, from, to, depth + 1)
    }
  }

  return queue.guard(async () => {
    const size = old?.root.size ?? 0
    const tailStart = edit.cutsTail ? size : offset + patch.length
    const keepsSome = old !== undefined && (offset > 0 || tailStart < size)
    const piecemeal = keepsSome && (old.root.children.length === 0 || (await reusable.suits(old.root, reading)))
    async function copy(start: number, end: number): Promise<void> {
      if (start >= end) return
      if (piecemeal) await copyNode(old.root, start, end, 1)
      else await feed(cat(blocks, old!.cid, { offset: start, length: end - start, signal }), builder, queue)
    }

    await copy(0, Math.min(offset, size))
    if (offset > size) await writeZeros(offset - size, builder, queue, profile)
    let last: Uint8Array | undefined
    if (!(patch instanceof Uint8Array)) {
      await feed(cat(blocks, patch.file.cid, { offset: patch.start, length: patch.length, signal }), builder, queue)
    } else if (tailStart >= size && patch.length <= builder.step) last = patch
    else await feed(patch, builder, queue)
    await copy(tailStart, size)
    const link = await builder.close(last)
    await queue.flush()
    return link
  })
}
