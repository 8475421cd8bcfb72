import { existsSync, mkdirSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'

/**
 * Makes a folder and its parents, for their owner only. Node's own recursive mkdir never returns under /proc. The disk
 * store has its own way to do this, which the commands that only touch the configuration do not load.
 */
export function makeFolder(path: string): void {
  if (existsSync(path)) {
    if (statSync(path).isDirectory()) return
    throw new HashloomError('ERR_INVALID', `${path} is a file, where a folder is needed`)
  }
  if (dirname(path) !== path) makeFolder(dirname(path))
  try {
    mkdirSync(path, 0o700)
  } catch (cause) {
    if (!hasCode(cause, 'EEXIST'))
      throw new HashloomError('ERR_IO', `cannot make ${path}: ${messageOf(cause)}`, { cause })
  }
}
