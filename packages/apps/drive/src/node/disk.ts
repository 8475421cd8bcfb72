import { isUtf8 } from 'node:buffer'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Content } from '@hashloom/importer'
import { type AbortOptions, type BlockWriter, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { type Leaf, leafOf } from '../operation.ts'
import { PackedLeaf } from '../packed-leaf.ts'
import type { Contents } from './contents.ts'

// Calls are synchronous where they are quick, since the thread pool would cost more than they do.

const READ_ATTEMPTS = 5
const SMALL_FILE = 1 << 20

export function diskError(path: string, cause: unknown): HashloomError {
  if (cause instanceof HashloomError) return cause
  const full = hasCode(cause, 'ENOSPC') || hasCode(cause, 'EDQUOT')
  const code = full ? 'ERR_DISK_FULL' : hasCode(cause, 'EACCES') ? 'ERR_DENIED' : 'ERR_IO'
  return new HashloomError(code, `${JSON.stringify(path)}: ${messageOf(cause).replace(/, \w+( '.*)?$/s, '')}`, {
    cause,
  })
}

export function lstat(path: string | Buffer): fs.BigIntStats | undefined {
  try {
    return fs.lstatSync(path, { bigint: true, throwIfNoEntry: false })
  } catch (error) {
    if (hasCode(error, 'ENOTDIR')) return undefined
    throw error
  }
}

/** Changes whenever a file's content does. The ctime tells even if a tool sets the mtime back. */
export function stampOf({ size, mtimeNs, ctimeNs, ino }: fs.BigIntStats): string {
  // Joined, since V8 would keep the pieces of a template apart, in four times the room.
  return [size, mtimeNs, ctimeNs, ino].join(' ')
}

/** The part of a stamp that a rename leaves as it is. */
export function withoutCtime(stamp: string): string {
  return stamp.split(' ').toSpliced(2, 1).join(' ')
}

/** A second write within one tick of the file system's clock would leave the stamp as it is. */
async function waitOutTick({ ctimeNs, ctimeMs }: fs.BigIntStats, signal: AbortSignal | undefined): Promise<void> {
  const tick = ctimeNs % 10_000_000n === 0n ? 2000 : 20
  const left = Number(ctimeMs) + tick - Date.now()
  if (left > 0) await sleep(Math.min(left, tick), undefined, { signal })
}

export interface Stamped {
  readonly content: Leaf
  readonly stamp: string
}

async function importRegular(path: string, size: bigint, store: (open: () => Content) => Promise<Leaf>): Promise<Leaf> {
  const streams: fs.ReadStream[] = []
  function open(): Content {
    // The path may have become a symlink or a pipe since it was looked at.
    const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK)
    if (size >= SMALL_FILE) {
      const stream = fs.createReadStream('', { fd, highWaterMark: SMALL_FILE })
      streams.push(stream)
      return stream
    }
    try {
      return fs.readFileSync(fd)
    } finally {
      fs.closeSync(fd)
    }
  }
  try {
    return await store(open)
  } finally {
    for (const stream of streams) stream.destroy()
  }
}

function targetOf(link: string): string {
  const bytes = fs.readlinkSync(link, 'buffer')
  if (isUtf8(bytes)) return bytes.toString()
  throw new HashloomError('ERR_INVALID', `the link ${JSON.stringify(link)} has a target that is not UTF-8; change it`)
}

/** Imports a file or a symlink, and does so again if it changed meanwhile. Undefined if it is neither any more. */
export async function readStable(
  path: string,
  contents: Contents,
  blocks: BlockWriter | undefined,
  seen: { readonly content: Leaf | 'directory'; readonly stamp: string } | undefined,
  { signal }: AbortOptions,
): Promise<Stamped | undefined> {
  for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
    const before = lstat(path)
    if (!before?.isFile() && !before?.isSymbolicLink()) return undefined
    const stamp = stampOf(before)
    const unchanged = (): boolean => {
      const after = lstat(path)
      return after !== undefined && stampOf(after) === stamp
    }
    const same = seen?.stamp === stamp && seen.content !== 'directory' ? leafOf(seen.content) : undefined
    await waitOutTick(before, signal)
    try {
      const content = await (before.isFile()
        ? importRegular(path, before.size, (open) => contents.file(open, blocks, same, { signal }))
        : contents.symlink(targetOf(path), blocks))
      if (unchanged()) return { content: new PackedLeaf(content), stamp }
    } catch (error) {
      if (unchanged()) throw error
    }
  }
  throw new HashloomError('ERR_BUSY', `${JSON.stringify(path)} changed each time that it was read`)
}

/**
 * The place on disk of a path below `root`. Each parent must be a real directory, so no symlink leads a write out of the
 * folder. With `make`, missing parents are made. Undefined if one is something else.
 */
export function placeOf(root: string, path: string, make: boolean): string | undefined {
  const names = path.split('/')
  let parent = root
  for (const name of names.slice(0, -1)) {
    parent = join(parent, name)
    const stats = lstat(parent)
    if (stats === undefined && make) fs.mkdirSync(parent)
    else if (!stats?.isDirectory()) return undefined
  }
  return join(parent, names.at(-1)!)
}

/** Whether `place` still has the stamp that was seen, or, with none, is still free. */
export function isAsSeen(place: string, stamp: string | undefined): boolean {
  const stats = lstat(place)
  return (stats && stampOf(stats)) === stamp
}

/** Who may use a file or a directory. It belongs to this disk, and never goes into the drive. */
export interface Permissions {
  readonly mode: number
  readonly uid: number
  readonly gid: number
}

/** Undefined unless a file or a directory is at `place`. A file's set-id bits are left out, as its content may be another's. */
export function permissionsOf(place: string): Permissions | undefined {
  const stats = lstat(place)
  if (!stats?.isFile() && !stats?.isDirectory()) return undefined
  return {
    mode: Number(stats.mode) & (stats.isFile() ? 0o777 : 0o7777),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
  }
}

export function setPermissions(fd: number, { mode, uid, gid }: Permissions): void {
  const now = fs.fstatSync(fd)
  const changesOwner = (user: number): boolean => {
    try {
      fs.fchownSync(fd, user, gid)
      return true
    } catch {
      // Only root may give a file away, and others only to a group of their own.
      return false
    }
  }
  const hasGroup = (now.uid !== uid && changesOwner(uid)) || now.gid === gid || changesOwner(now.uid)
  // Another group gets no more than everybody has.
  const wanted = hasGroup ? mode : mode & (~0o070 | ((mode & 0o007) << 3))
  if ((now.mode & 0o7777) !== wanted) fs.fchmodSync(fd, wanted)
}

/** Runs `use` on an open directory. Windows cannot open one, and has no need of what is done with it. */
export function withDirectory(place: string, use: (fd: number) => void): void {
  if (process.platform === 'win32') return
  const fd = fs.openSync(place, fs.constants.O_RDONLY | fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW)
  try {
    use(fd)
  } finally {
    fs.closeSync(fd)
  }
}
