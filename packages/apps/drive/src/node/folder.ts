import { join } from 'node:path'
import { type AbortOptions, type BlockWriter, HashloomError, hasCode } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { makeDirectories } from '@hashloom/runtime/node'
import { createPacer, inParallel } from '@hashloom/tasks'
import { ancestorsOf, childOf, nameOf, parentOf } from '../paths.ts'
import { type Binding, readBinding } from './bindings.ts'
import { type Contents, contentsOf } from './contents.ts'
import { diskError, lstat, readStable, stampOf, withoutCtime } from './disk.ts'
import { type Content, type Known, Memory, sameContent } from './memory.ts'
import { namesIn, spell, stampsBelow } from './names.ts'
import { identityOf, realPath } from './root.ts'
import { isTemporary, removeAbandoned } from './temporary.ts'
import type { FolderDrive, FolderEvent, FolderOptions } from './types.ts'

/** A path as it is on disk now. */
export type Local = Pick<Known, 'content' | 'stamp'>

/** A folder that loses this many paths and keeps none is more likely gone than tidied. */
const MASS_DELETE = 10

/** A folder as one push, pull or status finds it. */
export class Folder {
  readonly drive: FolderDrive
  readonly options: FolderOptions
  readonly root: string
  readonly memory: Memory
  readonly local: Map<string, Local> = new Map()
  /** The temporary files of pulls that are running, or were killed. */
  readonly temporaries: string[] = []
  /** Paths that could not be read. Nothing is concluded about them, or about what is below them. */
  readonly #unread = new Set<string>()
  /** What `stampsBelow` gave for the names that are not UTF-8. */
  readonly #refused = new Set<string>()
  readonly #direction: 'push' | 'pull'
  #identity: string | undefined
  #contents: Promise<Contents> | undefined

  constructor(drive: FolderDrive, path: string, direction: 'push' | 'pull', options: FolderOptions) {
    checkProtection(`a folder's ${direction}`, options)
    this.drive = drive
    this.options = options
    this.root = realPath(path)
    this.memory = new Memory(options.repository.datastore, this.root)
    this.#direction = direction
  }

