import { type BigIntStats, createReadStream, fstatSync, lstatSync, readFileSync, readlinkSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import type { Command, InputEntry, Options, Terminal } from '@hashloom/commands/internal'
import { decodeName, percentEncode, sortedByName } from '@hashloom/filenames'
import { absolutePath, diskPath } from '@hashloom/filenames/node'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'

const READ_SIZE = 1024 * 1024

interface Source {
  readonly name: string
  /** What it is, to tell one file named twice from two files of one name. */
  readonly origin: string
  entries(): AsyncIterable<InputEntry> | Iterable<InputEntry>
}

export interface InputContext {
  readonly options: Options
  readonly terminal: Terminal
  readonly signal: AbortSignal
}

export async function* standardInput({ terminal, signal }: InputContext): AsyncIterable<Uint8Array> {
  const stats = fstatSync(0)
  if (stats.isDirectory()) throw new HashloomError('ERR_INVALID', 'standard input is a directory')
  const stream = stats.isFile() ? createReadStream('', { fd: 0, highWaterMark: READ_SIZE }) : process.stdin
  if ('isTTY' in stream && stream.isTTY) terminal.warn('hashloom: reading from standard input; Ctrl-D ends it\n')
  const abort = (): void => void stream.destroy(signal.reason)
  signal.throwIfAborted()
  signal.addEventListener('abort', abort)
  try {
    yield* stream
  } finally {
    signal.removeEventListener('abort', abort)
  }
}

/** Checks every path at once, so that a slip in the last is found before the first is read. Sorted by name, as Kubo's. */
export function fileArguments(
  { files }: Command,
  paths: readonly string[],
  context: InputContext,
): AsyncIterable<InputEntry> {
  const named = paths.length === 0 && files !== undefined && !files.optional ? ['-'] : paths
  const sources = new Map<string, Source>()
  for (const path of named) {
    const source = sourceOf(path, files?.recursive === true, context)
    const earlier = sources.get(source.name)
    if (earlier !== undefined && earlier.origin !== source.origin) {
      throw new HashloomError(
        'ERR_INVALID',
        `${earlier.origin} and ${source.origin} would both be named ${source.name}`,
      )
    }
    sources.set(source.name, source)
  }
  const sorted = sortedByName([...sources.values()], ({ name }) => name)
  const entries = {
    /** Lets an import finish each folder when it has been left. */
    depthFirst: true,
    async *[Symbol.asyncIterator]() {
      for (const source of sorted) yield* source.entries()
    },
  }
  return entries
}

function sourceOf(path: string, folders: boolean, context: InputContext): Source {
  const { options, signal } = context
  if (path === '-') {
    const name = String(options['stdin-name'] ?? '')
    return { name, origin: 'standard input', entries: () => [{ path: name, content: standardInput(context) }] }
  }
  if (/^https?:\/\/[^/]/.test(path) && URL.canParse(path)) {
    const url = new URL(path.replace(/\p{Cs}/gu, percentEncode))
    const name = basename(url.pathname) || url.host
    const source = options.nocopy ? url.href : undefined
    return { name, origin: path, entries: () => [{ path: name, content: download(url, signal), source }] }
  }

  // A command that takes no folder has no use for a symlink as such, and /dev/stdin and /dev/fd/63 are symlinks.
  const follow = !folders || options['dereference-args'] || options['dereference-symlinks'] || /^\/dev\//.test(path)
  const origin = absolutePath(path)
  const name = basename(origin)
  const stats = statOf(path, follow ? statSync : lstatSync)
  if (stats.isDirectory()) {
    if (!folders) throw new HashloomError('ERR_INVALID', `'${path}' is a directory, and this command takes a file`)
    if (!options.recursive) {
      throw new HashloomError('ERR_INVALID', `'${path}' is a directory, use the '-r' flag to specify directories`)
    }
    return { name, origin, entries: () => diskEntries(`${path}/`, { ...context, name }) }
  }
  if (folders && stats.isFile()) {
    return { name, origin, entries: () => diskEntries(path, { ...context, name, follow: true }) }
  }
  if (stats.isFile()) return { name, origin, entries: () => regularFile(path, name, stats) }
  const entry = stats.isSymbolicLink()
    ? { target: decodeName(readlinkSync(diskPath(path), 'buffer')) }
    : { content: readFile(path, signal) }
  return { name, origin, entries: () => [{ path: name, ...entry, ...metadataOf(stats) }] }
}

function statOf(path: string, stat: typeof statSync): BigIntStats {
  try {
    return stat(diskPath(path), { bigint: true })
  } catch (error) {
    throw unreadable(path, error)
  }
}

function metadataOf({ mode, mtimeNs }: BigIntStats): Pick<InputEntry, 'mode' | 'mtime'> {
  const nanoseconds = ((mtimeNs % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n
  const seconds = (mtimeNs - nanoseconds) / 1_000_000_000n
  return { mode: Number(mode) & 0o7777, mtime: { secs: Number(seconds), nsecs: Number(nanoseconds) } }
}

function unreadable(path: string, error: unknown): HashloomError {
  const reason = messageOf(error).replace(/^[A-Z]+: ([^,]+),.*/s, '$1')
  return new HashloomError(hasCode(error, 'ENOENT') ? 'ERR_NOT_FOUND' : 'ERR_IO', `cannot read ${path}: ${reason}`)
}

async function* regularFile(path: string, name: string, stats: BigIntStats): AsyncIterable<InputEntry> {
  const { folderEntries } = await import('@hashloom/importer/node')
  for (const entry of folderEntries(path, { name, dereferenceSymlinks: true })) yield { ...entry, ...metadataOf(stats) }
}

async function* readFile(path: string, signal: AbortSignal): AsyncIterable<Uint8Array> {
  try {
    yield* createReadStream(diskPath(path), { highWaterMark: READ_SIZE, signal })
  } catch (error) {
    throw signal.aborted ? signal.reason : unreadable(path, error)
  }
}

async function* download(url: URL, signal: AbortSignal): AsyncIterable<Uint8Array> {
  try {
    const response = await fetch(url, { signal })
    if (!response.ok) throw new Error(`the server answered ${response.status}`)
    yield* response.body ?? []
  } catch (error) {
    throw signal.aborted ? signal.reason : unreadable(url.href, (error as Error).cause ?? error)
  }
}

async function* diskEntries(
  path: string,
  { options, terminal, name, follow }: InputContext & { readonly name: string; readonly follow?: boolean },
): AsyncIterable<InputEntry> {
  const { folderEntries, uselessRules } = await import('@hashloom/importer/node')
  const ignore = [...readRules(options['ignore-rules-path']), ...((options.ignore as string[] | undefined) ?? [])]
  for (const rule of follow ? [] : uselessRules(ignore)) {
    terminal.warn(`hashloom: the rule ${JSON.stringify(rule)} ignores nothing: as in Kubo, rules match single names\n`)
  }
  const entries = folderEntries(path, {
    name,
    ignore,
    hidden: options.hidden === true,
    dereferenceSymlinks: follow || options['dereference-symlinks'] === true,
    preserveMode: options['preserve-mode'] === true,
    preserveMtime: options['preserve-mtime'] === true,
  })
  for (const entry of entries) {
    yield options.nocopy && entry.content ? { ...entry, source: absolutePath(entry.content.path) } : entry
  }
}

function readRules(path: unknown): string[] {
  if (typeof path !== 'string' || path === '') return []
  try {
    return decodeName(readFileSync(diskPath(path))).split('\n')
  } catch (error) {
    throw unreadable(path, error)
  }
}
