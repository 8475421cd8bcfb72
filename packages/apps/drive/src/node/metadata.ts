// Modes and times go beside the content, and never decide what happens to it. For each path the memory has what the
// drive said and what the disk then showed, since a disk may round a time or have no modes at all.
import * as fs from 'node:fs'
import type { Metadata } from '../operation.ts'
import { lstat, stampOf } from './disk.ts'

/** The text of a mode and a time, which compares with `===`. */
export function metadataText({ mode, mtime }: Metadata): string | undefined {
  return mode === undefined && mtime === undefined ? undefined : `${mode ?? ''} ${mtime ?? ''}`
}

export function parseMetadata(text: string | undefined): Metadata {
  const [mode, mtime] = (text ?? '').split(' ').map((part) => (part === '' ? undefined : Number(part)))
  return { mode, mtime }
}

/** Undefined for a symlink. A pull has to be able to write into a directory, so its owner's bits do not count. */
export function observed(stats: fs.BigIntStats | undefined): string | undefined {
  if (!stats?.isFile() && !stats?.isDirectory()) return undefined
  // Windows has only a flag for read-only, and would take the executable bit from everybody.
  const mode = process.platform === 'win32' ? undefined : Number(stats.mode) & 0o777
  if (stats.isDirectory()) return metadataText({ mode: mode === undefined ? undefined : mode | 0o700 })
  return metadataText({ mode, mtime: Number(stats.mtimeNs / 1000n) })
}

export function applyMetadata(fd: number, text: string): void {
  const { mode, mtime } = parseMetadata(text)
  const stats = fs.fstatSync(fd)
  try {
    // Its owner has to read a file to sync it. Set-id bits of a directory are this disk's own.
    const own = stats.isDirectory() ? 0o700 | (stats.mode & 0o7000) : 0o400
    if (mode !== undefined && process.platform !== 'win32') fs.fchmodSync(fd, mode | own)
  } catch (error) {
    // Some file systems have no modes.
    if (!['ENOSYS', 'ENOTSUP'].includes((error as NodeJS.ErrnoException).code!)) throw error
  }
  // As text, since Node takes a negative number for now. The half keeps the rounding of a float from losing a microsecond.
  if (mtime !== undefined && stats.isFile())
    fs.futimesSync(fd, stats.atime, String((mtime + Math.sign(mtime) / 2) / 1e6))
}

/** Sets them on what the scan saw at `place`, unless that has changed since. Returns whether it did. */
export function applyInPlace(place: string, stamp: string, text: string): boolean {
  if (process.platform === 'win32' && lstat(place)?.isDirectory()) return true
  const fd = fs.openSync(place, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK)
  try {
    const stats = fs.fstatSync(fd, { bigint: true })
    if ((stats.isDirectory() ? '' : stampOf(stats)) !== stamp) return false
    applyMetadata(fd, text)
    return true
  } finally {
    fs.closeSync(fd)
  }
}
