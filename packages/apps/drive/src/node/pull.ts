import * as fs from 'node:fs'
import { join } from 'node:path'
import { type AbortOptions, HashloomError, hasCode } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { inParallel } from '@hashloom/tasks'
import { type Leaf, leafOf } from '../operation.ts'
import { parentOf } from '../paths.ts'
import { checkNotAltered } from './aliases.ts'
import { type Comparison, compare, versionWith } from './behind.ts'
import { isAsSeen, lstat, type Permissions, permissionsOf, placeOf, setPermissions, withDirectory } from './disk.ts'
import { Folder } from './folder.ts'
import { type Known, sameContent } from './memory.ts'
import { applyInPlace, observed, parseMetadata } from './metadata.ts'
import { movedPermissions } from './moves.ts'
import { baseOf, copyPath, type Difference, eventOf, isIntactCopy, remoteChanges, remoteMetadata } from './plan.ts'
import { type Downloads, Supply } from './supply.ts'
import { type Replacement, replace } from './temporary.ts'
import type { FolderDrive, FolderOptions } from './types.ts'

/** Changes of the memory to one commit. */
const SAVE_EVERY = 1024
/** Small files go first, and many at a time, since each waits for a round trip and a flush. */
const SMALL = { size: 256 * 1024, atOnce: 64 }

class Pull {
  readonly #folder: Folder
  readonly #comparison: Comparison
  readonly #supply: Supply
  readonly #signal: AbortSignal | undefined
  /** Directories whose names have changed since the memory was saved. */
  readonly #unflushed = new Set<string>()

  constructor(folder: Folder, comparison: Comparison, downloads: Downloads | undefined) {
    this.#folder = folder
    this.#supply = new Supply(folder, downloads)
    this.#comparison = comparison
    this.#signal = folder.options.signal
  }

