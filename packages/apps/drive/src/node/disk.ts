import { randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { importFile } from '@hashloom/importer'
import {
  type AbortOptions,
  type BlockWriter,
  HashloomError,
  hasCode,
  messageOf,
  type Profile,
} from '@hashloom/interface'
import { type Leaf, leafOf } from '../operation.ts'
import { importSymlink } from '../writing.ts'

// Calls are synchronous where they are quick, since the thread pool would cost more than they do.

const TEMPORARY = /^\.hashloom-[0-9a-f-]{36}\.tmp$/
const ABANDONED_MS = 600_000
const READ_ATTEMPTS = 5
const SMALL_FILE = 1 << 20

export function isTemporary(name: string): boolean {
  return TEMPORARY.test(name)
}

/** Removes a temporary file that a pull left behind when it was killed. One that is being written has a fresh ctime. */
export function removeIfAbandoned(path: string): void {
  const stats = lstat(path)
  if (stats && !stats.isDirectory() && Date.now() - Number(stats.ctimeMs) > ABANDONED_MS)
    fs.rmSync(path, { force: true })
}

export function diskError(path: string, cause: unknown): HashloomError {
  if (cause instanceof HashloomError) return cause
  const code = hasCode(cause, 'ENOSPC') ? 'ERR_DISK_FULL' : hasCode(cause, 'EACCES') ? 'ERR_DENIED' : 'ERR_IO'
  return new HashloomError(code, `${JSON.stringify(path)}: ${messageOf(cause).replace(/, \w+( '.*)?$/s, '')}`, {
    cause,
  })
}

export function lstat(path: string): fs.BigIntStats | undefined {
  try {
    return fs.lstatSync(path, { bigint: true, throwIfNoEntry: false })
  } catch (error) {
    if (hasCode(error, 'ENOTDIR')) return undefined
    throw error
  }
}

/** Changes whenever a file's content does. The ctime tells even if a tool sets the mtime back. */
export function stampOf({ size, mtimeNs, ctimeNs, ino }: fs.BigIntStats): string {
  return `${size} ${mtimeNs} ${ctimeNs} ${ino}`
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

async function importRegular(
  path: string,
  size: bigint,
  blocks: BlockWriter,
  profile: Profile,
  signal: AbortSignal | undefined,
): Promise<Leaf> {
  // The path may have become a symlink or a pipe since it was looked at.
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK)
  if (size >= SMALL_FILE) {
    const stream = fs.createReadStream('', { fd, highWaterMark: SMALL_FILE })
    return importFile(blocks, stream, { profile, signal }).finally(() => stream.destroy())
  }
  try {
    return importFile(blocks, fs.readFileSync(fd), { profile, signal })
  } finally {
    fs.closeSync(fd)
  }
}

/** Imports a file or a symlink, and does so again if it changed meanwhile. Undefined if it is neither any more. */
export async function readStable(
  path: string,
  blocks: BlockWriter,
  profile: Profile,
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
    await waitOutTick(before, signal)
    try {
      const content = await (before.isFile()
        ? importRegular(path, before.size, blocks, profile, signal)
        : importSymlink(fs.readlinkSync(path), blocks, profile))
      if (unchanged()) return { content: leafOf(content), stamp }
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
  if (process.platform === 'win32' && /[\\:]|[. ](\/|$)/.test(path)) {
    throw new HashloomError('ERR_INVALID', `Windows cannot store the name ${JSON.stringify(path)}`)
  }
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

export interface Replacement {
  readonly content: Leaf
  readonly bytes: () => AsyncIterable<Uint8Array>
  /** The stamp of what may be replaced; undefined if nothing may. */
  readonly over: string | undefined
}

/** Puts content at `path` in one step, unless what is there has changed. Resolves to the new stamp if it did. */
export async function replace(
  root: string,
  path: string,
  { content, bytes, over }: Replacement,
): Promise<string | undefined> {
  const place = placeOf(root, path, true)
  if (place === undefined || !isAsSeen(place, over)) return undefined
  const old = lstat(place)
  const temporary = join(dirname(place), `.hashloom-${randomUUID()}.tmp`)
  try {
    if (content.target !== undefined) fs.symlinkSync(content.target, temporary)
    else {
      const mode = old?.isFile() ? Number(old.mode) & 0o777 : undefined
      const file = await fs.promises.open(temporary, 'wx', mode)
      try {
        await fs.promises.writeFile(file, bytes())
        if (mode !== undefined) await file.chmod(mode)
        // A little in the past, so that an edit within the same tick of the clock still changes the stamp.
        await file.utimes(new Date(), new Date(Date.now() - 2000))
        // Otherwise a power cut could leave an empty file, which the next push would take for an edit.
        await file.datasync()
      } finally {
        await file.close()
      }
    }
    const written = lstat(temporary)!
    if (placeOf(root, path, false) === undefined || !isAsSeen(place, over)) return undefined
    fs.renameSync(temporary, place)
    const now = lstat(place)
    return now?.mtimeNs === written.mtimeNs && now.size === written.size ? stampOf(now) : ''
  } finally {
    fs.rmSync(temporary, { force: true })
  }
}
