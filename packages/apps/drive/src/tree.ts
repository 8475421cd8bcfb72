import { buildDirectory, type Directory, type DirectoryEntry, openDirectory } from '@hashloom/directory'
import {
  type AbortOptions,
  type BlockWriter,
  hasCode,
  type Profile,
  type Repository,
  type StoreContext,
  type StoreReader,
  type Table,
} from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { isScope } from '@hashloom/scopes'
import { createPacer } from '@hashloom/tasks'
import type { Link } from '@hashloom/unixfs'
import QuickLRU from 'quick-lru'
import { STALE } from './indexing.ts'
import { isDirectory, leavesOf, type PathNode, storedNodes } from './nodes.ts'
import { PackedLeaf } from './packed-leaf.ts'
import { nameOf, parentOf } from './paths.ts'
import { NOWHERE } from './private.ts'

/** The link of each directory, as of the last time that the tree was brought up to date. */
const LINKS = 'links'
/** This many directories, or up to twice as many, stay open. A sharded one reads thousands of entries at its first edit. */
const OPEN_DIRECTORIES = 8

type Links = Pick<Table<Link>, 'get' | 'set' | 'delete'>

function memoryLinks(below?: Pick<Links, 'get'>): Links {
  const links = new Map<string, Link | undefined>()
  return {
    get: async (path) => (links.has(path) ? links.get(path) : below?.get(path)),
    set: async (path, link) => void links.set(path, link),
    delete: async (path) => void links.set(path, undefined),
  }
}

/** The UnixFS tree of a drive. It is brought up to date when asked for, by rewriting only the directories that changed. */
export class Tree {
  readonly #context: StoreContext
  readonly #repository: Repository
  readonly #profile: Profile
  readonly #open = new QuickLRU<string, Directory>({ maxSize: OPEN_DIRECTORIES })
  #pastLinks: Links | undefined
  #isPrivate: boolean | undefined

  constructor(context: StoreContext, repository: Repository, profile: Profile) {
    this.#context = context
    this.#repository = repository
    this.#profile = profile
  }