  async run(): Promise<void> {
    const folder = this.#folder
    const { remote, ahead, revokedCopies } = this.#comparison
    const changes = remoteChanges(folder, this.#comparison)
    await this.#announce(changes)
    // Copies that are no longer wanted go first, since one may be all that keeps a directory from being removed.
    for (const [path, { copyOf, content }] of [...folder.memory.known]) {
      if (copyOf === undefined || ahead.has(path) || revokedCopies.has(path) || versionWith(remote, copyOf, content))
        continue
      await this.#attempt(path, () => this.#removeCopy(path))
    }
    for (const change of changes)
      if (change.to === undefined) await this.#attempt(change.path, () => this.#remove(change))
    for (const change of changes)
      if (change.to === 'directory') await this.#attempt(change.path, () => this.#makeDirectory(change))
    const files = changes.filter(({ to }) => typeof to === 'object')
    let done = 0
    const write = async (change: Difference, options: AbortOptions): Promise<void> => {
      await this.#attempt(change.path, () => this.#writeFile(change, options))
      folder.options.onProgress?.({ direction: 'pull', done: ++done, total: files.length })
    }
    const isSmall = ({ to }: Difference): boolean => (to as Leaf).size <= SMALL.size
    await inParallel(files.filter(isSmall), write, { signal: this.#signal, atOnce: SMALL.atOnce })
    await inParallel(
      files.filter((each) => !isSmall(each)),
      write,
      { signal: this.#signal },
    )
    this.#signal?.throwIfAborted()
    await this.#settleCopies()
    for (const path of remoteMetadata(folder, this.#comparison))
      await this.#attempt(path, async () => this.#setMetadata(path))
  }

  /** The stamp stays the old one, so the next scan reads the file again, and misses no write of this very moment. */
  #setMetadata(path: string): void {
    const { memory, local, root, shown } = this.#folder
    const { metadata, content } = this.#comparison.remote.get(path)![0]!
    const place = placeOf(root, path, false)
    const differs = shown.get(path) !== metadata
    if (place === undefined || (differs && !applyInPlace(place, local.get(path)!.stamp, metadata!))) return
    memory.set(path, { ...memory.known.get(path)!, metadata, shown: observed(lstat(place)) })
    if (differs && shown.has(path)) this.#folder.report(eventOf('pull', { path, from: content, to: content }))
  }

  #checkName(path: string): void {
    const folder = this.#folder
    folder.checkName(path, (other) => this.#comparison.remote.has(other) || folder.local.has(other))
  }

  /** Flushes first: a file that is remembered, and that a power cut took away, would be pushed as a removal. */
  async save(): Promise<void> {
    for (const directory of this.#unflushed) {
      try {
        withDirectory(join(this.#folder.root, directory), fs.fsyncSync)
      } catch {
        // It has been removed, or the file system does not flush directories.
      }
    }
    this.#unflushed.clear()
    await this.#folder.memory.save()
  }

  /** Saves what is about to be done, so that whatever runs after a kill can tell it from the user's changes. */
  async #announce(changes: readonly Difference[]): Promise<void> {
    const { memory } = this.#folder
    const moved = movedPermissions(this.#folder, changes)
    const stale = new Set(memory.incoming.keys())
    for (const { path, to } of changes) {
      const old = memory.incoming.get(path)
      if (stale.delete(path) && sameContent(old!.content, to) && old!.entry === this.#entryAt(path)) continue
      const kept = typeof old?.content === typeof to ? old?.permissions : undefined
      memory.expect(path, { content: to, entry: this.#entryAt(path), permissions: kept ?? moved.get(path) })
    }
    for (const path of stale) memory.expect(path, undefined)
    await memory.save()
  }

  #shownAt(path: string): string | undefined {
    const { settings, root, shown } = this.#folder
    const now = settings.metadata ? observed(lstat(join(root, path))) : undefined
    if (now !== undefined && shown.has(path)) shown.set(path, now)
    return now
  }

  #entryAt(path: string): string | undefined {
    return this.#comparison.remote.get(path)?.[0]?.entry
  }

  async #attempt(path: string, work: () => Promise<void>): Promise<void> {
    this.#signal?.throwIfAborted()
    if (this.#folder.isLeftOut(path)) return
    try {
      await work()
    } catch (error) {
      this.#folder.checkPresent()
      this.#folder.fail(path, error)
    }
    if (this.#folder.memory.unsaved >= SAVE_EVERY) await this.save()
  }

  #record(path: string, known: Known | undefined): void {
    this.#folder.memory.set(path, known)
    this.#unflushed.add(parentOf(path))
    if (known === undefined) this.#folder.local.delete(path)
    else this.#folder.local.set(path, known)
  }

  /**
   * Makes sure that the repository has the content of a file that is about to go, since an entry only names it. False
   * if the file turns out to have changed.
   */
  async #keepInHistory(path: string): Promise<boolean> {
    const { local } = this.#folder
    const content = local.get(path)?.content
    if (typeof content !== 'object' || content.target !== undefined) return true
    const contents = await this.#folder.contents()
    if (await contents.holds(content, true, { signal: this.#signal })) return true
    await withLease(contents.repository, (lease) => this.#folder.read([path], lease))
    return !this.#folder.isLeftOut(path) && sameContent(local.get(path)?.content, content)
  }

  /** Removes what the scan saw at `path`, unless it has changed since, or is a directory that holds something. */
  async #unlink(path: string): Promise<boolean> {
    if (!(await this.#keepInHistory(path))) return false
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
  async #remove(change: Difference): Promise<void> {
    const { path, from } = change
    const unchanged = sameContent(this.#folder.local.get(path)?.content, from)
    if (unchanged && (await this.#unlink(path))) this.#folder.report(eventOf('pull', change))
    // A directory that still holds something stays remembered, so only a push of what it holds brings it back.
    else if (unchanged && from === 'directory') return
    this.#folder.memory.set(path, undefined)
  }

  async #makeDirectory(change: Difference): Promise<void> {
    const { path, from } = change
    const folder = this.#folder
    const here = folder.local.get(path)?.content
    const permissions = folder.memory.incoming.get(path)?.permissions
    if (here !== 'directory') {
      this.#checkName(path)
      const free = (here === undefined || sameContent(here, from)) && (await this.#makeWay(path))
      const place = free ? placeOf(folder.root, path, true) : undefined
      if (place === undefined || lstat(place)?.isDirectory() === false) {
        throw new HashloomError(
          'ERR_EXISTS',
          `the directory ${JSON.stringify(path)} cannot be made, since a file that was not pushed is in its way`,
        )
      }
      if (lstat(place) === undefined)
        makeDirectory(place, permissions, parseMetadata(this.#comparison.remote.get(path)?.[0]?.metadata).mode)
      folder.report(eventOf('pull', change))
    }
    this.#record(path, { content: 'directory', stamp: '', shown: this.#shownAt(path) })
  }

  /** Removes a file for a directory to take its name, or the reverse. What was announced for the path is still to come. */
  async #makeWay(path: string): Promise<boolean> {
    const { memory } = this.#folder
    const incoming = memory.incoming.get(path)
    const free = await this.#unlink(path)
    if (!memory.incoming.has(path)) memory.expect(path, incoming)
    return free
  }

  /** If the file cannot take its place, `settleCopies` puts it beside what is there. */
  async #writeFile({ path, from, to }: Difference, options: AbortOptions): Promise<void> {
    const { local, memory, root } = this.#folder
    const here = local.get(path)
    const entry = this.#entryAt(path)
    if (here !== undefined && sameContent(here.content, to))
      return this.#record(path, {
        content: here.content,
        stamp: here.stamp,
        entry,
        shown: this.#folder.shown.get(path),
      })
    if (here !== undefined) {
      if (!sameContent(here.content, from)) return
      if (!(await (from === 'directory' ? this.#makeWay(path) : this.#keepInHistory(path)))) return
    }
    const permissions =
      memory.incoming.get(path)?.permissions ?? (local.has(path) ? permissionsOf(join(root, path)) : undefined)
    const { metadata } = this.#comparison.remote.get(path)![0]!
    const stamp = await this.#put(path, to as Leaf, local.get(path)?.stamp, { permissions, metadata }, options)
    if (stamp === undefined) return
    this.#record(path, { content: to!, stamp, entry, metadata, shown: this.#shownAt(path) })
    this.#folder.report(eventOf('pull', { path, from: here?.content, to }))
  }

  /** Resolves to the stamp of the file that now has the content, or to undefined if something else is in its place. */
  async #put(
    path: string,
    content: Leaf,
    over: string | undefined,
    access: Pick<Replacement, 'permissions' | 'metadata'>,
    options: AbortOptions,
  ): Promise<string | undefined> {
    const { root, drive, local } = this.#folder
    this.#checkName(path)
    const write = (abort: AbortOptions): Promise<string | undefined> =>
      replace(root, path, { content, over, ...access, bytes: () => drive.read(leafOf(content), abort) })
    const stamp = await this.#supply.with(content, write, options)
    if (stamp !== undefined) return stamp
    this.#checkName(path)
    // The place has changed since the scan. If another pull wrote the same there, it is no conflict.
    const place = placeOf(root, path, false)
    if (place !== undefined && lstat(place)?.isDirectory() === false) await this.#folder.read([path])
    return sameContent(local.get(path)?.content, content) ? local.get(path)!.stamp : undefined
  }

  async #removeCopy(path: string): Promise<void> {
    if (isIntactCopy(this.#folder, path) && (await this.#unlink(path)))
      this.#folder.report({ direction: 'pull', kind: 'removed', path })
    this.#folder.memory.set(path, undefined)
  }

  /** Every version that the user has not had at its own path lies beside it. */
  async #settleCopies(): Promise<void> {
    const folder = this.#folder
    const { remote } = this.#comparison
    const { known } = folder.memory
    const copied = new Set([...known.values()].map(({ copyOf }) => copyOf))
    for (const [path, versions] of remote) {
      for (const { content, entry } of versions) {
        if (content === 'directory' || folder.isLeftOut(path)) continue
        const had =
          sameContent(content, baseOf(folder, path, this.#comparison)) ||
          sameContent(content, folder.local.get(path)?.content)
        if (had && !copied.has(path)) continue
        const copy = copyPath(path, content)
        if (had) {
          if (known.get(copy)?.copyOf === path) await this.#attempt(copy, () => this.#removeCopy(copy))
        } else if (!known.has(copy) && !remote.has(copy))
          await this.#attempt(copy, () => this.#writeCopy(path, copy, content, entry))
      }
    }
  }

  async #writeCopy(path: string, copy: string, content: Leaf, entry: string | undefined): Promise<void> {
    const { local, memory, root } = this.#folder
    // Saved first, since a copy that is not known to be one would be pushed as a new file.
    memory.expect(copy, { content, entry, copyOf: path })
    await this.save()
    const here = local.get(copy)
    // The copy of a private file is private too.
    const permissions = typeof local.get(path)?.content === 'object' ? permissionsOf(join(root, path)) : undefined
    const stamp = sameContent(here?.content, content)
      ? here!.stamp
      : await this.#put(copy, content, undefined, { permissions }, { signal: this.#signal })
    if (stamp === undefined)
      throw new HashloomError(
        'ERR_EXISTS',
        `a version of ${JSON.stringify(path)} cannot be written, since something else is in its way`,
      )
    this.#record(copy, { content, stamp, entry, copyOf: path })
    this.#folder.report({ direction: 'pull', kind: 'conflict', path, copy })
  }
}

function makeDirectory(place: string, permissions: Permissions | undefined, given: number | undefined): void {
  // Its files are still to be written, so its owner has to be let in.
  const mode = (given ?? permissions?.mode ?? 0o777) | 0o700
  fs.mkdirSync(place, mode)
  checkNotAltered(place)
  if (permissions !== undefined) withDirectory(place, (fd) => setPermissions(fd, { ...permissions, mode }))
}

/** Resolves to the folder as the pull leaves it. */
export async function pull(
  drive: FolderDrive,
  path: string,
  options: FolderOptions,
  downloads?: Downloads,
  scope?: ReadonlySet<string>,
): Promise<Folder> {
  const folder = new Folder(drive, path, 'pull', options, scope)
  await folder.scan()
  await folder.removeAbandoned()
  folder.restamp()
  const pulling = new Pull(folder, await compare(folder), downloads)
  try {
    await pulling.run()
  } finally {
    await pulling.save()
  }
  return folder
}

/**
 * Brings the folder up to the drive, and makes it if it is new. A file is removed or replaced only if the drive's
 * history holds it, so neither a change that was not pushed nor one that the drive has lost is overwritten.
 */
export async function pullFolder(drive: FolderDrive, path: string, options: FolderOptions): Promise<void> {
  await pull(drive, path, options)
}
