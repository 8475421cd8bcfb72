import { isUtf8 } from 'node:buffer'
import * as fs from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { HashloomError, hasCode } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'
import { diskError, lstat } from './disk.ts'

// The folder itself: where it really is, and whether it is still the same one.

/** The absolute path with no symlink in it. The folder need not exist yet. */
export function realPath(path: string): string {
  const notText = (): HashloomError =>
    new HashloomError('ERR_INVALID', `the path of the folder ${JSON.stringify(path)} is not UTF-8; rename it`)
  if (!isWellFormed(path)) throw notText()
  try {
    const bytes = fs.realpathSync.native(path, 'buffer')
    if (!isUtf8(bytes)) throw notText()
    return bytes.toString()
  } catch (error) {
    if (!hasCode(error, 'ENOENT') || dirname(path) === path) throw diskError(path, error)
    return resolve(join(realPath(dirname(path)), basename(path)))
  }
}

/** The folder's inode and time of birth, which a rename keeps. Undefined if it is not there. */
export function identityOf(root: string): string | undefined {
  const stats = lstat(root)
  if (stats !== undefined && !stats.isDirectory())
    throw new HashloomError('ERR_NOT_DIRECTORY', `${JSON.stringify(root)} is not a folder`)
  return stats && `${stats.ino} ${stats.birthtimeNs}`
}
