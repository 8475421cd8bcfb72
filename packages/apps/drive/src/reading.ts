import { readAttachment } from '@hashloom/encrypted-file/attachment'
import { cat } from '@hashloom/exporter'
import { type AbortOptions, HashloomError, type StoreContext, type WatchedChange } from '@hashloom/interface'
import { describe, typed } from './describe.ts'
import { CONFLICTS } from './indexing.ts'
import { descendants, exists, inConflict, isDirectory, leavesOf, type PathNode, storedNodes } from './nodes.ts'
import { type Change, changesOf, keyOf, type Leaf, type Metadata, metadataOf } from './operation.ts'
import { isWithin, nameOf, notFound, parsePath, quote } from './paths.ts'
import type { Storage } from './storage.ts'
import type { Tree } from './tree.ts'
import type { DriveApi, DriveEntry, DriveVersion, PathVersions } from './types.ts'

type Reading = Pick<DriveApi, 'read' | 'ls' | 'stat' | 'root' | 'conflicts' | 'versions' | 'history' | 'watch'>

function markOf({ versions }: PathNode): Metadata {
  return metadataOf(versions.find(({ leaf }) => leaf === undefined) ?? {})
}

function versionsOf(path: string, node: PathNode): PathVersions {
  const leaves = leavesOf(node).map(
    (each): DriveVersion => ({ ...typed(each.leaf), hash: each.hash, author: each.author, ...metadataOf(each) }),
  )
  return {
    path: `/${path}`,
    versions: isDirectory(node) ? [{ type: 'directory', ...markOf(node) }, ...leaves] : leaves,
  }
}

async function* changesWithin(entries: AsyncIterable<WatchedChange>, within: string): ReturnType<DriveApi['watch']> {
  for await (const { operation, hash, author, counts } of entries) {
    for (const change of changesOf(operation))
      if (isWithin(change.path, within)) yield { ...describe(change, hash, author), counts }
  }
}

export function reading(context: StoreContext, tree: Tree, storage: () => Promise<Storage>): Reading {
  const nodes = storedNodes(context)

  async function find(input: string, options?: AbortOptions): Promise<[string, PathNode]> {
    const path = parsePath(input)
    const node = await nodes.get(path, options)
    if (!exists(node)) throw notFound(path)
    return [path, node]
  }

  /** Undefined for a directory that has gone since `node` was read. */
  async function entryOf(path: string, node: PathNode, options?: AbortOptions): Promise<DriveEntry | undefined> {
    const place = { path: `/${path}`, name: nameOf(path), conflict: inConflict(node) }
    if (!isDirectory(node)) return { ...place, ...typed(leavesOf(node)[0]!.leaf), ...metadataOf(leavesOf(node)[0]!) }
    const link = await tree.link(path, options)
    return link && { ...place, type: 'directory', cid: link.cid, size: 0, tsize: link.tsize, ...markOf(node) }
  }

  async function fileAt(input: string, options?: AbortOptions): Promise<Leaf> {
    const [path, node] = await find(input, options)
    const leaf = isDirectory(node) ? undefined : leavesOf(node)[0]!.leaf
    if (leaf === undefined || leaf.target !== undefined) {
      throw new HashloomError('ERR_NOT_FILE', `${quote(path)} is a ${leaf ? 'symlink' : 'directory'}, not a file`)
    }
    // Two who wrote the same content apart have encrypted it apart, and the one that is here need not be fetched.
    const twins = leaf.encrypted
      ? node.versions.flatMap((each) => (each.leaf?.cid.equals(leaf.cid) ? each.leaf : []))
      : []
    const { files } = await storage()
    for (const twin of twins.length > 1 ? twins : []) if (await files?.holds(twin, false, { ...options })) return twin
    return leaf
  }

  return {
    async *read(file, options) {
      const version = typeof file === 'string' ? await fileAt(file, options) : file
      const cid = version?.cid
      if (cid === undefined) throw new HashloomError('ERR_NOT_FILE', 'expected a path, or a version that is a file')
      const { openReader, files } = await storage()
      const encrypted = files && (version.encrypted ?? (await files.find(openReader, cid, { ...options })))
      if (files && !encrypted)
        throw new HashloomError('ERR_NOT_FOUND', `${context.address} has no content with the CID ${cid}`)
      const blocks = openReader(encrypted?.cid ?? cid)
      try {
        yield* encrypted ? readAttachment(blocks, encrypted, options) : cat(blocks, cid, options)
      } finally {
        blocks.close()
      }
    },

    async *ls(input = '/', { recursive, signal } = {}) {
      const found = await find(input, { signal })
      const [top, node] = found
      const listed = !isDirectory(node)
        ? [found]
        : recursive
          ? descendants(nodes, top, { signal })
          : nodes.children(top, { signal })
      for await (const [path, each] of listed) {
        const entry = await entryOf(path, each, { signal })
        if (entry !== undefined) yield entry
      }
    },

    async stat(input, options) {
      const [path, node] = await find(input, options)
      return (await entryOf(path, node, options)) ?? Promise.reject(notFound(path))
    },

    root: async (options) => (await tree.link('', options))!.cid,

    async conflicts(options) {
      const found: PathVersions[] = []
      for await (const { key } of context.table(CONFLICTS).range({}, options))
        found.push(versionsOf(key, await nodes.get(key, options)))
      return found.filter(({ versions }) => versions.length > 1)
    },

    async *versions(options) {
      if (options?.path !== undefined) {
        const path = parsePath(options.path)
        const node = await nodes.get(path, options)
        if (exists(node)) yield versionsOf(path, node)
        return
      }
      for await (const [path, node] of descendants(nodes, '', options)) yield versionsOf(path, node)
    },

    async *history(input, options) {
      const [path, directory] = [parsePath(input), options?.directory || undefined]
      let isCut = false
      const entries = options?.recursive
        ? context.entries({ reverse: true }, options)
        : context.versions(keyOf({ path, directory }), options)
      const isWanted = (change: Change): boolean =>
        options?.recursive ? isWithin(change.path, path) : change.path === path && change.directory === directory
      for await (const { hash, operation, sealed } of entries) {
        const { author } = (await context.log.get(hash, options))!
        const own = changesOf(operation).filter(isWanted)
        for (const change of own.reverse()) yield describe(change, hash, author)
        isCut ||= sealed === true
      }
      if (!isCut) return
      const problem = `any earlier history of ${quote(path)} is gone, since ${context.address} has been compacted`
      throw new HashloomError('ERR_COMPACTED', problem)
    },

    watch(input = '/', options) {
      const within = parsePath(input)
      return changesWithin(context.changes(options), within)
    },
  }
}
