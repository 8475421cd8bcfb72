import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { HashloomError, hasCode } from '@hashloom/interface'
import { flushDirectory, OpenFile } from './file.ts'

export const FORMAT_VERSION = 1

/** Whether `directory` is a finished repository. Throws, having changed nothing, if it is one of another format. */
export function hasFormat(directory: string): boolean {
  const path = join(directory, 'format')
  let text: string
  try {
    text = fs.readFileSync(path, 'utf8')
  } catch (error) {
    if (hasCode(error, 'ENOTDIR')) throw new HashloomError('ERR_INVALID', `${directory} is not a directory`)
    if (hasCode(error, 'ENOENT')) return false
    throw error
  }
  const version = Number(/^hashloom (\d+)\s*$/.exec(text)?.[1])
  if (version === FORMAT_VERSION) return true
  if (version > FORMAT_VERSION) {
    throw new HashloomError(
      'ERR_VERSION',
      `${directory} has format ${version}, and this Hashloom reads up to ${FORMAT_VERSION}; upgrade Hashloom to open it`,
    )
  }
  throw new HashloomError('ERR_CORRUPT', `${path} does not name a Hashloom format`)
}

/** The last step of making a repository, so that a file missing beside it has been lost. */
export function writeFormat(directory: string): void {
  const draft = join(directory, `format.${randomUUID()}`)
  const file = new OpenFile(draft, 'create')
  try {
    file.writeNow(Buffer.from(`hashloom ${FORMAT_VERSION}\n`), 0)
    file.flushNow()
    flushDirectory(directory)
    fs.renameSync(draft, join(directory, 'format'))
  } finally {
    file.close()
    fs.rmSync(draft, { force: true })
  }
  flushDirectory(directory)
  try {
    flushDirectory(dirname(directory))
  } catch (error) {
    // A parent that may not be read cannot be flushed; then the directory was made by somebody else, earlier.
    if (!hasCode(error, 'EACCES')) throw error
  }
}
