import type { FilestoreWriter } from '@hashloom/filestore'
import { createProfile, type ImportEntry, type Imported, importEntries, type Progress } from '@hashloom/importer'
import { type BlockWriter, HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { CommandContext } from '../context.ts'
import type { InputEntry } from '../input.ts'
import { importOptions } from '../setup/import.ts'
import { filestoreWriter, leafRecorder } from './add-in-place.ts'
import { type AddFlags, importSettings } from './add-options.ts'

/** Kubo's shape: an entry that is done has a `Hash`, and a report of progress has `Bytes`. */
export interface AddEvent {
  readonly Name: string
  readonly Hash?: string
  readonly Bytes?: number
  readonly Size?: string
  readonly Mode?: string | undefined
  readonly Mtime?: number | undefined
  readonly MtimeNsecs?: number | undefined
}

type OnProgress = ((progress: Progress) => void) | undefined

/** With `blocks` they go there, and no repository is opened. Returns the roots. */
export async function* runAdd(
  context: CommandContext,
  flags: AddFlags,
  blocks?: BlockWriter,
): AsyncGenerator<AddEvent, CID[]> {
  if (flags.nocopy && blocks) throw new HashloomError('ERR_INVALID', 'nocopy and car options are not compatible')
  const encrypts = flags['encrypt-to'] !== undefined
  if (flags.nocopy && encrypts)
    throw new HashloomError('ERR_INVALID', 'nocopy and encrypt-to options are not compatible')
  const inPlace = (flags.nocopy || flags.fscache) && !encrypts && !blocks && !flags['only-hash']
  const writer = inPlace ? await filestoreWriter(context, !flags.nocopy) : undefined
  try {
    return yield* addArguments(context, flags, blocks, writer)
  } finally {
    await writer?.release()
  }
}

async function* addArguments(
  context: CommandContext,
  flags: AddFlags,
  blocks: BlockWriter | undefined,
  writer: FilestoreWriter | undefined,
): AsyncGenerator<AddEvent, CID[]> {
  const { signal, formatCid } = context
  const settings = importSettings(flags)
  const { pin, 'pin-name': pinName, 'to-files': toFiles, 'only-hash': onlyHash } = flags
  for (const other of toFiles === undefined ? [] : (['only-hash', 'wrap-with-directory', 'car'] as const)) {
    if (flags[other]) throw new HashloomError('ERR_INVALID', `${other} and to-files options are not compatible`)
  }
  if (pinName !== undefined && (!pin || onlyHash || blocks !== undefined)) {
    throw new HashloomError('ERR_INVALID', 'the pin-name option is given, but nothing is pinned')
  }
  // This also finds a bad flag before anything is opened.
  const profile = createProfile({ ...importOptions(context.config).profile, ...settings })
  const target =
    blocks ?? (onlyHash && context.directory !== undefined ? { borrows: true, async putMany() {} } : undefined)

  async function start(given: AsyncIterable<ImportEntry>, onProgress: OnProgress): Promise<AsyncIterable<Imported>> {
    const encryptTo = flags['encrypt-to']
    const entries =
      encryptTo === undefined
        ? given
        : (await import('@hashloom/encrypted-file')).encryptEntries(given, { encryptTo, signal })
    if (target !== undefined) return importEntries(target, entries, { ...settings, profile, onProgress, signal })
    // A daemon's node has the settings of its start, and the configuration may have changed since.
    const chosen = context.directory === undefined ? settings : { ...settings, profile }
    const kept = { pin, pinName, onlyHash, toFiles: toFiles === '' ? '/' : toFiles }
    return (await context.node()).addAll(entries, { ...chosen, ...kept, writer, onProgress, signal })
  }

  const roots: CID[] = []
  for await (const entries of byArgument(context.files, flags, flags.nocopy ? writer : undefined)) {
    if (roots.length > 0 && toFiles && !toFiles.endsWith('/')) {
      throw new HashloomError('ERR_INVALID', `to-files: only one entry can be copied to ${JSON.stringify(toFiles)}`)
    }
    const results = flags.progress ? withProgress((report) => start(entries, report)) : await start(entries, undefined)
    for await (const result of results) {
      if (!('cid' in result)) {
        yield { Name: result.path, Bytes: result.bytes }
        continue
      }
      const { path, cid, tsize, mode, mtime } = result
      if (result.isRoot) roots.push(cid)
      // With both flags, only roots are reported: that is how the command line spares the rest their base 58.
      if (flags.silent && !(flags.quieter && result.isRoot)) continue
      yield {
        Name: path,
        Hash: formatCid(cid),
        Size: String(tsize),
        Mode: mode === undefined ? undefined : `0${mode.toString(8)}`,
        Mtime: mtime?.secs,
        MtimeNsecs: mtime?.nsecs || undefined,
      }
    }
  }
  if (roots.length === 0) throw new HashloomError('ERR_INVALID', 'expected a file argument')
  return roots
}

/** One import for each argument, so that each is done and pinned before the next is read; or one for all, if wrapped. */
async function* byArgument(
  files: AsyncIterable<InputEntry>,
  flags: AddFlags,
  writer: FilestoreWriter | undefined,
): AsyncGenerator<AsyncIterable<ImportEntry>> {
  const source = files[Symbol.asyncIterator]()
  let next = await source.next()

  async function* argument(first: InputEntry): AsyncGenerator<ImportEntry> {
    const isOneFile = !first.path.includes('/') && (first.content !== undefined || first.target !== undefined)
    const prefix = first.path === '' ? '' : `${first.path.split('/')[0]}/`
    do {
      const { path, content, target, mode, mtime } = next.value as InputEntry
      yield {
        path,
        content,
        target,
        onLeaf: writer && (await leafRecorder(writer, next.value as InputEntry)),
        mode: flags['preserve-mode'] ? mode : undefined,
        mtime: flags['preserve-mtime'] ? mtime : undefined,
      }
      next = await source.next()
    } while (!next.done && (flags['wrap-with-directory'] || (!isOneFile && next.value.path.startsWith(prefix))))
  }

  try {
    while (!next.done) yield Object.assign(argument(next.value), { depthFirst: 'depthFirst' in files })
  } finally {
    // Not awaited: after a failure it may be waiting for input that never comes.
    source.return?.().catch(() => {})
  }
}

/** The results, with reports of progress among them as they are made. */
async function* withProgress(
  start: (onProgress: OnProgress) => Promise<AsyncIterable<Imported>>,
): AsyncGenerator<Imported | Progress> {
  const reports: Progress[] = []
  let wake = (): void => {}
  const results = await start((progress) => {
    if (reports.at(-1)?.path === progress.path) reports.pop()
    reports.push(progress)
    wake()
  })
  const source = results[Symbol.asyncIterator]()
  try {
    for (;;) {
      let settled = false
      const pending = source.next()
      const settle = (): void => {
        settled = true
        wake()
      }
      pending.then(settle, settle)
      while (!settled || reports.length > 0) {
        if (reports.length > 0) yield* reports.splice(0)
        else await new Promise<void>((resolve) => (wake = resolve))
      }
      const next = await pending
      if (next.done) return
      yield next.value
    }
  } finally {
    // Not awaited: a call that is under way ends only with the command's signal.
    source.return?.().catch(() => {})
  }
}
