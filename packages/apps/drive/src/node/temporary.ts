import { randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { AbortOptions } from '@hashloom/interface'
import type { Leaf } from '../operation.ts'
import { checkNotAltered, checkPortable } from './aliases.ts'
import { isAsSeen, lstat, type Permissions, placeOf, setPermissions, stampOf } from './disk.ts'
import { applyMetadata, parseMetadata } from './metadata.ts'

// A pull writes each file under a temporary name, and touches it for as long as it does. So any process, in any
// container or on any machine that shares the folder, can tell a file that is being written from one that was left.

const TEMPORARY = /^\.hashloom-[0-9a-f-]{36}\.tmp$/
const TOUCH_MS = 250
/** Longer than the two seconds to which the coarsest file systems round their times. */
const ABANDONED_MS = 3000

export function isTemporary(name: string): boolean {
  return TEMPORARY.test(name)
}

/** Removes those of these temporary files that nobody touches. It may take a few seconds to find out. */
export async function removeAbandoned(places: readonly string[], { signal }: AbortOptions): Promise<void> {
  const start = Date.now()
  for (const [place, first] of places.map((place) => [place, lstat(place)] as const)) {
    if (first === undefined || first.isDirectory()) continue
    const stamp = stampOf(first)
    const deadline = Math.min(start, Number(first.ctimeMs)) + ABANDONED_MS
    while (Date.now() < deadline && isAsSeen(place, stamp)) await sleep(TOUCH_MS / 5, undefined, { signal })
    // One that cannot be removed, as in a folder that is only read, is still never pushed.
    if (isAsSeen(place, stamp)) await fs.promises.unlink(place).catch(() => {})
  }
}

export interface Replacement {
  readonly content: Leaf
  readonly bytes: () => AsyncIterable<Uint8Array>
  /** The stamp of what may be replaced; undefined if nothing may. */
  readonly over: string | undefined
  /** Undefined for those that any new file gets. */
  readonly permissions: Permissions | undefined
  /** The mode and time that the drive gives it. They go over `permissions`. */
  readonly metadata?: string | undefined
}

async function fill(temporary: string, { bytes, permissions, metadata }: Replacement): Promise<void> {
  const mode = parseMetadata(metadata).mode ?? permissions?.mode
  const file = await fs.promises.open(temporary, 'wx', mode === undefined ? undefined : mode & 0o700)
  // A little in the past, so that an edit within the same tick of the clock still changes the stamp.
  const touch = (): void => fs.futimesSync(file.fd, new Date(), new Date(Date.now() - 2000))
  const touching = setInterval(() => {
    try {
      touch()
    } catch {
      // The last touch, below, reports a fault that lasts.
    }
  }, TOUCH_MS)
  try {
    await fs.promises.writeFile(file, bytes())
    clearInterval(touching)
    touch()
    if (permissions !== undefined) setPermissions(file.fd, permissions)
    if (metadata !== undefined) applyMetadata(file.fd, metadata)
    // Otherwise a power cut could leave an empty file, which the next push would take for an edit.
    await file.datasync()
  } finally {
    clearInterval(touching)
    await file.close()
  }
}

/** Puts content at `path` in one step, unless what is there has changed. Resolves to the new stamp if it did. */
export async function replace(root: string, path: string, replacement: Replacement): Promise<string | undefined> {
  const { content, over } = replacement
  checkPortable(path)
  const place = placeOf(root, path, true)
  if (place === undefined || !isAsSeen(place, over)) return undefined
  const temporary = join(dirname(place), `.hashloom-${randomUUID()}.tmp`)
  try {
    if (content.target === undefined) await fill(temporary, replacement)
    else fs.symlinkSync(content.target, temporary)
    const written = lstat(temporary)
    if (placeOf(root, path, false) === undefined || !isAsSeen(place, over)) return undefined
    // This process was suspended for so long that another took the file for abandoned.
    if (written === undefined) return await replace(root, path, replacement)
    fs.renameSync(temporary, place)
    if (over === undefined) checkNotAltered(place)
    const now = lstat(place)
    return now?.mtimeNs === written.mtimeNs && now.size === written.size ? stampOf(now) : ''
  } finally {
    fs.rmSync(temporary, { force: true })
  }
}
