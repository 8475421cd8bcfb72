import { join } from 'node:path'
import { type AbortOptions, type BlockWriter, HashloomError, hasCode } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { makeDirectories } from '@hashloom/runtime/node'
import { createPacer, inParallel } from '@hashloom/tasks'
import { ancestorsOf, childOf, nameOf, parentOf } from '../paths.ts'
import { checkNoAlias, checkPortable, folded } from './aliases.ts'
import { type Binding, readBinding } from './bindings.ts'
import { type Contents, contentsOf } from './contents.ts'
import { diskError, lstat, readStable, stampOf, withoutCtime } from './disk.ts'
import { type Content, type Known, Memory, sameContent } from './memory.ts'
import { observed } from './metadata.ts'
import { namesIn, spell, stampsBelow } from './names.ts'
import { identityOf, realPath } from './root.ts'
import { Rules } from './rules.ts'
import { isTemporary, removeAbandoned } from './temporary.ts'
import type { FolderDrive, FolderEvent, FolderOptions, FolderSettings } from './types.ts'

/** A path as it is on disk now. */
export type Local = Pick<Known, 'content' | 'stamp'>

/** A folder that loses this many paths and keeps none is more likely gone than tidied. */
const MASS_DELETE = 10
const BULKY = ['.git', 'node_modules']

/** A folder as one push, pull or status finds it. */
export class Folder {
  readonly drive: FolderDrive
  readonly options: FolderOptions
  readonly root: string
  readonly memory: Memory
  readonly local: Map<string, Local> = new Map()
  /** The mode and time of each path, if the folder carries them. */
  readonly shown: Map<string, string> = new Map()
  /** The files to which a mirror's quick round is limited. All else is left out. */
  readonly scope: ReadonlySet<string> | undefined
  /** As the folder remembers them, with those that were given over them. */
  settings: FolderSettings = {}
  /** The milliseconds that it took to recall the paths and look at them, without reading any. */
  scanTime = 0
  /** The temporary files of pulls that are running, or were killed. */
  readonly temporaries: string[] = []
  /** Paths that could not be read. Nothing is concluded about them, or about what is below them. */
  readonly #unread = new Set<string>()
  /** What `stampsBelow` gave for the names that are not UTF-8. */
  readonly #refused = new Set<string>()
  readonly #direction: 'push' | 'pull'
  /** Directories that the rules leave out, so that a path is known for one of those wherever it is met. */
  readonly #ignored = new Set<string>()
  #rules: Rules | undefined
  #identity: string | undefined
  #contents: Promise<Contents> | undefined

  constructor(
    drive: FolderDrive,
    path: string,
    direction: 'push' | 'pull',
    options: FolderOptions,
    scope?: ReadonlySet<string>,
  ) {
    checkProtection(`a folder's ${direction}`, options)
    this.drive = drive
    this.options = options
    this.scope = scope
    this.root = realPath(path)
    this.memory = new Memory(options.repository.datastore, this.root)
    this.#direction = direction
  }

