import type { AbortOptions, BlockReader, BlockWriter } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import type { Link } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { Editor } from './editor.ts'
import { filesOver } from './files.ts'
import type { Host } from './host.ts'
import { parsePath } from './path.ts'
import { type ProfileChoice, Profiles } from './profiles.ts'
import type { CopyOptions, Files } from './types.ts'

/** Options of `editTree`. */
export interface TreeOptions {
  /** By default, an empty directory. */
  readonly root?: CID | undefined
  /** Decides CIDs, as for `createMfs`. */
  readonly profile?: ProfileChoice | undefined
}

/** A tree that is edited in memory, with no repository. Calls take effect in order. */
export interface Tree extends Files {
  /** Enters a link without reading its block. `force` replaces a file, and `replace` whatever is there. */
  link(path: string, link: Link, options?: CopyOptions & { readonly replace?: boolean | undefined }): Promise<void>
  /** Writes the directories that have changed, and gives the root. The tree can be edited further. */
  save(options?: AbortOptions): Promise<CID>
}

/**
 * Edits the tree under any root, by path. New blocks go to `blocks`, and must be readable from it at once. If a
 * collection may run meanwhile, pass a lease as `blocks`.
 */
export function editTree(blocks: BlockReader & BlockWriter, { root, profile }: TreeOptions = {}): Tree {
  const editor = new Editor(blocks, new Profiles(profile), { root })
  const inTurn = turns()
  const host: Host = {
    change: (edit, { signal }) =>
      inTurn(() => {
        signal?.throwIfAborted()
        return edit(editor)
      }),
    look: async (names, options, look) => look((await host.change(() => editor.find(names, options), options)).cid),
    holding: (work) => work(blocks),
    session: () => ({ get: (cid, options) => blocks.get(cid, options) }),
  }
  return {
    ...filesOver(host),
    async link(path, link, options = {}) {
      const names = parsePath(path)
      await host.change(() => editor.link(names, link, options), options)
    },
    save: async (options = {}) => (await host.change(() => editor.save(options), options)).root,
  }
}
