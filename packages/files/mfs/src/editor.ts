import { buildDirectory, type DirectoryEntry } from '@hashloom/directory'
import { checkName } from '@hashloom/filenames'
import type { AbortOptions, Profile } from '@hashloom/interface'
import { DAG_PB, decodeFile, decodeNode, type FileLink, type Link, type Metadata, RAW } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { exists, invalid, type Names, notFile, notFound, quote } from './errors.ts'
import { withMetadata } from './file/metadata.ts'
import type { OldFile } from './file/rewrite.ts'
import { type Blocks, Folders, type ProfileOf, type Trail } from './folders.ts'
import { checkDepth, isWithin } from './path.ts'
import { type CidOptions, type CidSettings, moveSettings, type Profiles, withSetting } from './profiles.ts'
import type { CopyOptions, MkdirOptions, RemoveOptions, WriteOptions } from './types.ts'

export interface TreeState {
  readonly root: CID
  readonly settings: CidSettings
}

/** A file that is about to be written. Until `set`, nothing has changed. */
export interface WriteTarget {
  readonly old: OldFile | undefined
  readonly profile: Profile
  set(link: FileLink): Promise<void>
}

/** Edits one tree. Calls must not overlap, and one that fails changes nothing. */
export class Editor {
  readonly blocks: Blocks
  readonly profiles: Profiles
  readonly #folders: Folders
  #settings: CidSettings

  constructor(blocks: Blocks, profiles: Profiles, { root, settings = {} }: Partial<TreeState>) {
    this.blocks = blocks
    this.profiles = profiles
    this.#settings = settings
    this.#folders = new Folders(blocks, (names, parent, cid) => this.#profileAt(names, parent, cid), root)
  }

