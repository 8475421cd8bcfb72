import { constants } from 'node:fs'
import { statfs } from 'node:fs/promises'
import { withSignal } from '@hashloom/tasks'
import type { Attributes, Item, Vfs } from '@hashloom/vfs'
import { Errno } from './errno.ts'
import { PATIENCE } from './open-file.ts'
import type { OpenFiles } from './open-files.ts'

/** FUSE's calls by name, with the arguments that the binding gives. */
export type Operations = Readonly<Record<string, (...args: never[]) => Promise<unknown>>>

const MODES = {
  file: [constants.S_IFREG, 0o644],
  directory: [constants.S_IFDIR, 0o755],
  symlink: [constants.S_IFLNK, 0o777],
} as const

/** libfuse deletes an open file by renaming it so, and unlinks that name when the file has been closed. */
const HIDDEN = /\/\.fuse_hidden[\da-f]{16}$/

function statOf(type: Item['type'], size: number, { mode, mtime = 0 }: Attributes): { mode: number } {
  const [kind, usual] = MODES[type]
  const time = Math.max(0, mtime)
  const times = { atime: time, mtime: time, ctime: time }
  const owner = { uid: process.getuid!(), gid: process.getgid!() }
  const sizes = { size, blocks: Math.ceil(size / 512) }
  return { ...times, ...owner, ...sizes, mode: kind | ((mode ?? usual) & 0o777) }
}

/** The binding puts U+FFFD for bytes that are not UTF-8, which would make different names one. */
function exact(text: string): string {
  if (text.includes('\ufffd')) throw new Errno('EILSEQ')
  return text
}

/** `from` is the directory of the view that is mounted, and `disk` a path on the disk whose free space is reported. */
export function operationsOf(vfs: Vfs, files: OpenFiles, { from, disk }: { from: string; disk: string }): Operations {
  const inView = (path: string): string => (path === '/' ? from : from === '/' ? path : from + path)
  const refuse = (): Promise<never> => Promise.reject(new Errno('EPERM'))

  async function find(path: string): Promise<Item> {
    const item = await withSignal(PATIENCE, (signal) => vfs.stat(inView(path), { signal }))
    return item ?? Promise.reject(new Errno('ENOENT'))
  }

  async function getattr(path: string): Promise<{ mode: number }> {
    const file = files.at(inView(path))
    if (file !== undefined) return statOf('file', file.size, file.attributes!)
    const item = await find(path)
    return statOf(item.type, item.leaf?.size ?? 0, item)
  }

  function setAttributes(path: string, attributes: Attributes): Promise<void> {
    return files.at(inView(path))?.setAttributes(attributes) ?? vfs.setAttributes(inView(path), attributes)
  }

  function checkNoneOpen(directory: string): void {
    if (files.namesIn(directory).length > 0) throw new Errno('ENOTEMPTY')
  }

  async function commit(descriptor: number): Promise<void> {
    const { file, writes } = files.of(descriptor)
    // A reader that closes the file must not publish what a writer has half done.
    if (writes) await file.commit()
  }

  return {
    getattr,
    async access(path: string, wanted: number) {
      const { mode } = await getattr(path)
      const isDirectory = (mode & constants.S_IFMT) === constants.S_IFDIR
      if (wanted & constants.X_OK && !isDirectory && !(mode & 0o111)) throw new Errno('EACCES')
      if (wanted & constants.W_OK) await vfs.checkWritable(inView(isDirectory ? `${path.replace(/\/$/, '')}/a` : path))
    },
    async statfs() {
      const { bsize, blocks, bavail } = await statfs(disk)
      // The binding has 32 bits for each number.
      const unit = 65_536
      const count = (each: number): number => Math.min(Math.floor((each * bsize) / unit), 2 ** 32 - 1)
      const free = count(bavail)
      return { bsize: unit, frsize: unit, blocks: count(blocks), bfree: free, bavail: free, namemax: 255 }
    },
    readdir: (path: string) =>
      withSignal(PATIENCE, async (signal) => {
        const names = new Set(['.', '..', ...files.namesIn(inView(path))])
        for await (const { name } of vfs.list(inView(path), { signal })) names.add(name)
        return [...names]
      }),
    readlink: async (path: string) => (await find(path)).leaf?.target ?? Promise.reject(new Errno('EINVAL')),

    open: (path: string, flags: number) =>
      files.open(inView(path), {
        writes: (flags & (constants.O_WRONLY | constants.O_RDWR)) !== 0,
        truncates: (flags & constants.O_TRUNC) !== 0,
      }),
    create: async (path: string, mode: number) => files.open(inView(exact(path)), { writes: true, mode: mode & 0o777 }),
    read: async (descriptor: number, offset: number, length: number) => files.of(descriptor).file.read(offset, length),
    write: async (descriptor: number, offset: number, bytes: Buffer) =>
      files.of(descriptor).file.change((content) => content.write(offset, bytes)),
    ftruncate: async (_: string, descriptor: number, size: number) =>
      files.of(descriptor).file.change((content) => content.truncate(size)),
    async truncate(path: string, size: number) {
      const descriptor = await files.open(inView(path), { writes: true })
      const { file } = files.of(descriptor)
      await file.change((content) => content.truncate(size)).finally(() => files.release(descriptor))
    },
    flush: (_: string, descriptor: number) => commit(descriptor),
    fsync: async (_: string, _dataOnly: number, descriptor: number) => files.of(descriptor).file.commit(),
    release: (_: string, descriptor: number) => files.release(descriptor),

    mkdir: async (path: string, mode: number) => vfs.mkdir(inView(exact(path)), { mode: mode & 0o777 }),
    symlink: async (target: string, path: string) => vfs.symlink(inView(exact(path)), exact(target)),
    link: refuse,
    mknod: refuse,
    async unlink(path: string) {
      if (HIDDEN.test(path) && (await vfs.stat(inView(path))) === undefined) return
      await vfs.remove(inView(path))
    },
    async rmdir(path: string) {
      checkNoneOpen(inView(path))
      await vfs.remove(inView(path))
    },
    async rename(path: string, destination: string) {
      const [source, target] = [inView(path), inView(exact(destination))]
      const file = files.at(source)
      if (file !== undefined && HIDDEN.test(target)) await file.unlink()
      else {
        checkNoneOpen(target)
        await file?.commit()
        await vfs.move(source, target)
      }
      files.moved(source, target)
    },

    chmod: (path: string, mode: number) => setAttributes(path, { mode: mode & 0o777 }),
    utimens: (path: string, mtime: number) => setAttributes(path, { mtime }),
    // No owner is stored, and `tar` and `rsync` fail as root if they may not set one.
    async chown() {},
  }
}
