import type { DirectoryEntry } from '@hashloom/directory'
import { checkName } from '@hashloom/filenames'
import { HashloomError, LIMITS } from '@hashloom/interface'
import type { Link, Metadata } from '@hashloom/unixfs'
import { LinkList } from './link-list.ts'

/** A directory whose entries are still coming. */
export class OpenDirectory {
  readonly parent: OpenDirectory | undefined
  readonly name: string
  readonly path: string
  /** A finished child is the index of its link. */
  readonly children: Map<string, OpenDirectory | number | Promise<unknown>> = new Map()
  readonly #links = new LinkList()
  metadata: Metadata | undefined
  /** Whether it was given a directory, which may have been dropped since. */
  hadDirectory = false

  constructor(parent?: OpenDirectory, name = '') {
    this.parent = parent
    this.name = name
    this.path = parent?.pathOf(name) ?? ''
  }

  set(name: string, link: Link): void {
    this.children.set(name, this.#links.push(link))
  }

  /** Once every child is finished. */
  entries(): { readonly length: number; at(index: number): DirectoryEntry } {
    const names = [...this.children.keys()]
    const indexes = [...this.children.values()] as number[]
    return { length: names.length, at: (index) => this.#links.entry(names[index]!, indexes[index]!) }
  }

  /** Whether `other` is this directory or lies below it. */
  holds(other: OpenDirectory | undefined): boolean {
    return other !== undefined && (other === this || this.holds(other.parent))
  }

  pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}/${name}`
  }

  /** The child directory of this name, made if it is new. */
  directory(name: string): OpenDirectory {
    let child = this.children.get(name)
    if (child === undefined) {
      checkEntryName(this, name)
      child = new OpenDirectory(this, name)
      this.hadDirectory = true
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
