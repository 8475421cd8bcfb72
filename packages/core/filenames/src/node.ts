/**
 * Paths for Node's `fs`, which turns bytes that are not UTF-8 into U+FFFD wherever it deals in strings.
 *
 * @module
 */

import { realpathSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import { isWellFormed } from '@hashloom/text'
import { decodeName, encodeName } from './names.ts'

/** What to hand to `fs` for `path`: the string itself, or its bytes if it is not UTF-8. */
export function diskPath(path: string): string | Buffer {
  return isWellFormed(path) ? path : Buffer.from(encodeName(path))
}

/** As `path.resolve`, but it keeps the bytes of a working directory whose name is not UTF-8. */
export function absolutePath(path: string): string {
  if (isAbsolute(path) || !process.cwd().includes('\ufffd')) return resolve(path)
  return resolve(decodeName(realpathSync.native('.', 'buffer')), path)
}
