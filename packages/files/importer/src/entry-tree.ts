import { HashloomError, LIMITS } from '@hashloom/interface'
import { checkName, type Metadata } from '@hashloom/unixfs'

/** A directory whose entries are still coming. */
export class OpenDirectory {
  readonly path: string
  /** A finished child is the index of its link in a `LinkList`. */
  readonly children: Map<string, OpenDirectory | number | Promise<unknown>> = new Map()
  metadata: Metadata | undefined

  constructor(path: string) {
    this.path = path
  }

  pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}/${name}`
  }

  /** The child directory of this name, made if it is new. */
  directory(name: string): OpenDirectory {
    let child = this.children.get(name)
    if (child === undefined) {
      checkEntryName(this, name)
      child = new OpenDirectory(this.pathOf(name))
      this.children.set(name, child)
    }
    if (child instanceof OpenDirectory) return child
    throw new HashloomError('ERR_EXISTS', `${JSON.stringify(this.pathOf(name))} is given as a file and as a directory`)
  }

  /** Throws unless a file or a symlink can take this name. */
  checkFree(name: string): void {
    checkEntryName(this, name)
    if (this.children.has(name)) {
      throw new HashloomError('ERR_EXISTS', `${JSON.stringify(this.pathOf(name))} is given more than once`)
    }
  }
}

/** The names along a path. Empty ones and `.` are dropped, so `/a`, `./a` and `a/` all mean `a`. */
export function splitPath(path: string): string[] {
  const names = path.split('/').filter((name) => name !== '' && name !== '.')
  if (names.length > LIMITS.dagDepth) {
    const start = JSON.stringify(path.slice(0, 40))
    throw new HashloomError('ERR_LIMIT', `the path ${start}… is more than ${LIMITS.dagDepth} names deep`)
  }
  return names
}

function checkEntryName(parent: OpenDirectory, name: string): void {
  try {
    checkName(name)
  } catch (cause) {
    if (!(cause instanceof HashloomError) || parent.path === '') throw cause
    throw new HashloomError(cause.code, `in ${JSON.stringify(parent.path)}: ${cause.message}`, { cause })
  }
}
