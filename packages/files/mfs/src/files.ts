import type { ImmutablePath } from '@hashloom/dag'
import { formatContentPath } from '@hashloom/dag/paths'
import { cat, type FileEntry, ls, stat } from '@hashloom/exporter'
import { toMetadata } from '@hashloom/importer'
import type { AbortOptions, BlockReader, Lease } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { adoptStored } from './adopt.ts'
import type { Editor } from './editor.ts'
import { checkCounts, invalid, type Names, notFile, quote } from './errors.ts'
import { openHandle } from './handle.ts'
import { type Host, type Session, withSession } from './host.ts'
import { checkDepth, outsidePath, parsePath } from './path.ts'
import type { Files } from './types.ts'
import { truncateEdit, write } from './write.ts'

/** Checks each call's arguments, and turns it into an edit or a look for `host`. */
export function filesOver(host: Host): Files {
  function entryAt(names: Names, options: AbortOptions): Promise<FileEntry> {
    return host.look(names, options, async (cid) => {
      const entry = await withSession(host, cid, (blocks) => stat(blocks, cid, options))
      return { ...entry, name: names.at(-1) ?? '' }
    })
  }

  /** Until its first item, a stream can still start again from a newer root. */
  async function* streamAt<T>(
    names: Names,
    options: AbortOptions,
    open: (entry: FileEntry, blocks: BlockReader) => AsyncGenerator<T, void>,
  ): AsyncGenerator<T, void> {
    let session: Session | undefined
    let items: AsyncGenerator<T, void> | undefined
    try {
      const first = await host.look(names, options, async (cid) => {
        session?.close?.()
        session = host.session(cid)
        items = open({ ...(await stat(session, cid, options)), name: names.at(-1) ?? '' }, session)
        return items.next()
      })
      if (first.done) return
      yield first.value
      yield* items!
    } finally {
      await items?.return()
      session?.close?.()
    }
  }

  const files: Files = {
    async mkdir(path, options = {}) {
      checkProtection('mkdir', options)
      const names = parsePath(path)
      const { mode, mtime } = toMetadata(options)
      await host.change((editor) => editor.mkdir(names, { ...options, mode, mtime }), options)
    },

    async write(path, content, options = {}) {
      checkProtection('write', options)
      await write(host, parsePath(path), content, options)
    },

    async *read(path, options = {}) {
      const names = parsePath(path)
      const { offset = 0 } = options
      checkCounts({ offset })
      yield* streamAt(names, options, ({ cid, type, size }, blocks) => {
        if (type !== 'file') throw notFile(names, type)
        if (offset > size) throw invalid(`${quote(names)}: offset was past end of file (${offset} > ${size})`)
        return cat(blocks, cid, options)
      })
    },

    async truncate(path, size = 0, options = {}) {
      await host.change(truncateEdit(parsePath(path), size, options), options)
    },

    async cp(from, to, options = {}) {
      checkProtection('cp', options)
      const outside = outsidePath(from)
      const source = outside?.segments ?? parsePath(from as string)
      const names = destination(to, source.at(-1) ?? outside?.cid.toString())
      if (outside === undefined) {
        return host.change(async (editor) => editor.link(names, await editor.find(source, options), options), options)
      }
      await takeIn(host, outside, options, (editor, entry) => editor.link(names, entry, options))
    },

    async mv(from, to, options = {}) {
      checkProtection('mv', options)
      const source = parsePath(from)
      if (source.length === 0) throw invalid('the root cannot be moved')
      // Kubo fails here too. To rsync, such a path means what the directory holds.
      if (from.endsWith('/')) throw invalid(`${JSON.stringify(from)}: the path to move must not end in a slash`)
      const names = destination(to, source.at(-1))
      await host.change((editor) => editor.move(source, names, options), options)
    },

    async rm(path, options = {}) {
      const names = parsePath(path)
      await host.change((editor) => editor.remove(names, options), options, true)
    },

    async *ls(path = '/', options = {}) {
      yield* streamAt(parsePath(path), options, async function* (entry, blocks) {
        yield* entry.type === 'directory' ? ls(blocks, entry.cid, options) : [entry]
      })
    },

    async stat(path, options = {}) {
      const outside = outsidePath(path)
      if (outside === undefined) return entryAt(parsePath(path), options)
      return withSession(host, outside.cid, (blocks) => stat(blocks, outside, options))
    },

    async chmod(path, mode, options = {}) {
      const names = parsePath(path)
      const changes = { mode: toMetadata({ mode: mode ?? Number.NaN }).mode }
      await host.change((editor) => editor.setMetadata(names, changes, options), options)
    },

    async touch(path, options = {}) {
      const names = parsePath(path)
      const changes = toMetadata({ mtime: options.mtime ?? new Date() })
      await host.change((editor) => editor.setMetadata(names, changes, options), options)
    },

    async chcid(path, options = {}) {
      const names = parsePath(path)
      await host.change((editor) => editor.chcid(names, options), options)
    },

    async open(path, options = {}) {
      checkProtection('open', options, ['readOnly'])
      return openHandle(host, files, path, options)
    },
  }
  return files
}

/** Makes an edit with something from outside the file system, whose stored blocks are held until that is committed. */
export function takeIn(
  host: Host,
  path: ImmutablePath,
  options: AbortOptions,
  edit: (editor: Editor, entry: FileEntry) => Promise<void>,
): Promise<void> {
  return withSession(host, path.cid, (session) =>
    host.holding(async (blocks) => {
      const entry = await stat(session, path, options)
      if (entry.type === 'unknown') {
        throw invalid(`${formatContentPath(path)} is not a UnixFS file, directory or symlink`)
      }
      if (blocks.adopt !== undefined) {
        await adoptStored(blocks as Lease, entry.cid, options)
        // A collection may have taken the root between the first read and the hold.
        await session.get(entry.cid, options)
      }
      await host.change((editor) => edit(editor, entry), options)
    }),
  )
}

function destination(to: string, name: string | undefined): Names {
  const names = parsePath(to)
  if (!to.endsWith('/') && names.length > 0) return names
  if (name === undefined) throw invalid(`the root has no name to take in ${JSON.stringify(to)}`)
  return checkDepth([...names, name])
}
