import * as fs from 'node:fs'
import { join, resolve } from 'node:path'
import { createPacer } from '@hashloom/dag/internal'
import { type AbortOptions, type BlockWriter, HashloomError, hasCode, type Repository } from '@hashloom/interface'
import { inParallel } from '@hashloom/interface/internal'
import { makeDirectories } from '@hashloom/interface/internal/node'
import { sameLeaf } from '../operation.ts'
import { childOf, nameOf, parentOf } from '../paths.ts'
import type { DriveApi } from '../types.ts'
import { diskError, isTemporary, lstat, readStable, removeIfAbandoned, stampOf } from './disk.ts'
import { type Content, type Known, Memory, readBinding } from './memory.ts'

/** One thing that a push or a pull did, or that `status` found waiting. */
export interface FolderEvent {
  readonly direction: 'push' | 'pull'
  readonly kind: 'added' | 'changed' | 'removed' | 'conflict' | 'failed'
  /** Relative to the folder. A directory's ends in a slash. */
  readonly path: string
  /** Of a conflict: the copy that holds the other version. */
  readonly copy?: string
  /** Of a failure: why this path was left as it is. */
  readonly error?: HashloomError
}

export interface FolderOptions extends AbortOptions {
  /** The drive's repository, which remembers what the folder held. */
  readonly repository: Repository
  /** Paths that are neither pushed nor pulled, with all below them. They are relative to the folder. */
  readonly exclude?: ((path: string) => boolean) | undefined
  /** Forgets what the folder held, as if it were new. Then nothing is removed on either side. */
  readonly reset?: boolean | undefined
  /** Takes a folder that was emptied or replaced as it is, so a push removes all that it held from the drive. */
  readonly allowEmpty?: boolean | undefined
  readonly onEvent?: ((event: FolderEvent) => void) | undefined
}

export type FolderDrive = DriveApi & { readonly address: string }

/** A path as it is on disk now. */
export type Local = Pick<Known, 'content' | 'stamp'>

/** A folder that loses this many paths and keeps none is more likely gone than tidied. */
const MASS_DELETE = 10
const NOWHERE: BlockWriter = { putMany: async () => {}, borrows: true }

export function sameContent(a: Content | undefined, b: Content | undefined): boolean {
  return typeof a === 'object' && typeof b === 'object' ? sameLeaf(a, b) : a === b
}

export function eventOf(
  direction: 'push' | 'pull',
  path: string,
  from: Content | undefined,
  to: Content | undefined,
): FolderEvent {
  const kind = to === undefined ? 'removed' : from === undefined ? 'added' : 'changed'
  return { direction, kind, path: (to ?? from) === 'directory' ? `${path}/` : path }
}

function realPath(path: string): string {
  try {
    return fs.realpathSync.native(path)
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw diskError(path, error)
    const parent = resolve(path, '..')
    return join(realPath(parent), resolve(path).slice(parent.length))
  }
}

function identityOf(root: string): string | undefined {
  const stats = lstat(root)
  if (stats !== undefined && !stats.isDirectory())
    throw new HashloomError('ERR_NOT_DIRECTORY', `${JSON.stringify(root)} is not a folder`)
  return stats && `${stats.ino} ${stats.birthtimeNs}`
}

/** The address of the drive that `folder` was last pushed to or pulled from. */
export async function driveOfFolder(
  repository: Repository,
  folder: string,
  options?: AbortOptions,
): Promise<string | undefined> {
  return (await readBinding(repository.datastore, realPath(folder), options))?.address
}

/** A folder as one push, pull or status finds it. */
export class Folder {
  readonly root: string
  readonly memory: Memory
  readonly local: Map<string, Local> = new Map()
  /** Paths that could not be read. Nothing is concluded about them, or about what is below them. */
  readonly #unread = new Set<string>()
  readonly #drive: FolderDrive
  readonly #options: FolderOptions
  #identity: string | undefined

  constructor(drive: FolderDrive, path: string, options: FolderOptions) {
    this.root = realPath(path)
    this.memory = new Memory(options.repository.datastore, this.root)
    this.#drive = drive
    this.#options = options
  }

