import { checkName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { Drives } from './drives.ts'
import { Memory } from './memory.ts'
import { mfsVolume } from './mfs.ts'
import { publishedVolume } from './published.ts'
import type { Item, Vfs, VfsOptions } from './types.ts'
import { type Edits, listing, nameOf, notEmpty, parentOf, type Volume } from './volume.ts'

interface Place {
  readonly volume: Volume
  /** The path from the top of the volume. */
  readonly inner: string
}

const quote = (path: string): string => JSON.stringify(path)
const notFound = (path: string): HashloomError => new HashloomError('ERR_NOT_FOUND', `there is no ${quote(path)}`)

/** Makes a view of `node`. Give each user one of their own, since it remembers which versions its user has read. */
export function createVfs(node: HashloomNode, options: VfsOptions = {}): Vfs {
  const drives = new Drives(node)
  const memory = new Memory()
  const volumes = new Map<string, Volume>([
    ['drives', listing(() => drives.names())],
    ['ipfs', publishedVolume(node, '/ipfs')],
    ['ipns', publishedVolume(node, '/ipns')],
    ['mfs', mfsVolume(node, options)],
  ])
  const top = listing(() => [...volumes.keys()])

  async function locate(path: string): Promise<Place> {
    if (path === '/') return { volume: top, inner: path }
    const [before, first, ...names] = path.split('/')
    if (before !== '') throw new HashloomError('ERR_INVALID', `${quote(path)} does not start with a slash`)
    for (const name of [first!, ...names]) checkName(name)
    const drive = first === 'drives' && names.length > 0 ? await drives.volume(names[0]!) : undefined
    if (drive !== undefined) return { volume: drive, inner: `/${names.slice(1).join('/')}` }
    const volume = volumes.get(first!)
    return volume ? { volume, inner: `/${names.join('/')}` } : { volume: top, inner: path }
  }

  async function writable(path: string): Promise<Place & { readonly edits: Edits }> {
    const { volume, inner } = await locate(path)
    if (volume.edits !== undefined && inner !== '/') return { volume, inner, edits: volume.edits }
    throw new HashloomError(
      'ERR_READ_ONLY',
      `${quote(path)} is read-only: only what is in /mfs or in a drive can change`,
    )
  }

  async function existing(path: string): Promise<Item> {
    return (await vfs.stat(path)) ?? Promise.reject(notFound(path))
  }

  async function checkParent(path: string): Promise<void> {
    if ((await existing(parentOf(path))).type === 'directory') return
    throw new HashloomError('ERR_NOT_DIRECTORY', `${quote(parentOf(path))} is not a directory`)
  }

  async function free(path: string): ReturnType<typeof writable> {
    if (await vfs.stat(path)) throw new HashloomError('ERR_EXISTS', `${quote(path)} exists`)
    const place = await writable(path)
    await checkParent(path)
    return place
  }

  async function checkEmpty(path: string, item: Item | undefined): Promise<void> {
    if (item?.type === 'directory') for await (const _ of vfs.list(path)) throw notEmpty(path)
  }

  const vfs: Vfs = {
    async stat(path, options) {
      const { volume, inner } = await locate(path)
      const item = await volume.stat(inner, options)
      return item && memory.withTime(path, { ...item, name: nameOf(path) })
    },

    async *list(path, options) {
      const { volume, inner } = await locate(path)
      if ((await volume.stat(inner, options))?.type !== 'directory') throw notFound(path)
      for await (const item of volume.list(inner, options)) yield memory.withTime(`${path}/${item.name}`, item)
    },

    async *read(path, item, options) {
      if (item.type !== 'file') throw new HashloomError('ERR_NOT_FILE', `${quote(path)} is a ${item.type}`)
      yield* (await locate(path)).volume.read(item, options)
    },

    markRead(path, item) {
      // Only drives change behind their user's back.
      if (path.startsWith('/drives/') && item.leaf !== undefined) memory.known.set(path, item)
    },

    known: (path, current) => (current?.leaf && memory.known.get(path)) ?? current,

    checkWritable: async (path) => void (await writable(path)),

    async write(path, content, options) {
      const { edits, inner } = await writable(path)
      const { mtime = Date.now() } = options
      const made = await edits.write(inner, content, { ...options, mtime })
      if (made === undefined) return undefined
      vfs.markRead(path, made)
      return made.mtime === undefined ? memory.setTime(path, made, mtime) : made
    },

    async mkdir(path, options) {
      const { edits, inner } = await free(path)
      await edits.mkdir(inner, options)
    },

    async symlink(path, target) {
      const { edits, inner } = await free(path)
      await edits.symlink(inner, target)
      memory.forget(path, false)
    },

    async setAttributes(path, attributes) {
      const { volume, inner } = await locate(path)
      const item = await volume.stat(inner)
      if (item === undefined) throw notFound(path)
      await (volume.edits ?? (await writable(path)).edits).setAttributes(inner, item, attributes)
      if (attributes.mtime !== undefined) memory.setTime(path, item, attributes.mtime)
    },

    async remove(path, { recursive = false, only } = {}) {
      const { edits, inner } = await writable(path)
      if (only !== undefined) return edits.remove(inner, { only })
      const item = await existing(path)
      if (!recursive) await checkEmpty(path, item)
      await edits.remove(inner, { recursive })
      memory.forget(path, recursive && item.type === 'directory')
    },

    async move(from, to, { recursive = false } = {}) {
      const [source, target] = [await writable(from), await writable(to)]
      if (source.volume !== target.volume) {
        throw new HashloomError('ERR_OTHER_VOLUME', `${quote(from)} can only be copied to ${quote(to)}`)
      }
      const item = await existing(from)
      if (from === to) return
      if (to.startsWith(`${from}/`)) throw new HashloomError('ERR_INVALID', `cannot move ${quote(from)} into itself`)
      if (from.startsWith(`${to}/`)) throw notEmpty(to)
      await checkParent(to)
      const there = await vfs.stat(to)
      if (!recursive) await checkEmpty(to, there)
      await source.edits.move(source.inner, target.inner, { replaces: vfs.known(to, there), recursive })
      for (const path of [from, to]) memory.forget(path, item.type === 'directory')
      vfs.markRead(to, memory.setTime(to, item, item.mtime))
    },

    close: () => drives.close(),
  }
  return vfs
}
