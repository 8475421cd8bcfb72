import {
  type Content,
  createProfile,
  type ImportEntries,
  type Imported,
  importEntries,
  importFile,
  type ProfileOptions,
} from '@hashloom/importer'
import { type AbortOptions, type BlockWriter, HashloomError, type Profile } from '@hashloom/interface'
import { inPublic } from '@hashloom/scopes'
import { onAbort } from '@hashloom/tasks'
import type { AddAllOptions, AddOptions } from '../api/files.ts'
import type { NodeOptions } from '../api/options.ts'
import type { Context } from '../context.ts'

export interface Adding {
  readonly context: Context<'files' | 'loadPins' | 'announce'>
  /** One for each import that is under way, to be aborted when the node closes. */
  readonly running: Set<AbortController>
}

const NOWHERE: BlockWriter = { borrows: true, async putMany() {} }

const encrypting = (): Promise<typeof import('@hashloom/encrypted-file')> => import('@hashloom/encrypted-file')

export function nodeProfile({ profile = {}, hashers }: NodeOptions, options: ProfileOptions = {}): Profile {
  const own = typeof profile === 'object' && !('hasher' in profile) ? profile : { profile }
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  const merged: ProfileOptions = { ...(options.profile === undefined && own), ...Object.fromEntries(given) }
  return createProfile({ ...merged, hash: hashers?.find(({ name }) => name === merged.hash) ?? merged.hash })
}

export async function add(adding: Adding, content: Content, options: AddOptions = {}): Promise<Imported> {
  if ((options as AddAllOptions).wrapWithDirectory) {
    throw new HashloomError('ERR_INVALID', 'add makes one file, which has no name to be wrapped under; use addAll')
  }
  const job = await start(adding, options)
  try {
    const { encryptTo, ...settings } = { ...options, ...job.settings }
    const stored =
      encryptTo === undefined
        ? content
        : (await encrypting()).encryptFile(content, { encryptTo, signal: settings.signal })
    const file = await importFile(job.blocks, stored, settings)
    await options.writer?.flush()
    await job.keep(file)
    return file
  } finally {
    await job.end()
  }
}

export async function* addAll(
  adding: Adding,
  entries: ImportEntries,
  options: AddAllOptions = {},
): AsyncGenerator<Imported, void> {
  const job = await start(adding, options)
  try {
    const { encryptTo, ...settings } = { ...options, ...job.settings }
    const stored =
      encryptTo === undefined
        ? entries
        : (await encrypting()).encryptEntries(entries, { encryptTo, signal: settings.signal })
    for await (const entry of importEntries(job.blocks, stored, settings)) {
      if (options.writer) await options.writer.flush()
      if (entry.isRoot) await job.keep(entry)
      yield entry
    }
  } finally {
    await job.end()
  }
}

interface Job {
  readonly blocks: BlockWriter
  readonly settings: { readonly profile: Profile; readonly signal: AbortSignal }
  /** Makes a root durable, and keeps it from collection as the options ask. */
  keep(root: Imported): Promise<void>
  end(): Promise<void>
}

async function start({ context, running }: Adding, options: AddOptions | AddAllOptions): Promise<Job> {
  const { onlyHash = false, pin = true, pinName, toFiles } = options
  if (onlyHash && toFiles !== undefined) {
    throw new HashloomError('ERR_INVALID', 'what is only hashed is not stored, so it cannot be linked into the files')
  }
  if (onlyHash && options.writer) throw new HashloomError('ERR_INVALID', 'what is only hashed goes to no writer')
  if (options.encryptTo !== undefined && options.writer) {
    throw new HashloomError('ERR_INVALID', 'encrypted content is not that of any file on disk, so it goes to no writer')
  }
  if (pinName !== undefined && (onlyHash || !pin)) {
    throw new HashloomError('ERR_INVALID', `the pin name ${JSON.stringify(pinName)} is given, but nothing is pinned`)
  }
  const keepsMetadata = options.keepsMetadata || Boolean(options.mode) || options.mtime !== undefined
  const profile = nodeProfile(context.options, { ...options, keepsMetadata })
  context.closing.throwIfAborted()
  options.signal?.throwIfAborted()
  if (toFiles !== undefined) await checkPlace(context, toFiles, options)
  const lease = onlyHash || options.writer ? undefined : await context.repository.lease(options)

  const writer = options.writer ?? lease
  const blocks =
    writer === undefined
      ? NOWHERE
      : await inPublic(context.repository, writer).catch(async (error) => {
          await lease?.release()
          throw error
        })

  const stop = new AbortController()
  const { signal } = stop
  const stopListening = onAbort(options.signal, () => stop.abort(options.signal!.reason))
  running.add(stop)
  if (context.closing.aborted) stop.abort(context.closing.reason)

  return {
    blocks,
    settings: { profile, signal },
    async keep({ cid, path }) {
      if (onlyHash) return
      if (toFiles !== undefined)
        await context.files.cp(cid, toFiles.endsWith('/') ? toFiles + path : toFiles, { signal })
      if (pin) await (await context.loadPins()).record(cid, { name: pinName, signal })
      else await context.repository.commit({ changes: [] }, { signal })
      context.announce(cid)
    },
    async end() {
      stopListening()
      running.delete(stop)
      await lease?.release()
    },
  }
}

/** Finds a slip in the path before the import, and not after it. */
async function checkPlace({ files }: Context<'files'>, path: string, { signal }: AbortOptions): Promise<void> {
  const parent = String(path).replace(/(?<=\/)[^/]+$/, '')
  if ((await files.stat(parent, { signal })).type !== 'directory') {
    throw new HashloomError('ERR_NOT_DIRECTORY', `${JSON.stringify(parent)} is not a directory`)
  }
}
