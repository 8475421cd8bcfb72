import { HashloomError } from '@hashloom/interface'
import type { ImportEntry } from './import-entries.ts'

/** Options of `fileEntries` and `droppedEntries`. */
export interface WebSourceOptions {
  /** Takes names that start with a dot too. What was dropped or chosen directly is always taken. */
  readonly hidden?: boolean | undefined
  /** Stores each file's `lastModified`. */
  readonly preserveMtime?: boolean | undefined
}

/** The file at `url`, named by the last part of its path, or else by its host. It is fetched when it is imported. */
export function urlEntry(url: string | URL): ImportEntry {
  if (!URL.canParse(url)) throw new HashloomError('ERR_INVALID', `${JSON.stringify(url)} is not a URL`)
  const content = new URL(url)
  const last = content.pathname.split('/').findLast((name) => name !== '') ?? content.hostname
  try {
    const name = decodeURIComponent(last)
    return { path: name.includes('/') ? last : name, content }
  } catch {
    return { path: last, content }
  }
}

/** The files of an `<input type="file">`. With `webkitdirectory` they keep their paths. */
export function* fileEntries(files: Iterable<File>, options: WebSourceOptions = {}): Generator<ImportEntry> {
  for (const file of files) {
    const path = file.webkitRelativePath || file.name
    if (options.hidden || !path.includes('/.')) yield fileEntry(path, file, options)
  }
}

/** The files and folders of a drop. Call it in the event's handler, before any `await`: the browser empties it then. */
export function droppedEntries({ items }: DataTransfer, options: WebSourceOptions = {}): AsyncGenerator<ImportEntry> {
  const dropped = Array.from(items, (item) => item.webkitGetAsEntry() ?? item.getAsFile())
  return (async function* () {
    for (const item of dropped) {
      if (item instanceof File) yield fileEntry(item.name, item, options)
      else if (item !== null) yield* walkDropped(item, item.name, options)
    }
  })()
}

async function* walkDropped(
  entry: FileSystemEntry,
  path: string,
  options: WebSourceOptions,
): AsyncGenerator<ImportEntry> {
  const ask = <T>(start: (resolve: (value: T) => void, reject: (error: DOMException) => void) => void): Promise<T> =>
    new Promise<T>((resolve, reject) =>
      start(resolve, (cause) =>
        reject(new HashloomError('ERR_IO', `cannot read ${JSON.stringify(path)}: ${cause.message}`, { cause })),
      ),
    )
  if (entry.isFile) {
    const file = await ask<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))
    return yield fileEntry(path, file, options)
  }
  yield { path }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  // Each call gives one page of the listing, and the last one is empty.
  for (;;) {
    const page = await ask<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))
    if (page.length === 0) return
    for (const child of page) {
      if (options.hidden || !child.name.startsWith('.')) yield* walkDropped(child, `${path}/${child.name}`, options)
    }
  }
}

function fileEntry(path: string, file: File, { preserveMtime }: WebSourceOptions): ImportEntry {
  return { path, content: file, mtime: preserveMtime ? new Date(file.lastModified) : undefined }
}