  /** Looks at every path, and reads the files whose stamp is new, into `blocks`. */
  async scan(
    direction: 'push' | 'pull',
    { blocks = NOWHERE, create = false }: { blocks?: BlockWriter; create?: boolean } = {},
  ): Promise<void> {
    const { repository, reset, allowEmpty, signal } = this.#options
    const { root, memory } = this
    const { address } = this.#drive
    const binding = await readBinding(repository.datastore, root, { signal })
    await memory.load({ signal })
    const fresh = reset || binding?.address !== address
    if (fresh) for (const path of [...memory.known.keys()]) memory.set(path, undefined)
    if (fresh && create) {
      try {
        makeDirectories(root)
      } catch (error) {
        throw diskError(root, error)
      }
    }
    this.#identity = identityOf(root)
    if (this.#identity === undefined)
      throw fresh ? new HashloomError('ERR_NOT_FOUND', `there is no folder ${JSON.stringify(root)}`) : this.#vanished()

    await this.#walk(direction, blocks)
    this.checkPresent()
    const paths = [...memory.known.keys()].filter((path) => !this.isLeftOut(path))
    const suspect = binding?.identity !== this.#identity || (paths.length >= MASS_DELETE && this.local.size === 0)
    if (suspect && !allowEmpty && paths.length > 0 && !paths.some((path) => this.local.has(path)))
      throw this.#vanished()
    if (fresh || binding?.identity !== this.#identity) memory.bind({ address, identity: this.#identity })
  }

  /** Remembers the stamps of files that were touched and not changed, so that they are not read again. */
  async restamp(): Promise<void> {
    for (const [path, { content, stamp }] of this.local) {
      const known = this.memory.known.get(path)
      if (known && known.stamp !== stamp && sameContent(known.content, content))
        this.memory.set(path, { ...known, stamp })
    }
    await this.memory.save()
  }

  checkPresent(): void {
    // The inode alone, since some file systems give the time of the last change for that of birth.
    if (identityOf(this.root)?.split(' ')[0] !== this.#identity?.split(' ')[0]) throw this.#vanished()
  }

  isLeftOut(path: string): boolean {
    for (let at = path; at !== ''; at = parentOf(at)) {
      if (this.#unread.has(at) || isTemporary(nameOf(at)) || this.#options.exclude?.(at)) return true
    }
    return false
  }

  report(event: FolderEvent): void {
    this.#options.onEvent?.(event)
  }

  /** Reports a fault of one path. One that would hit every path is thrown. */
  fail(direction: 'push' | 'pull', path: string, cause: unknown): void {
    this.#options.signal?.throwIfAborted()
    const error = diskError(join(this.root, path), cause)
    if (error.code === 'ERR_CLOSED' || error.code === 'ERR_DISK_FULL') throw error
    this.#unread.add(path)
    this.report({ direction, kind: 'failed', path, error })
  }

  async #walk(direction: 'push' | 'pull', blocks: BlockWriter): Promise<void> {
    const { signal, exclude } = this.#options
    const pace = createPacer()
    const toRead: string[] = []
    for (const pending = ['']; pending.length > 0; ) {
      const directory = pending.pop()!
      for (const name of this.#list(direction, directory)) {
        const path = childOf(directory, name)
        if (isTemporary(name) && direction === 'pull') removeIfAbandoned(join(this.root, path))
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
            if (known?.stamp === stampOf(stats)) this.local.set(path, known)
            else toRead.push(path)
          } else if (stats === undefined && name.includes('\ufffd')) {
            throw new HashloomError('ERR_INVALID', `the name ${JSON.stringify(path)} is not UTF-8; rename it`)
          }
        } catch (error) {
          this.fail(direction, path, error)
        }
      }
    }
    const read = async (path: string, options: AbortOptions): Promise<void> => {
      try {
        const found = await readStable(join(this.root, path), blocks, this.#drive.profile, options)
        if (found === undefined) this.#unread.add(path)
        else this.local.set(path, found)
      } catch (error) {
        this.fail(direction, path, error)
      }
      await pace()
    }
    await inParallel(toRead, read, { signal })
  }

  #list(direction: 'push' | 'pull', directory: string): string[] {
    try {
      return fs.readdirSync(join(this.root, directory))
    } catch (error) {
      if (directory === '') throw diskError(this.root, error)
      if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) this.#unread.add(directory)
      else this.fail(direction, directory, error)
      return []
    }
  }

  #vanished(): HashloomError {
    const advice = 'bring it back, or start afresh with --reset, or push the empty folder with --allow-empty'
    return new HashloomError(
      'ERR_NOT_FOUND',
      `the folder ${JSON.stringify(this.root)} has vanished, so nothing was changed; ${advice}`,
    )
  }
}
