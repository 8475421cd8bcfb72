import { createDirectory, type Directory, openDirectory } from '@hashloom/directory'
import { checkName } from '@hashloom/filenames'
import { type AbortOptions, type BlockReader, type BlockWriter, hasCode, type Profile } from '@hashloom/interface'
import { DAG_PB, type Link } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { type Names, notDirectory, notFound } from './errors.ts'

export type Blocks = BlockReader & BlockWriter

/** A directory in memory. */
export interface Folder {
  directory: Directory
  /** What it is written with, and what a new entry in it inherits. */
  readonly profile: Profile
  /** Children that are in memory too. They count, whatever `directory` holds under their names. */
  readonly open: Map<string, Folder>
  /** Undefined from a change in or below it until the next save. */
  link: Link | undefined
}

/** The folders from the root down to the one at `names`. The last `made` of them are new, and not yet in the tree. */
export interface Trail {
  readonly names: Names
  readonly folders: readonly Folder[]
  readonly last: Folder
  readonly made: number
}

/** The profile of the directory at `names`. The root has no `parent`, and a new directory no `cid`. */
export type ProfileOf = (names: Names, parent?: Profile, cid?: CID) => Profile

/** With more in memory after a save, all are dropped. */
const MAX_OPEN = 256

/** The directories of one tree that are being edited. Nothing is encoded until `save`, so a batch of edits shares it. */
export class Folders {
  readonly #blocks: Blocks
  readonly #profileAt: ProfileOf
  /** Folders that have been written, and whose parents do not link to that yet. */
  readonly #unlinked = new WeakSet<Folder>()
  #root: Folder | CID | undefined
  #opened = 0

  constructor(blocks: Blocks, profileAt: ProfileOf, root: CID | undefined) {
    this.#blocks = blocks
    this.#profileAt = profileAt
    this.#root = root
  }

  replaceRoot(root: CID): void {
    this.#root = root
  }

  /** With `make`, a directory that is missing is made under that profile, but enters the tree only with `changed`. */
  async trail(names: Names, options: AbortOptions, make?: ProfileOf): Promise<Trail> {
    if (this.#root === undefined) this.#root = this.#create(this.#profileAt([]))
    else if (!('open' in this.#root)) this.#root = await this.#open(this.#root, [], undefined, options)
    const folders = [this.#root]
    let made = 0
    for (const [index, name] of names.entries()) {
      const parent = folders[index]!
      let child = parent.open.get(name)
      if (child === undefined) {
        const here = names.slice(0, index + 1)
        const link = await parent.directory.get(name, options)
        if (link !== undefined) {
          child = { ...(await this.#open(link.cid, here, parent.profile, options)), link }
          parent.open.set(name, child)
        } else {
          if (make === undefined) throw notFound(here)
          checkName(name)
          child = this.#create(make(here, parent.profile))
          made++
        }
      }
      folders.push(child)
    }
    return { names, folders, last: folders.at(-1)!, made }
  }

  /** Call it once the last folder of `trail` has changed. It cannot fail, so an edit that ends with it is atomic. */
  changed({ names, folders }: Trail): void {
    for (const [index, folder] of folders.entries()) {
      folder.link = undefined
      if (index > 0) folders[index - 1]!.open.set(names[index - 1]!, folder)
    }
  }

  /** The link to a child as it is now. */
  async child({ open, directory }: Folder, name: string, options: AbortOptions): Promise<Link | undefined> {
    const folder = open.get(name)
    return folder === undefined ? directory.get(name, options) : this.link(folder, options)
  }

  /** Sets an entry of the last folder, or with no link removes it. */
  async put(trail: Trail, name: string, link: Link | undefined, options: AbortOptions): Promise<void> {
    const { directory, open } = trail.last
    await (link === undefined ? directory.remove(name, options) : directory.set(name, link, options))
    open.delete(name)
    this.changed(trail)
  }

  /** Writes what has changed in and below `folder`. */
  async link(folder: Folder, options: AbortOptions): Promise<Link> {
    if (folder.link !== undefined) return folder.link
    for (const [name, child] of folder.open) {
      if (child.link !== undefined && !this.#unlinked.has(child)) continue
      await folder.directory.set(name, await this.link(child, options), options)
      this.#unlinked.delete(child)
    }
    folder.link = await folder.directory.save(this.#blocks, options)
    this.#unlinked.add(folder)
    return folder.link
  }

  async save(options: AbortOptions): Promise<CID> {
    if (this.#root !== undefined && !('open' in this.#root)) return this.#root
    const { last: root } = await this.trail([], options)
    const { cid } = await this.link(root, options)
    if (this.#opened > MAX_OPEN) {
      root.open.clear()
      this.#opened = 0
    }
    return cid
  }

  #create(profile: Profile): Folder {
    this.#opened++
    return { directory: createDirectory(this.#blocks, profile), profile, open: new Map(), link: undefined }
  }

  async #open(cid: CID, names: Names, parent: Profile | undefined, options: AbortOptions): Promise<Folder> {
    if (cid.code !== DAG_PB) throw notDirectory(names)
    this.#opened++
    try {
      const profile = this.#profileAt(names, parent, cid)
      const directory = await openDirectory(this.#blocks, cid, profile, options)
      return { directory, profile, open: new Map(), link: undefined }
    } catch (error) {
      throw hasCode(error, 'ERR_NOT_DIRECTORY') ? notDirectory(names) : error
    }
  }
}