  async save(options: AbortOptions = {}): Promise<TreeState> {
    return { root: await this.#folders.save(options), settings: this.#settings }
  }

  reset({ root, settings }: TreeState): void {
    this.#folders.replaceRoot(root)
    this.#settings = settings
  }

  /** What is at a path, with the blocks of all that has changed there written. */
  async find(names: Names, options: AbortOptions): Promise<Link> {
    const { last } = await this.#folders.trail(names.slice(0, -1), options)
    if (names.length === 0) return this.#folders.link(last, options)
    const link = await this.#folders.child(last, names.at(-1)!, options)
    if (link === undefined) throw notFound(names)
    return link
  }

  async mkdir(names: Names, options: Omit<MkdirOptions, 'mtime'> & Metadata): Promise<void> {
    const { parents, mode, mtime } = options
    const parent = await this.#parent(names, options)
    const taken = names.length === 0 ? 'directory' : await this.#typeOf(parent, names.at(-1)!, options)
    if (taken === 'directory' && parents) return
    if (taken !== undefined) throw exists(names)
    const trail = await this.#folders.trail(names, options, this.#maker(options))
    trail.last.directory.setMetadata({ mode, mtime })
    this.#folders.changed(trail)
    this.#settle(trail)
  }

  async target(
    names: Names,
    options: Pick<WriteOptions, 'create' | 'parents' | 'rawLeaves' | 'signal'> & CidOptions,
  ): Promise<WriteTarget> {
    const name = names.at(-1)
    if (name === undefined) throw notFile(names, 'directory')
    const trail = await this.#parent(names, options)
    if (trail.last.open.has(name)) throw notFile(names, 'directory')
    const link = await trail.last.directory.get(name, options)
    if (link === undefined && !options.create) throw notFound(names)
    checkName(name)
    return {
      old: link && (await this.#file(link.cid, names, options)),
      profile: this.profiles.with(this.#profileAt(names, trail.last.profile, link?.cid), options),
      set: async (file) => {
        await this.#folders.put(trail, name, file, options)
        this.#settle(trail)
      },
    }
  }

  /** `force` replaces a file, and `replace` anything. */
  async link(
    names: Names,
    link: Link,
    options: CopyOptions & { readonly replace?: boolean | undefined },
  ): Promise<void> {
    const name = names.at(-1)
    if (name === undefined) throw exists(names)
    const trail = await this.#parent(names, options)
    if (!options.replace && (await this.#has(trail, name, options))) {
      if (!options.force) throw exists(names)
      if ((await this.#typeOf(trail, name, options)) === 'directory') throw notFile(names, 'directory')
    }
    await this.#folders.put(trail, name, link, options)
    this.#settings = moveSettings(this.#settings, names)
  }

  /** Replaces a file at `to`, and moves into a directory there. */
  async move(from: Names, to: Names, options: AbortOptions): Promise<void> {
    const name = from.at(-1)
    if (name === undefined) throw invalid('the root cannot be moved')
    const link = await this.find(from, options)
    let names = to
    let target = await this.#folders.trail(to.slice(0, -1), options)
    if ((await this.#typeOf(target, to.at(-1)!, options)) === 'directory') {
      names = checkDepth([...to, name])
      target = await this.#folders.trail(to, options)
      if (!isWithin(to, from) && (await this.#has(target, name, options))) throw exists(names)
    }
    if (isWithin(names, from)) {
      if (names.length === from.length) return
      throw invalid(`${quote(from)} cannot be moved into itself`)
    }
    const source = await this.#folders.trail(from.slice(0, -1), options)
    // Either step may fail for want of a block, so both are made on copies.
    const left = source.last.directory.clone()
    const entered = source.last === target.last ? left : target.last.directory.clone()
    await left.remove(name, options)
    await entered.set(names.at(-1)!, link, options)
    source.last.directory = left
    source.last.open.delete(name)
    target.last.directory = entered
    this.#folders.changed(source)
    this.#folders.changed(target)
    this.#settings = moveSettings(this.#settings, from, names)
  }

  async remove(names: Names, options: RemoveOptions): Promise<void> {
    const { recursive, force } = options
    const name = names.at(-1)
    if (name === undefined) throw invalid('cannot delete root')
    // A parent that is missing is made only in this trail, which then holds nothing to remove.
    const trail = await this.#parent(names, { parents: force, signal: options.signal })
    if (!(await this.#has(trail, name, options))) {
      if (force) return
      throw notFound(names)
    }
    if (!recursive && !force && (await this.#typeOf(trail, name, options)) === 'directory') {
      throw invalid(`${quote(names)} is a directory; remove it with the recursive option`)
    }
    await this.#folders.put(trail, name, undefined, options)
    this.#settings = moveSettings(this.#settings, names)
  }

  /** Sets the fields that `changes` has keys for. */
  async setMetadata(names: Names, changes: Metadata, options: AbortOptions): Promise<void> {
    const name = names.at(-1)
    const parent = await this.#parent(names, { signal: options.signal })
    const type = name === undefined ? 'directory' : await this.#typeOf(parent, name, options)
    if (type === undefined) throw notFound(names)
    if (type === 'directory') {
      const trail = await this.#folders.trail(names, options)
      trail.last.directory.setMetadata({ ...trail.last.directory.metadata, ...changes })
      return this.#folders.changed(trail)
    }
    if (type === 'symlink' && 'mode' in changes) throw invalid(`${quote(names)} is a symlink, which has no mode`)
    const { cid } = await this.find(names, options)
    const bytes = await this.blocks.get(cid, options)
    const { mode, mtime } = { ...decodeNode(cid, bytes), ...changes }
    const profile = this.#profileAt(names, parent.last.profile, cid)
    const link = await withMetadata({ cid, bytes }, { mode, mtime }, profile, this.blocks, options)
    await this.#folders.put(parent, name!, link, options)
  }

  async chcid(names: Names, options: CidOptions & AbortOptions): Promise<void> {
    const { last } = await this.#folders.trail(names, options)
    if (options.cidVersion === undefined && options.hash === undefined) return
    const profile = this.profiles.with(last.profile, { cidVersion: options.cidVersion, hash: options.hash })
    await this.#folders.link(last, options)
    const entries: DirectoryEntry[] = []
    for await (const entry of last.directory.entries(options)) entries.push(entry)
    const link = await buildDirectory(this.blocks, entries, profile, {
      ...last.directory.metadata,
      signal: options.signal,
    })
    if (names.length === 0) this.#folders.replaceRoot(link.cid)
    else await this.#folders.put(await this.#folders.trail(names.slice(0, -1), options), names.at(-1)!, link, options)
    this.#settings = withSetting(this.#settings, names, profile)
  }

  #profileAt(names: Names, parent?: Profile, cid?: CID): Profile {
    return this.profiles.at(this.#settings, names, parent, cid)
  }

  /** Gives the profile of each directory that a call with these options makes. */
  #maker({ cidVersion, hash }: CidOptions): ProfileOf {
    return (names, parent) => this.profiles.with(this.#profileAt(names, parent), { cidVersion, hash })
  }

  #parent(names: Names, options: Pick<MkdirOptions, 'parents' | 'signal'> & CidOptions): Promise<Trail> {
    const make = options.parents ? this.#maker(options) : undefined
    return this.#folders.trail(names.slice(0, -1), options, make)
  }

  /** Directories that a call made under its own CID options keep them. */
  #settle({ names, folders, made }: Trail): void {
    if (made === 0) return
    const first = names.slice(0, names.length - made + 1)
    const { profile } = folders[first.length]!
    if (profile === this.#profileAt(first, folders[first.length - 1]!.profile)) return
    this.#settings = withSetting(this.#settings, first, profile)
  }

  async #has({ last }: Trail, name: string, options: AbortOptions): Promise<boolean> {
    return last.open.has(name) || (await last.directory.get(name, options)) !== undefined
  }

  async #typeOf({ last }: Trail, name: string, options: AbortOptions): Promise<string | undefined> {
    if (last.open.has(name)) return 'directory'
    const link = await last.directory.get(name, options)
    if (link === undefined) return undefined
    return typeOf(link.cid, link.cid.code === DAG_PB ? await this.blocks.get(link.cid, options) : undefined)
  }

  async #file(cid: CID, names: Names, options: AbortOptions): Promise<OldFile> {
    const bytes = await this.blocks.get(cid, options)
    const type = typeOf(cid, bytes)
    if (type !== 'file') throw notFile(names, type)
    return { cid, root: decodeFile(cid, bytes) }
  }
}

function typeOf(cid: CID, bytes: Uint8Array | undefined): string {
  if (cid.code !== DAG_PB) return cid.code === RAW ? 'file' : 'block of another codec'
  const { type } = decodeNode(cid, bytes!)
  return type === 'raw' ? 'file' : type === 'shard' ? 'directory' : type
}