  /** Undefined if there is no such directory. */
  async link(directory: string, options: AbortOptions = {}): Promise<Link | undefined> {
    const context = this.#context
    // The directories of a private drive hold its names in the clear, so they are hashed and never stored.
    this.#isPrivate ??= await isScope(this.#repository.datastore, context.address)
    const stores = !this.#isPrivate
    if (context.past) {
      const top = await this.#pastLinks?.get('')
      if (top === undefined || (stores && !(await this.#repository.blocks.has(top.cid)))) {
        const links = memoryLinks()
        await withLease(this.#repository, (lease) => this.#refresh(context, links, stores ? lease : NOWHERE, options))
        this.#pastLinks = links
      }
      return this.#pastLinks!.get(directory)
    }
    const cached = (await this.#isStale(options)) ? undefined : await context.table<Link>(LINKS).get(directory, options)
    if (cached !== undefined) return cached
    return withLease(this.#repository, (lease) =>
      context.update(async (state) => {
        const links = state.table<Link>(LINKS)
        for (const path of await this.#refresh(state, links, stores ? lease : NOWHERE, options))
          await state.table(STALE).delete(path)
        if (stores) state.keep('tree', [(await links.get(''))!.cid])
        return links.get(directory)
      }, options),
    )
  }

  /** Whether each directory, once brought up to date, would have the link that its entries give. It stores nothing. */
  async verify(options: AbortOptions = {}): Promise<boolean> {
    const nodes = storedNodes(this.#context)
    const links = memoryLinks(this.#context.table<Link>(LINKS))
    await this.#refresh(this.#context, links, NOWHERE, options)
    for (const pending = ['']; pending.length > 0; ) {
      const directory = pending.pop()!
      const entries: DirectoryEntry[] = []
      for await (const [path, node] of nodes.children(directory, options)) {
        const to = isDirectory(node) ? await links.get(path) : leavesOf(node)[0]?.leaf
        if (to === undefined) return false
        if (isDirectory(node)) pending.push(path)
        entries.push({ name: nameOf(path), cid: to.cid, tsize: to.tsize })
      }
      const [built, stored] = [
        await buildDirectory(NOWHERE, entries, this.#profile, options),
        await links.get(directory),
      ]
      if (!built.cid.equals(stored?.cid) || built.tsize !== stored?.tsize) return false
    }
    return true
  }

  async #isStale(options: AbortOptions): Promise<boolean> {
    for await (const _ of this.#context.table(STALE).range({ limit: 1 }, options)) return true
    return false
  }

  /** Resolves to the paths that were stale. */
  async #refresh(state: StoreReader, links: Links, blocks: BlockWriter, options: AbortOptions): Promise<string[]> {
    const nodes = storedNodes(state)
    const pace = createPacer()
    const stale: string[] = []
    const changed = new Map<string, Set<string>>([['', new Set()]])
    for await (const { key } of state.table(STALE).range({}, options)) {
      await pace()
      stale.push(key)
      for (let path = key; path !== '' && !changed.get(parentOf(path))?.has(path); path = parentOf(path)) {
        changed.set(parentOf(path), (changed.get(parentOf(path)) ?? new Set<string>()).add(path))
      }
    }

    const linkOf = async (path: string, node: PathNode): Promise<Link | undefined> => {
      await pace()
      if (!isDirectory(node)) {
        if ((await links.get(path)) !== undefined) await links.delete(path)
        const [winner] = leavesOf(node)
        return winner && new PackedLeaf(winner.leaf)
      }
      // A directory that has no link and no changed child is new and empty.
      return (await links.get(path)) ?? rewrite(path, [])
    }

    const rewrite = async (directory: string, children: Iterable<string>): Promise<Link | undefined> => {
      const edits = new Map<string, Link | undefined>()
      for (const path of children) edits.set(nameOf(path), await linkOf(path, await nodes.get(path)))
      if (!isDirectory(await nodes.get(directory))) return undefined
      const old = await links.get(directory)
      let link = old && (await this.#edit(old, edits, blocks, options))
      if (link === undefined) {
        // With no old link, every child is among the edits. With one that cannot be read, the others are in the table.
        if (old)
          for await (const [path, node] of nodes.children(directory)) edits.set(nameOf(path), await linkOf(path, node))
        const names = [...edits.keys()].filter((name) => edits.get(name))
        const at = (index: number): DirectoryEntry => {
          const { cid, tsize } = edits.get(names[index]!)!
          return { name: names[index]!, cid, tsize }
        }
        link = await buildDirectory(blocks, { length: names.length, at }, this.#profile, options)
      }
      await links.set(directory, { cid: link.cid, tsize: link.tsize })
      return link
    }

    // A path is longer than its parent's, so this goes from the bottom up.
    for (const [directory, children] of [...changed].sort(([a], [b]) => b.length - a.length))
      await rewrite(directory, children)
    return stale
  }

  /** Undefined if the directory's blocks are gone or damaged. */
  async #edit(
    old: Link,
    edits: ReadonlyMap<string, Link | undefined>,
    blocks: BlockWriter,
    options: AbortOptions,
  ): Promise<Link | undefined> {
    try {
      const directory =
        this.#open.get(String(old.cid)) ??
        (await openDirectory(this.#repository.blocks, old.cid, this.#profile, options))
      this.#open.delete(String(old.cid))
      for (const [name, link] of edits)
        await (link ? directory.set(name, link, options) : directory.remove(name, options))
      const link = await directory.save(blocks, options)
      this.#open.set(String(link.cid), directory)
      return link
    } catch (error) {
      if (hasCode(error, 'ERR_NOT_FOUND') || hasCode(error, 'ERR_CORRUPT')) return undefined
      throw error
    }
  }
}
