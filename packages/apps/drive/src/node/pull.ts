import * as fs from 'node:fs'
import { type AbortOptions, HashloomError, hasCode } from '@hashloom/interface'
import { inParallel } from '@hashloom/interface/internal'
import type { Leaf } from '../operation.ts'
import { isAsSeen, lstat, placeOf, replace } from './disk.ts'
import { eventOf, Folder, type FolderDrive, type FolderOptions, sameContent } from './folder.ts'
import type { Known } from './memory.ts'
import { copyPath, type Difference, isIntactCopy, type Remote, readRemote, remoteChanges } from './plan.ts'

class Pull {
  readonly #drive: FolderDrive
  readonly #folder: Folder
  readonly #signal: AbortSignal | undefined

  constructor(drive: FolderDrive, folder: Folder, signal: AbortSignal | undefined) {
    this.#drive = drive
    this.#folder = folder
    this.#signal = signal
  }

  async run(remote: Remote): Promise<void> {
    const folder = this.#folder
    const changes = remoteChanges(folder, remote)
    // Copies that are no longer wanted go first, since one may be all that keeps a directory from being removed.
    for (const [path, { copyOf, content }] of [...folder.memory.known]) {
      if (copyOf === undefined || remote.get(copyOf)?.some((version) => sameContent(version, content))) continue
      await this.#attempt(path, () => this.#removeCopy(path))
    }
    for (const change of changes)
      if (change.to === undefined) await this.#attempt(change.path, () => this.#remove(change))
    for (const change of changes)
      if (change.to === 'directory') await this.#attempt(change.path, () => this.#makeDirectory(change))
    const files = changes.filter(({ to }) => typeof to === 'object')
    const write = (change: Difference, options: AbortOptions): Promise<void> =>
      this.#attempt(change.path, () => this.#writeFile(change, options))
    await inParallel(files, write, { signal: this.#signal })
    await this.#settleCopies(remote)
  }

  async #attempt(path: string, work: () => Promise<void> | void): Promise<void> {
    this.#signal?.throwIfAborted()
    if (this.#folder.isLeftOut(path)) return
    try {
      await work()
    } catch (error) {
      this.#folder.checkPresent()
      this.#folder.fail('pull', path, error)
    }
    await this.#folder.memory.save(256)
  }

  #record(path: string, known: Known | undefined): void {
    this.#folder.memory.set(path, known)
    if (known === undefined) this.#folder.local.delete(path)
    else this.#folder.local.set(path, known)
  }

  /** Removes what the scan saw at `path`, unless it has changed since, or is a directory that holds something. */
  #unlink(path: string): boolean {
    const seen = this.#folder.local.get(path)
    const place = placeOf(this.#folder.root, path, false)
    if (seen === undefined || place === undefined) return true
    if (seen.content !== 'directory' && !isAsSeen(place, seen.stamp)) return false
    try {
      if (seen.content === 'directory') fs.rmdirSync(place)
      else fs.unlinkSync(place)
    } catch (error) {
      if (hasCode(error, 'ENOTEMPTY') || hasCode(error, 'EEXIST')) return false
      throw error
    }
    this.#record(path, undefined)
    return true
  }

  /** What has changed here stays, and the next push writes it again: an edit beats a delete. */
  #remove({ path, from }: Difference): void {
    const here = this.#folder.local.get(path)?.content
    if (sameContent(here, from) && this.#unlink(path)) this.#folder.report(eventOf('pull', path, from, undefined))
    else this.#folder.memory.set(path, undefined)
  }

  #makeDirectory({ path, from }: Difference): void {
    const folder = this.#folder
    const here = folder.local.get(path)?.content
    if (here !== 'directory') {
      const free = (here === undefined || sameContent(here, from)) && this.#unlink(path)
      const place = free ? placeOf(folder.root, path, true) : undefined
      if (place === undefined || lstat(place)?.isDirectory() === false) {
        throw new HashloomError(
          'ERR_EXISTS',
          `the directory ${JSON.stringify(path)} cannot be made, since a file that was not pushed is in its way`,
        )
      }
      if (lstat(place) === undefined) fs.mkdirSync(place)
      folder.report(eventOf('pull', path, from, 'directory'))
    }
    this.#record(path, { content: 'directory', stamp: '' })
  }

  /** If the file cannot take its place, `settleCopies` puts it beside what is there. */
  async #writeFile({ path, from, to }: Difference, options: AbortOptions): Promise<void> {
    const { local } = this.#folder
    const here = local.get(path)
    if (here !== undefined && sameContent(here.content, to))
      return this.#record(path, { content: here.content, stamp: here.stamp })
    if (here !== undefined && !(sameContent(here.content, from) && (from !== 'directory' || this.#unlink(path)))) return
    const stamp = await this.#put(path, to as Leaf, local.get(path)?.stamp, options)
    if (stamp === undefined) return
    this.#record(path, { content: to!, stamp })
    this.#folder.report(eventOf('pull', path, here?.content, to))
  }

  #put(path: string, content: Leaf, over: string | undefined, options: AbortOptions): Promise<string | undefined> {
    return replace(this.#folder.root, path, {
      content,
      over,
      bytes: () => this.#drive.read(content, options),
    })
  }

  #removeCopy(path: string): void {
    if (isIntactCopy(this.#folder, path) && this.#unlink(path))
      this.#folder.report({ direction: 'pull', kind: 'removed', path })
    else this.#folder.memory.set(path, undefined)
  }

  /** Every version that the user has not had at its own path lies beside it. */
  async #settleCopies(remote: Remote): Promise<void> {
    const folder = this.#folder
    const { known } = folder.memory
    const copied = new Set([...known.values()].map(({ copyOf }) => copyOf))
    for (const [path, versions] of remote) {
      for (const content of versions) {
        if (content === 'directory' || folder.isLeftOut(path)) continue
        const had =
          sameContent(content, known.get(path)?.content) || sameContent(content, folder.local.get(path)?.content)
        if (had && !copied.has(path)) continue
        const copy = copyPath(path, content)
        if (had) {
          if (known.get(copy)?.copyOf === path) await this.#attempt(copy, () => this.#removeCopy(copy))
        } else if (!known.has(copy) && !remote.has(copy))
          await this.#attempt(copy, () => this.#writeCopy(path, copy, content))
      }
    }
  }

  async #writeCopy(path: string, copy: string, content: Leaf): Promise<void> {
    const here = this.#folder.local.get(copy)
    const stamp = sameContent(here?.content, content)
      ? here!.stamp
      : await this.#put(copy, content, undefined, { signal: this.#signal })
    if (stamp === undefined)
      throw new HashloomError(
        'ERR_EXISTS',
        `a version of ${JSON.stringify(path)} cannot be written, since something else is in its way`,
      )
    this.#record(copy, { content, stamp, copyOf: path })
    // At once, since a copy that is not known to be one would be pushed as a new file.
    await this.#folder.memory.save()
    this.#folder.report({ direction: 'pull', kind: 'conflict', path, copy })
  }
}

/** Resolves to the folder as the pull leaves it. */
export async function pull(drive: FolderDrive, path: string, options: FolderOptions): Promise<Folder> {
  const { signal } = options
  const folder = new Folder(drive, path, options)
  await folder.scan('pull', { create: true })
  try {
    await new Pull(drive, folder, signal).run(await readRemote(drive, folder, { signal }))
  } finally {
    await folder.restamp()
  }
  return folder
}

/** Brings the folder up to the drive, and makes it if it is new. No change that was not pushed is overwritten. */
export async function pullFolder(drive: FolderDrive, path: string, options: FolderOptions): Promise<void> {
  await pull(drive, path, options)
}
