import { statSync } from 'node:fs'
import { HashloomError, messageOf } from '@hashloom/interface'
import { makeDirectories } from '@hashloom/runtime/node'

/** Makes a folder and its parents, for their owner only. */
export function makeFolder(path: string): void {
  try {
    makeDirectories(path, 0o700)
  } catch (cause) {
    throw new HashloomError('ERR_IO', `cannot make ${path}: ${messageOf(cause)}`, { cause })
  }
  if (!statSync(path).isDirectory())
    throw new HashloomError('ERR_INVALID', `${path} is a file, where a folder is needed`)
}
