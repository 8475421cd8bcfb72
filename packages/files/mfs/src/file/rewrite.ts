import { cat } from '@hashloom/exporter'
import { assembleFile, type FileAssembly } from '@hashloom/importer'
import type { AbortOptions, BlockReader, BlockWriter, Profile } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import type { FileLink, FileNode, Metadata } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { type Reusable, readPart } from './reusable.ts'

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
 * Makes the file that importing the edited content gives. The importer does it, but wherever it stands at
 * a cut it is offered the old file's subtrees whole, so only what the edit touches is read and written.
 */
export async function rewriteFile(edit: Rewrite): Promise<FileLink> {
  const { blocks, profile, reusable, metadata, old, offset, patch, signal } = edit
  const reading = { blocks, signal }
  /** Old blocks that were taken apart. Those at the edges of the file mostly come out as they were. */
  const stored = new Set<string>()
  const writer: BlockWriter = {
    borrows: blocks.borrows,
    putMany: (batch, options) =>
      blocks.putMany(
        batch.filter(({ cid }) => !stored.has(blockKey(cid))),
        options,
      ),
  }

  /** Adds the part of `node` from `start` to `end`, which count from its first byte. */
  async function copyNode(
    file: FileAssembly,
    node: FileNode,
    start: number,
    end: number,
    depth: number,
  ): Promise<void> {
    // Even with no bytes, this waits for a writer that is behind, and notices an abort.
    await file.write(node.data.subarray(Math.max(start, 0), end))
    let at = node.data.length
    for (const child of node.children) {
      const [from, to] = [start - at, end - at]
      at += child.size
      if (to <= 0) break
      if (from >= child.size || child.size === 0) continue
      if (from <= 0 && to >= child.size && file.atCut()) {
        const found = reusable.levelOf(child, depth, reading)
        const level = found instanceof Promise ? await found : found
        if (level !== undefined && file.reuse(child, level)) continue
      }
      const part = await readPart(child, depth, reading)
      if (stored.size < 4096) stored.add(blockKey(child.cid))
      await copyNode(file, part, from, to, depth + 1)
    }
  }

  async function fill(file: FileAssembly): Promise<FileLink> {
    const size = old?.root.size ?? 0
    const tailStart = edit.cutsTail ? size : offset + patch.length
    const keepsSome = old !== undefined && (offset > 0 || tailStart < size)
    const piecemeal = keepsSome && (old.root.children.length === 0 || (await reusable.suits(old.root, reading)))
    async function copy(start: number, end: number): Promise<void> {
      if (start >= end) return
      if (piecemeal) await copyNode(file, old.root, start, end, 1)
      else await file.write(cat(blocks, old!.cid, { offset: start, length: end - start, signal }))
    }

    await copy(0, Math.min(offset, size))
    if (offset > size) await file.writeZeros(offset - size)
    if (!(patch instanceof Uint8Array)) {
      await file.write(cat(blocks, patch.file.cid, { offset: patch.start, length: patch.length, signal }))
    } else if (tailStart >= size) return file.close(patch)
    else await file.write(patch)
    await copy(tailStart, size)
    return file.close()
  }

  return assembleFile(writer, fill, { profile, ...metadata, signal })
}