  /** Looks at every path, and reads the files whose stamp is new, into `blocks`. Resolves to the paths of those. */
  async scan(blocks?: BlockWriter): Promise<string[]> {
    const { repository, reset, allowEmpty, hasKey, signal } = this.options
    const { root, memory } = this
    const began = performance.now()
    const binding = await readBinding(repository.datastore, root, { signal })
    const fresh = reset || binding?.address !== this.drive.address
    if (!fresh && binding.encrypted && hasKey === false) throw this.#wantsKey()
    await memory.load({ signal }, this.scope)
    if (fresh && !this.scope) memory.clear()
    const old = binding?.address === this.drive.address ? binding : undefined
    const settings = settingsOf(this.options, old)
    this.#rules = new Rules(root, settings)
    this.settings = settings
    try {
      if (fresh && this.#direction === 'pull') makeDirectories(root)
    } catch (error) {
      throw diskError(root, error)
    }
    const identity = identityOf(root)
    this.#identity = identity
    if (identity === undefined)
      throw fresh ? new HashloomError('ERR_NOT_FOUND', `there is no folder ${JSON.stringify(root)}`) : this.#vanished()

    if (this.scope && (fresh || binding.identity !== identity || !this.#isPlain(this.scope))) {
      for (const path of this.scope) this.#unread.add(path)
      return []
    }
    const changed = await this.#walk(fresh)
    this.scanTime = performance.now() - began
    await this.read(changed, blocks)
    this.#forgetIgnored()
    this.#forgetAliases()
    this.checkPresent()
    this.#holdRenamed()
    if (binding?.identity === identity) this.#finishKilledPull()
    if (!allowEmpty && this.#hasVanished(binding?.identity !== identity)) throw this.#vanished()
    const resettled = JSON.stringify(settings) !== JSON.stringify(settingsOf({}, old))
    if (fresh || resettled || binding.identity !== identity || (hasKey && !binding.encrypted)) {
      this.#bind(binding, fresh, identity, settings)
    }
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

  /** Say what kind the path is where that is known, since a rule may be for directories alone. */
  isLeftOut(path: string, isDirectory?: boolean): boolean {
    if (this.scope !== undefined && !this.scope.has(path)) return true
    for (let at = path; at !== ''; at = parentOf(at)) {
      if (this.#unread.has(at) || isTemporary(nameOf(at)) || this.options.exclude?.(at)) return true
    }
    return this.#isIgnored(path, isDirectory)
  }

  isUnread(path: string): boolean {
    return this.#unread.has(path)
  }

  /** Throws, and leaves the path out from now on, if this disk cannot hold it under its own name. */
  checkName(path: string, isOther: (path: string) => boolean): void {
    checkPortable(path)
    for (const each of [...ancestorsOf(path).reverse(), path]) {
      if (this.local.has(each) || (this.scope !== undefined && each !== path)) continue
      try {
        checkNoAlias(join(this.root, each), (name) => isOther(childOf(parentOf(each), name)))
      } catch (error) {
        this.#unread.add(each)
        throw error
      }
    }
  }

  #isIgnored(path: string, isDirectory?: boolean): boolean {
    const rules = this.#rules!
    if (
      this.#ignored.has(path) ||
      ancestorsOf(path)
        .reverse()
        .some((each) => rules.leavesOut(each, true))
    )
      return true
    const directory = isDirectory ?? (this.local.get(path) ?? this.memory.known.get(path))?.content === 'directory'
    // A path of the drive that is not here yet has been judged, as what it is, when the drive was read.
    if (isDirectory === undefined && !this.local.has(path) && !this.memory.known.has(path)) return false
    if (!rules.leavesOut(path, directory)) return false
    if (directory) this.#ignored.add(path)
    return true
  }

  /** Else a path that is deleted here while it is ignored would be removed everywhere once it no longer is. */
  #forgetIgnored(): void {
    const { memory } = this
    const ignored = [...memory.known].filter(
      ([path, { content }]) => !this.local.has(path) && this.#isIgnored(path, content === 'directory'),
    )
    for (const [path] of ignored) memory.set(path, undefined)
  }

  /** The first release may have noted two names for one file. The one that is not listed has not been removed. */
  #forgetAliases(): void {
    const { memory, local, root } = this
    const unlisted = [...memory.known.keys()].filter(
      (path) => !local.has(path) && !this.isLeftOut(path) && lstat(join(root, path)),
    )
    if (unlisted.length === 0) return
    const listed = new Set([...memory.known.keys()].filter((path) => local.has(path)).map(folded))
    for (const path of unlisted)
      if ([path, ...ancestorsOf(path)].some((each) => !local.has(each) && listed.has(folded(each))))
        memory.set(path, undefined)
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
  async #walk(fresh: boolean): Promise<string[]> {
    const { signal, exclude, onBulky } = this.options
    const pace = createPacer()
    const changed: string[] = []
    for (const pending = ['']; pending.length > 0; ) {
      const directory = pending.pop()!
      for (const path of this.scope ?? this.#list(directory)) {
        if (isTemporary(nameOf(path))) this.temporaries.push(path)
        if (isTemporary(nameOf(path)) || exclude?.(path)) continue
        await pace()
        signal?.throwIfAborted()
        let stats: ReturnType<typeof lstat>
        try {
          stats = lstat(join(this.root, path))
        } catch (error) {
          this.fail(path, error)
        }
        if (stats === undefined || this.#isIgnored(path, stats.isDirectory())) continue
        const known = this.memory.known.get(path)
        const shown = this.settings.metadata ? observed(stats) : undefined
        if (shown !== undefined) this.shown.set(path, shown)
        if (stats.isDirectory() && this.scope) this.#unread.add(path)
        else if (stats.isDirectory()) {
          this.local.set(path, { content: 'directory', stamp: '' })
          pending.push(path)
          if (fresh && BULKY.includes(nameOf(path)) && !ancestorsOf(path).some((each) => BULKY.includes(nameOf(each))))
            onBulky?.(path)
        } else if (stats.isFile() || stats.isSymbolicLink()) {
          if (known?.stamp === stampOf(stats) && !mayBeMisread(known.content)) this.local.set(path, known)
          else changed.push(path)
        }
      }
    }
    for (const path of this.scope ?? [])
      if (!this.local.has(path) && !changed.includes(path) && this.memory.known.has(path)) this.#unread.add(path)
    return changed
  }

  /** Only a whole scan can tell a removal from a move, from a folder that has vanished, or from a name that the disk has changed. */
  #isPlain(paths: ReadonlySet<string>): boolean {
    const listed = new Map<string, readonly string[]>()
    return [...paths].every((path) => {
      const [parent, stats] = [parentOf(path), lstat(join(this.root, path))]
      if (stats === undefined) return !this.memory.known.has(path)
      if (!listed.has(parent)) listed.set(parent, namesIn(join(this.root, parent)).text)
      return listed.get(parent)!.includes(nameOf(path))
    })
  }

  /** The path by which a listed name is known, where the disk has changed its Unicode form. */
  #pathOf(directory: string, name: string, names: readonly string[]): string {
    const path = childOf(directory, name)
    const isKnown = (each: string): boolean => this.memory.known.has(each) || this.memory.incoming.has(each)
    if (!/[^ -~]/.test(name) || isKnown(path)) return path
    const other = [name.normalize('NFC'), name.normalize('NFD')].find((form) => isKnown(childOf(directory, form)))
    const same = other !== undefined && !names.includes(other) && lstat(join(this.root, directory, other)) !== undefined
    return same ? childOf(directory, other) : path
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
      return text.map((name) => this.#pathOf(directory, name, text))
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

  #bind(old: Binding | undefined, fresh: boolean, identity: string, settings: FolderSettings): void {
    const { address } = this.drive
    const former = [...new Set(old && [...(old.former ?? []), old.address])].filter((each) => each !== address)
    const encrypted = this.options.hasKey || (!fresh && old?.encrypted)
    this.memory.bind({ address, identity, former, ...(encrypted && { encrypted }), ...settings })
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

/** Only those that differ from the defaults. */
function settingsOf(given: FolderSettings, old: FolderSettings | undefined): FolderSettings {
  const { metadata = old?.metadata, gitignore = old?.gitignore, only = old?.only } = given
  return { ...(metadata && { metadata }), ...(gitignore && { gitignore }), ...(only?.length && { only }) }
}
