import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { Attributes, Item, Vfs } from './types.ts'

/** One tree of the view, with paths from its own top. Its items may lack a time. */
export interface Volume extends Pick<Vfs, 'stat' | 'list'> {
  read(item: Item, options: Parameters<Vfs['read']>[2]): AsyncIterable<Uint8Array>
  /** Undefined if it is read-only. */
  readonly edits?: Edits
}

/** The view has checked the paths and their parents. */
export interface Edits extends Pick<Vfs, 'write' | 'mkdir' | 'symlink'> {
  setAttributes(path: string, item: Item, attributes: Attributes): Promise<void>
  remove(path: string, options: { recursive?: boolean | undefined; only?: Item | undefined }): Promise<void>
  /** `replaces` is what the caller knows to be at `to`. */
  move(from: string, to: string, options: { replaces: Item | undefined; recursive: boolean }): Promise<void>
}

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)
export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/'
export const directory = (name: string): Item => ({ name, type: 'directory' })

export function sameContent(a: Item | undefined, b: Item | undefined): boolean {
  return a?.leaf !== undefined && b?.leaf !== undefined && a.leaf.cid.equals(b.leaf.cid)
}

export function notEmpty(path: string): HashloomError {
  return new HashloomError('ERR_NOT_EMPTY', `the directory ${JSON.stringify(path)} is not empty`)
}

/** A read-only directory that holds directories of these names. */
export function listing(names: (options?: AbortOptions) => Promise<string[]> | string[]): Volume {
  return {
    stat: async (path) => (path === '/' ? directory('') : undefined),
    async *list(_, options) {
      for (const name of await names(options)) yield directory(name)
    },
    read() {
      throw new HashloomError('ERR_NOT_FILE', 'a directory has no bytes to read')
    },
  }
}
