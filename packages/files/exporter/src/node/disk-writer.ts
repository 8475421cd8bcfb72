import { randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { checkName } from '@hashloom/filenames'
import { absolutePath, diskPath } from '@hashloom/filenames/node'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { makeDirectories } from '@hashloom/runtime/node'
import type { Metadata } from '@hashloom/unixfs'
import { type FileEntry, quote } from '../entry.ts'

export type DiskEntry = Pick<FileEntry, 'name' | 'type' | 'size' | 'target' | 'mode' | 'mtime'> & {
  readonly depth: number
}

/** How much has been written to disk. */
export interface Written {
  /** Files, directories and symlinks together. */
  readonly entries: number
  /** The content of the files. */
  readonly bytes: number
}

interface OpenFile {
  readonly path: string
  /** Where it is written until it is whole. Undefined for a device or a pipe. */
  readonly temporary: string | undefined
  readonly descriptor: number
  readonly metadata: Metadata
}

/** Separators, streams, devices, and endings that Windows drops. */
const NOT_ON_WINDOWS = /[\\:<>"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu
/** Files from this size are checked against the free space first. */
const LARGE = 64 * 1024 * 1024
/** Content from a stranger must not run with its owner's rights. */
const SETUID_SETGID = 0o6000

function applyTime(path: string, { mtime }: Metadata): void {
  if (mtime === undefined) return
  // As text, since Node takes a negative number for now. It cuts to microseconds, so aim at the middle of one.
  const seconds = String(mtime.secs + (mtime.nsecs ? (Math.floor(mtime.nsecs / 1000) + 0.5) / 1e6 : 0))
  fs.lutimesSync(diskPath(path), seconds, seconds)
}

function applyMetadata(path: string, metadata: Metadata): void {
  if (metadata.mode) fs.chmodSync(diskPath(path), metadata.mode & ~SETUID_SETGID)
  applyTime(path, metadata)
}

/**
 * Writes entries that come depth first. Nothing leaves the target: each path is a checked name under a directory that
 * was seen to be a real one, a directory is never replaced, and a file is renamed into place, which follows no link.
 *
 * The calls are synchronous, because on small files the thread pool costs more than the calls themselves.
 */
export class DiskWriter implements Written {
  entries = 0
  bytes = 0
  readonly #target: string
  readonly #scratch = `.hashloom-${randomUUID().slice(0, 13)}`
  readonly #directories: { readonly path: string; readonly metadata: Metadata }[] = []
  #file: OpenFile | undefined
  #left = 0

  constructor(target: string) {
    if (typeof target !== 'string' || target === '') throw new HashloomError('ERR_INVALID', 'the target needs a path')
    this.#target = absolutePath(target)
  }

  write(part: DiskEntry | Uint8Array): void {
    if (part instanceof Uint8Array) this.#attempt(this.#file!.path, () => this.#append(part))
    else {
      this.#leave(part.depth)
      const path = this.#attempt(this.#target, () => this.#place(part))
      this.#attempt(path, () => this.#create(path, part))
      this.entries++
    }
  }

  finish(): void {
    this.#leave(0)
  }

  /** Removes a file that is not whole. Those that are whole stay. */
  discard(): void {
    const file = this.#file
    this.#file = undefined
    if (file === undefined) return
    if (this.#left > 0) fs.closeSync(file.descriptor)
    if (file.temporary !== undefined) fs.rmSync(diskPath(file.temporary), { force: true })
  }

  #attempt<T>(path: string, call: () => T): T {
    try {
      return call()
    } catch (cause) {
      if (cause instanceof HashloomError) throw cause
      // Node ends its message with the call and a path, which may be the temporary one.
      const reason = messageOf(cause).replace(/, \w+( '.*)?$/s, '')
      throw new HashloomError('ERR_IO', `cannot write ${quote(path)}: ${reason}`, { cause })
    }
  }

  /** A directory gets its mode and time last, since it may be read-only and writing into it changes its time. */
  #leave(depth: number): void {
    while (this.#directories.length > depth) {
      const { path, metadata } = this.#directories.pop()!
      this.#attempt(path, () => applyMetadata(path, metadata))
    }
  }

  #place({ name, type, depth }: DiskEntry): string {
    const parent = depth === 0 ? this.#target : this.#directories[depth - 1]!.path
    // A single file goes into a target that is a directory.
    if (
      depth === 0 &&
      (type === 'directory' || !fs.lstatSync(diskPath(parent), { throwIfNoEntry: false })?.isDirectory())
    ) {
      const above = diskPath(dirname(parent))
      if (typeof above === 'string') makeDirectories(above)
      else fs.mkdirSync(above, { recursive: true })
      return parent
    }
    checkName(name)
    if (process.platform === 'win32' && NOT_ON_WINDOWS.test(name)) {
      throw new HashloomError('ERR_INVALID', `Windows cannot store the name ${quote(name)} in ${quote(parent)}`)
    }
    return join(parent, name)
  }

  #create(path: string, entry: DiskEntry): void {
    const temporary = join(dirname(path), this.#scratch)
    if (entry.type === 'directory') this.#enter(path, entry)
    else if (entry.type === 'symlink') {
      if (fs.lstatSync(diskPath(path), { throwIfNoEntry: false })) fs.unlinkSync(diskPath(path))
      fs.symlinkSync(diskPath(entry.target!), diskPath(path))
      applyTime(path, entry)
    } else if (path === this.#target && isStream(path)) {
      this.#open({ path, temporary: undefined, descriptor: fs.openSync(diskPath(path), 'w'), metadata: {} }, entry.size)
    } else {
      if (entry.size >= LARGE) checkSpace(path, entry.size)
      // What is to be private is so from its first byte.
      const descriptor = fs.openSync(diskPath(temporary), 'wx', entry.mode ? 0o600 : 0o666)
      this.#open({ path, temporary, descriptor, metadata: entry }, entry.size)
    }
  }

  #enter(path: string, metadata: Metadata): void {
    try {
      fs.mkdirSync(diskPath(path), metadata.mode ? 0o700 : 0o777)
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error
      if (!fs.lstatSync(diskPath(path)).isDirectory()) {
        throw new HashloomError('ERR_EXISTS', `cannot write the directory ${quote(path)}: a file or symlink is there`)
      }
    }
    this.#directories.push({ path, metadata })
  }

  #open(file: OpenFile, size: number): void {
    this.#file = file
    this.#left = size
    if (size === 0) this.#complete()
  }

  #append(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) at += fs.writeSync(this.#file!.descriptor, bytes, at)
    this.bytes += bytes.length
    this.#left -= bytes.length
    if (this.#left === 0) this.#complete()
  }

  #complete(): void {
    const { path, temporary, descriptor, metadata } = this.#file!
    fs.closeSync(descriptor)
    if (temporary !== undefined) {
      applyMetadata(temporary, metadata)
      fs.renameSync(diskPath(temporary), diskPath(path))
    }
    this.#file = undefined
  }
}

/** A target such as /dev/null is written to, never replaced. */
function isStream(path: string): boolean {
  const stats = fs.lstatSync(diskPath(path), { throwIfNoEntry: false })
  return stats !== undefined && (stats.isCharacterDevice() || stats.isFIFO())
}

function checkSpace(path: string, size: number): void {
  const { bfree, bsize, blocks } = fs.statfsSync(diskPath(dirname(path)))
  // Some network and virtual file systems report no capacity at all.
  if (blocks > 0 && size > bfree * bsize) {
    throw new HashloomError(
      'ERR_IO',
      `cannot write ${quote(path)}: it has ${size} bytes, and the disk has no room for them`,
    )
  }
}
