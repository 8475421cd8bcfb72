import fs from 'node:fs'
import { basename, sep } from 'node:path'
import { decodeName, sortedByName } from '@hashloom/filenames'
import { absolutePath } from '@hashloom/filenames/node'
import { HashloomError } from '@hashloom/interface'
import type { Metadata } from '@hashloom/unixfs'
import type { ImportEntry } from '../import-entries.ts'
import { onDisk } from './disk-error.ts'
import { DiskFile, ReadBuffers } from './disk-file.ts'
import { ignoreRules } from './ignore.ts'
import { specialFileError } from './special-file.ts'

/** Which entries `folderEntries` and `globEntries` take from the disk, and what they record of each. */
export interface FolderOptions {
  /** The path that the top entry gets; by default its name on disk. If it is empty, that folder wraps the import. */
  readonly name?: string | undefined
  /** Takes names that start with a dot too. */
  readonly hidden?: boolean | undefined
  /** Patterns such as `*.log` and `!keep.log`, tried on each name. The last one that matches decides. */
  readonly ignore?: readonly string[] | undefined
  /** Leaves out each entry, and all below it, for which this is false. It gets the path below the top. */
  readonly filter?: ((path: string, isDirectory: boolean) => boolean) | undefined
  /** Takes what each symlink points to, in place of the symlink. */
  readonly dereferenceSymlinks?: boolean | undefined
  /** Gives each entry the permissions that it has on disk. */
  readonly preserveMode?: boolean | undefined
  /** Gives each entry the modification time that it has on disk, to the nanosecond. */
  readonly preserveMtime?: boolean | undefined
}

/** An entry whose content, if it has any, is opened only when it is read. */
export interface DiskEntry extends ImportEntry, Metadata {
  readonly content?: (AsyncIterable<Uint8Array> & { readonly path: string; readonly size: number }) | undefined
  readonly mtime?: Metadata['mtime']
}

/** The entries of a folder, ready for `importEntries`. The disk is read as they are asked for. */
export type DiskEntries = Generator<DiskEntry, void> & { readonly depthFirst: true }

type Kind = Pick<fs.Dirent, 'isFile' | 'isDirectory' | 'isSymbolicLink' | 'isFIFO'>

const FILE: Kind = { isFile: () => true, isDirectory: () => false, isSymbolicLink: () => false, isFIFO: () => false }

interface Found {
  readonly disk: string
  /** The path below the top. */
  readonly inner: string
  readonly kind: Kind
  readonly parent: Visited | undefined
}

/** A directory above this one, by which a loop of symlinks is found. */
interface Visited {
  readonly real: string
  readonly parent: Visited | undefined
}

/** The entries of a folder, a file or a symlink on disk, as `ipfs add -r` takes them: by name, parents first. */
export function folderEntries(path: string, options: FolderOptions = {}): DiskEntries {
  return Object.assign(walk(path, options), { depthFirst: true as const })
}

function* walk(path: string, options: FolderOptions): Generator<DiskEntry, void> {
  const { name: top = basename(absolutePath(path)), hidden, dereferenceSymlinks, filter } = options
  const ignores = ignoreRules(options.ignore ?? [])
  const buffers = new ReadBuffers()
  const kindOf = (disk: string, kind: Kind): Kind =>
    dereferenceSymlinks && kind.isSymbolicLink() ? onDisk(disk, (path) => fs.statSync(path)) : kind

  function* list({ disk, inner }: Found, parent: Visited | undefined): Generator<Found> {
    for (const { name, kind } of readChildren(disk)) {
      if ((!hidden && name.startsWith('.')) || ignores(name)) continue
      const childDisk = disk.endsWith(sep) ? disk + name : disk + sep + name
      const found = {
        disk: childDisk,
        inner: inner === '' ? name : `${inner}/${name}`,
        kind: kindOf(childDisk, kind),
        parent,
      }
      if (filter?.(found.inner, found.kind.isDirectory()) ?? true) yield found
    }
  }

  const kind = kindOf(
    path,
    onDisk(path, (disk) => fs.lstatSync(disk)),
  )
  const stack: Iterator<Found>[] = [[{ disk: path, inner: '', kind, parent: undefined }].values()]
  while (stack.length > 0) {
    const next = stack.at(-1)!.next()
    if (next.done) {
      stack.pop()
      continue
    }
    const found = next.value
    const { disk, inner, kind } = found
    const path = inner === '' || top === '' ? top + inner : `${top}/${inner}`
    const metadata = readMetadata(disk, options)
    if (kind.isFile() || (kind.isFIFO() && inner === '')) {
      yield { path, content: new DiskFile(disk, buffers, kind.isFile()), ...metadata }
    } else if (kind.isSymbolicLink()) {
      const target = decodeName(onDisk(disk, (link) => fs.readlinkSync(link, 'buffer')))
      yield { path, target, mtime: metadata?.mtime }
    } else if (kind.isDirectory()) {
      const visited = dereferenceSymlinks ? visit(found) : undefined
      yield { path, ...metadata }
      stack.push(list(found, visited))
    } else {
      throw specialFileError(disk)
    }
  }
}

function visit({ disk, parent }: Found): Visited {
  const real = decodeName(onDisk(disk, (path) => fs.realpathSync.native(path, 'buffer')))
  for (let above = parent; above !== undefined; above = above.parent) {
    if (above.real === real) throw new HashloomError('ERR_INVALID', `the symlink ${JSON.stringify(disk)} makes a loop`)
  }
  return { real, parent }
}

/** By name. Of a plain file only the name is kept, and only until its turn, since a folder may have millions. */
function* readChildren(disk: string): Generator<{ name: string; kind: Kind }> {
  const { names, kinds } = readNames(disk)
  for (let name = names.pop(); name !== undefined; name = names.pop()) yield { name, kind: kinds.get(name) ?? FILE }
}

/** The last name first, and the kind of each that is not a plain file. */
function readNames(disk: string): { names: string[]; kinds: Map<string, Kind> } {
  const read = (encoding: string): fs.Dirent<string | Buffer>[] =>
    onDisk(disk, (path) => fs.readdirSync(path, { withFileTypes: true, encoding: encoding as BufferEncoding }))
  // Strings are faster to get, but in them Node turns bytes that are not UTF-8 into U+FFFD.
  const listed = read('utf8')
  const kinds = new Map<string, Kind>()
  const names = (listed.some(({ name }) => name.includes('\ufffd')) ? read('buffer') : listed).map((kind) => {
    const name = typeof kind.name === 'string' ? kind.name : decodeName(kind.name)
    if (!kind.isFile()) kinds.set(name, kind)
    return name
  })
  return { names: sortedByName(names, (name) => name).reverse(), kinds }
}

function readMetadata(disk: string, options: FolderOptions): Metadata | undefined {
  const { preserveMode, preserveMtime, dereferenceSymlinks } = options
  if (!preserveMode && !preserveMtime) return undefined
  const { mode, mtimeNs } = onDisk(disk, (path) =>
    (dereferenceSymlinks ? fs.statSync : fs.lstatSync)(path, { bigint: true }),
  )
  const nsecs = ((mtimeNs % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n
  return {
    mode: preserveMode ? Number(mode) & 0o7777 : undefined,
    mtime: preserveMtime ? { secs: Number((mtimeNs - nsecs) / 1_000_000_000n), nsecs: Number(nsecs) } : undefined,
  }
}
