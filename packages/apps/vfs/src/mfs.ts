import { HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { ifAbsent, itemOf, itemsOf } from './published.ts'
import type { Item, VfsOptions } from './types.ts'
import { notEmpty, sameContent, type Volume } from './volume.ts'

type Files = Pick<HashloomNode['files'], 'stat' | 'ls' | 'mv' | 'rm'>

async function find(files: Files, path: string): Promise<Item | undefined> {
  const entry = await files.stat(path).catch(ifAbsent)
  return entry && itemOf(entry)
}

async function remove(files: Files, path: string, recursive: boolean | undefined): Promise<void> {
  if (!recursive && (await files.stat(path)).type === 'directory') {
    for await (const _ of files.ls(path, { limit: 1, resolve: false })) throw notEmpty(path)
  }
  await files.rm(path, { recursive: true })
}

/** MFS holds one version of a path, so what another writer has put there moves aside. Resolves to what stays. */
async function makeWay(files: Files, path: string, replaces: Item | undefined): Promise<Item | undefined> {
  const there = await find(files, path)
  if (there === undefined || sameContent(there, replaces)) return there
  if (there.leaf === undefined) throw new HashloomError('ERR_NOT_FILE', `${JSON.stringify(path)} is a directory`)
  await files.mv(path, `${path}.conflict-${String(there.leaf.cid).slice(-8)}`)
  return undefined
}

export function mfsVolume(node: HashloomNode, { metadata }: VfsOptions): Volume {
  const { files } = node
  // Its own `stat` would take a path that starts with /ipfs/ for one outside.
  const inside = (path: string): string => path.replace(/^\/ipfs\//, '/./ipfs/')
  return {
    stat: (path) => find(files, inside(path)),
    list: (path, options) => itemsOf(files.ls(path, options)),
    read: (item, options) => node.cat(item.leaf!.cid, options),
    edits: {
      write: (path, content, { replaces, mode, mtime, signal }) =>
        files.transaction(
          async (inner) => {
            const old = await makeWay(inner, inside(path), replaces)
            if (old?.type === 'symlink') await inner.rm(path)
            await inner.write(path, content(), {
              create: true,
              parents: true,
              truncate: true,
              mode: metadata ? mode : undefined,
              // A time that is stored must not outlive the content that it was for.
              mtime: metadata || old?.mtime !== undefined ? new Date(mtime ?? Date.now()) : undefined,
            })
            return find(inner, inside(path))
          },
          { signal },
        ),
      mkdir: (path, options) => files.mkdir(path, { mode: metadata ? options?.mode : undefined }),
      async symlink(path, target) {
        for await (const _ of node.addAll([{ path: 'link', target }], { pin: false, toFiles: path }));
      },
      async setAttributes(path, item, { mode, mtime }) {
        if (item.type === 'symlink') return
        if (mode !== undefined && (metadata || item.mode !== undefined)) await files.chmod(path, mode)
        if (mtime !== undefined && (metadata || item.mtime !== undefined)) {
          await files.touch(path, { mtime: new Date(mtime) })
        }
      },
      remove: (path, { recursive, only }) =>
        files.transaction(async (inner) => {
          if (only === undefined || sameContent(await find(inner, inside(path)), only)) {
            await remove(inner, inside(path), recursive)
          }
        }),
      move: (from, to, { replaces, recursive }) =>
        files.transaction(async (inner) => {
          const there = replaces?.type === 'directory' ? replaces : await makeWay(inner, inside(to), replaces)
          if (there !== undefined) await remove(inner, inside(to), recursive)
          await inner.mv(from, to)
        }),
    },
  }
}