  /** Looks at every path, and reads the files whose stamp is new, into `blocks`. Resolves to the paths of those. */
  async scan(blocks?: BlockWriter): Promise<string[]> {
    const { repository, reset, allowEmpty, hasKey, signal } = this.options
    const { root, memory } = this
    const binding = await readBinding(repository.datastore, root, { signal })
    const fresh = reset || binding?.address !== this.drive.address
    if (!fresh && binding.encrypted && hasKey === false) throw this.#wantsKey()
    await memory.load({ signal })
    if (fresh) memory.clear()
    try {
      if (fresh && this.#direction === 'pull') makeDirectories(root)
    } catch (error) {
      throw diskError(root, error)
    }
    const identity = identityOf(root)
    this.#identity = identity
    if (identity === undefined)
      throw fresh ? new HashloomError('ERR_NOT_FOUND', `there is no folder ${JSON.stringify(root)}`) : this.#vanished()

    const changed = await this.#walk()
    await this.read(changed, blocks)
    this.checkPresent()
    this.#holdRenamed()
    if (binding?.identity === identity) this.#finishKilledPull()
    if (!allowEmpty && this.#hasVanished(binding?.identity !== identity)) throw this.#vanished()
    if (fresh || binding.identity !== identity || (hasKey && !binding.encrypted)) this.#bind(binding, fresh, identity)
    return changed
  }

  contents(): Promise<Contents> {
    this.#contents ??= contentsOf(this.drive, this.options.repository)
    return this.#contents
  }

  /** Imports files and symlinks into `blocks`, and notes what each holds. */
  async read(paths: readonly string[], blocks?: BlockWriter): Promise<void> {
    const contents = await this.contents()
    const pace = createPacer()
    const readOne = async (path: string, options: AbortOptions): Promise<void> => {
      try {
        const found = await readStable(join(this.root, path), contents, blocks, this.local.get(path), options)
        if (found === undefined) this.#unread.add(path)
        else this.local.set(path, found)
      } catch (error) {
        this.fail(path, error)
      }
      await pace()
    }
    await inParallel(paths, readOne, { signal: this.options.signal })
  }

  removeAbandoned(): Promise<void> {
    const places = this.temporaries.map((path) => join(this.root, path))
    return removeAbandoned(places, { signal: this.options.signal })
  }

  /** Remembers the stamps of files that were touched and not changed, so that they are not read again. */
  restamp(): void {
    for (const [path, { content, stamp }] of this.local) {
      const known = this.memory.known.get(path)
      if (known && known.stamp !== stamp && sameContent(known.content, content))
        this.memory.set(path, { ...known, stamp })
    }
  }

  checkPresent(): void {
    // The inode alone, since some file systems give the time of the last change for that of birth.
    if (identityOf(this.root)?.split(' ')[0] !== this.#identity?.split(' ')[0]) throw this.#vanished()
  }

  isLeftOut(path: string): boolean {
    for (let at = path; at !== ''; at = parentOf(at)) {
      if (this.#unread.has(at) || isTemporary(nameOf(at)) || this.options.exclude?.(at)) return true
    }
    return false
  }

  report(event: FolderEvent): void {
    this.options.onEvent?.(event)
  }

  /** Reports a fault of one path. One that would hit every path is thrown. */
  fail(path: string, cause: unknown): void {
    this.options.signal?.throwIfAborted()
    const error = diskError(join(this.root, path), cause)
    if (error.code === 'ERR_CLOSED' || error.code === 'ERR_DISK_FULL') throw error
    this.#unread.add(path)
    this.report({ direction: this.#direction, kind: 'failed', path, error })
  }

  /** Resolves to the files and symlinks that have to be read. */
  async #walk(): Promise<string[]> {
    const { signal, exclude } = this.options
    const pace = createPacer()
    const changed: string[] = []
    for (const pending = ['']; pending.length > 0; ) {
      const directory = pending.pop()!
      for (const name of this.#list(directory)) {
        const path = childOf(directory, name)
        if (isTemporary(name)) this.temporaries.push(path)
        if (isTemporary(name) || exclude?.(path)) continue
        await pace()
        signal?.throwIfAborted()
        try {
          const stats = lstat(join(this.root, path))
          const known = this.memory.known.get(path)
          if (stats?.isDirectory()) {
            this.local.set(path, { content: 'directory', stamp: '' })
            pending.push(path)
          } else if (stats?.isFile() || stats?.isSymbolicLink()) {
            if (known?.stamp === stampOf(stats) && !mayBeMisread(known.content)) this.local.set(path, known)
            else changed.push(path)
          }
        } catch (error) {
          this.fail(path, error)
        }
      }
    }
    return changed
  }

  #list(directory: string): readonly string[] {
    const place = join(this.root, directory)
    try {
      const { text, refused } = namesIn(place)
      for (const name of refused) {
        const path = childOf(directory, spell(name))
        if (this.options.exclude?.(path)) continue
        for (const stamp of stampsBelow(place, name)) this.#refused.add(stamp)
        const error = new HashloomError('ERR_INVALID', `the name "${path}" is not UTF-8; rename it`)
        this.report({ direction: this.#direction, kind: 'failed', path, error })
      }
      return text
    } catch (error) {
      if (directory === '') throw diskError(this.root, error)
      if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) this.#unread.add(directory)
      else this.fail(directory, error)
      return []
    }
  }

  /** A file that was moved to a name that cannot be pushed stays in the drive under its old one. */
  #holdRenamed(): void {
    if (this.#refused.size === 0) return
    for (const [path, { stamp }] of this.memory.known) {
      if (this.local.has(path) || !this.#refused.has(withoutCtime(stamp))) continue
      this.#unread.add(ancestorsOf(path).findLast((ancestor) => !this.local.has(ancestor)) ?? path)
    }
  }

  /** What a pull did and had no time to note came from the drive, so it is not the user's change. */
  #finishKilledPull(): void {
    const { memory, local } = this
    for (const [path, { content, entry, copyOf }] of [...memory.incoming]) {
      const here = local.get(path)
      if (this.isLeftOut(path) || !sameContent(here?.content, content)) continue
      memory.set(path, here && { content: here.content, stamp: here.stamp, entry, copyOf })
    }
    // A pull writes only into directories of the drive, even if it noted nothing.
    for (const path of this.temporaries.flatMap(ancestorsOf))
      if (!memory.known.has(path)) memory.set(path, { content: 'directory', stamp: '' })
  }

  /** Whether the folder was emptied at a stroke, or `replaced` by another that shares no more than a name or two with it. */
  #hasVanished(replaced: boolean): boolean {
    const { local } = this
    if (!replaced && local.size > 0) return false
    const known = [...this.memory.known].filter(([path]) => !this.isLeftOut(path))
    if (!replaced) return known.length >= MASS_DELETE
    const files = known.filter(([, { content }]) => content !== 'directory')
    if (files.some(([path, { content }]) => sameContent(content, local.get(path)?.content))) return false
    // A folder that a build writes anew keeps its names, though every file has changed.
    const kept = (rows: typeof known): number => rows.filter(([path]) => local.has(path)).length
    return kept(known) < known.length / 2 || (files.length > 0 && kept(files) === 0)
  }

  #bind(old: Binding | undefined, fresh: boolean, identity: string): void {
    const { address } = this.drive
    const former = [...new Set(old && [...(old.former ?? []), old.address])].filter((each) => each !== address)
    const encrypted = this.options.hasKey || (!fresh && old?.encrypted)
    this.memory.bind({ address, identity, former, ...(encrypted && { encrypted }) })
  }

  #wantsKey(): HashloomError {
    const advice = 'give its key in encryption.data or encryption.replication, or go on in the clear with --reset'
    return new HashloomError('ERR_DECRYPT', `the drive of ${JSON.stringify(this.root)} was encrypted; ${advice}`)
  }

  #vanished(): HashloomError {
    const advice = 'bring it back, or start afresh with --reset, or push what is there now with --allow-empty'
    return new HashloomError(
      'ERR_NOT_FOUND',
      `the folder ${JSON.stringify(this.root)} has vanished or been replaced, so nothing was changed; ${advice}`,
    )
  }
}

/** The first release put U+FFFD in place of the bytes of a link's target that are not UTF-8. */
function mayBeMisread(content: Content): boolean {
  return content !== 'directory' && content.target?.includes('\ufffd') === true
}
