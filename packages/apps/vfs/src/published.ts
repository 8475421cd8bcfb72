import { hasCode } from '@hashloom/interface'
import type { FileEntry, HashloomNode } from '@hashloom/node'
import type { Item } from './types.ts'
import { directory, nameOf, type Volume } from './volume.ts'

/** Undefined for what is not UnixFS. */
export function itemOf({ name, type, cid, size, tsize, target, mode, mtime }: FileEntry): Item | undefined {
  if (type === 'unknown') return undefined
  return {
    name,
    type,
    mode,
    mtime: mtime && mtime.secs * 1000 + Math.floor((mtime.nsecs ?? 0) / 1e6),
    leaf: type === 'directory' ? undefined : { cid, size, tsize, ...(target !== undefined && { target }) },
  }
}

export async function* itemsOf(entries: AsyncIterable<FileEntry>): AsyncGenerator<Item, void> {
  for await (const entry of entries) {
    const item = itemOf(entry)
    if (item !== undefined) yield item
  }
}

export function ifAbsent(error: unknown): undefined {
  if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_NOT_DIRECTORY')) throw error
}

/** `/ipfs` or `/ipns`. */
export function publishedVolume(node: HashloomNode, namespace: string): Volume {
  return {
    async stat(path, options) {
      if (path === '/') return directory('')
      // Programs look for names such as `.git` everywhere, and those are no CIDs.
      const entry = await node
        .stat(namespace + path, options)
        .catch((error) => (hasCode(error, 'ERR_INVALID') ? undefined : ifAbsent(error)))
      return entry && itemOf({ ...entry, name: nameOf(path) })
    },
    async *list(path, options) {
      if (path !== '/') yield* itemsOf(node.ls(namespace + path, options))
    },
    read: (item, options) => node.cat(item.leaf!.cid, options),
  }
}
