import { statSync } from 'node:fs'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { makeDirectories } from '@hashloom/runtime/node'

/** Makes a folder and its parents, for their owner only. */
export function makeFolder(path: string): void {
  try {
    makeDirectories(path, 0o700)
  } catch (cause) {
    throw fullDisk(path, cause) ?? new HashloomError('ERR_IO', `cannot make ${path}: ${messageOf(cause)}`, { cause })
  }
  if (!statSync(path).isDirectory())
    throw new HashloomError('ERR_INVALID', `${path} is a file, where a folder is needed`)
}

/** `ERR_DISK_FULL` in place of the system's error for a full disk. Undefined for any other error. */
export function fullDisk(path: string, cause: unknown): HashloomError | undefined {
  if (!hasCode(cause, 'ENOSPC') && !hasCode(cause, 'EDQUOT')) return undefined
  return new HashloomError('ERR_DISK_FULL', `no space is left on the disk that holds ${path}`, { cause })
}
