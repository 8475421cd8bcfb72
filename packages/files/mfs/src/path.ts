import type { ImmutablePath } from '@hashloom/dag'
import { parseContentPath } from '@hashloom/dag/paths'
import { encodeName } from '@hashloom/filenames'
import { HashloomError, LIMITS } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { invalid, type Names } from './errors.ts'

/** The names along an absolute path, with `.`, `..` and doubled slashes cleaned away. */
export function parsePath(path: string): Names {
  if (typeof path !== 'string' || !path.startsWith('/')) {
    throw invalid(`paths must start with a leading slash, and ${JSON.stringify(path)} does not`)
  }
  // Half of a surrogate pair is refused here, before anything is read.
  encodeName(path)
  const names: string[] = []
  for (const name of path.split('/')) {
    if (name === '..') names.pop()
    else if (name !== '' && name !== '.') names.push(name)
  }
  return checkDepth(names)
}

export function checkDepth(names: Names): Names {
  if (names.length <= LIMITS.dagDepth) return names
  throw new HashloomError('ERR_LIMIT', `a path under "/${names[0]}" is more than ${LIMITS.dagDepth} names deep`)
}

export function isWithin(names: Names, ancestor: Names): boolean {
  return ancestor.every((name, index) => names[index] === name)
}

/** A CID, or a path that starts with `/ipfs/<cid>` or `ipfs://`, lies outside the file system. */
export function outsidePath(source: string | CID): ImmutablePath | undefined {
  if (typeof source === 'string' && !/^(\/ipfs\/[^/]|ipfs:\/\/)/.test(source)) return undefined
  return parseContentPath(source) as ImmutablePath
}
