import { checkName } from '@hashloom/filenames'
import { HashloomError, LIMITS } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'

// Users write '/a/b'. In entries and tables a path is relative, as 'a/b', and the top is ''.

/** Each ancestor of a path has a row named by its own path, so their size grows with the square of this. */
const MAX_PATH_LENGTH = 32_768

export function quote(path: string): string {
  return JSON.stringify(`/${path.length > 300 ? `${path.slice(0, 150)}…${path.slice(-150)}` : path}`)
}

/** Throws unless `path` is relative, and every name in it is one that a directory can hold. */
export function checkPath(path: string): void {
  const names = path.split('/')
  if (path.length > MAX_PATH_LENGTH || names.length > LIMITS.dagDepth) {
    throw new HashloomError(
      'ERR_LIMIT',
      `${quote(path)} has over ${LIMITS.dagDepth} names or ${MAX_PATH_LENGTH} characters`,
    )
  }
  // A path is stored as CBOR text, which is always UTF-8.
  if (!isWellFormed(path))
    throw new HashloomError('ERR_INVALID', `${quote(path)} is not UTF-8, or holds half a surrogate pair; rename it`)
  for (const name of names) checkName(name)
}

export function parsePath(input: string): string {
  if (typeof input !== 'string') throw new HashloomError('ERR_INVALID', `a path is a string, not ${typeof input}`)
  const path = input
    .split('/')
    .filter((name) => name !== '' && name !== '.')
    .join('/')
  if (path !== '') checkPath(path)
  return path
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')))
}

/** The directories above a path, the nearest first, without the top. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = []
  for (let at = parentOf(path); at !== ''; at = parentOf(at)) ancestors.push(at)
  return ancestors
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

export function childOf(directory: string, name: string): string {
  return directory === '' ? name : `${directory}/${name}`
}

/** Whether `path` is `directory` or lies below it. */
export function isWithin(path: string, directory: string): boolean {
  return directory === '' || path === directory || path.startsWith(`${directory}/`)
}

export function notFound(path: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `${quote(path)} is not in the drive`)
}
