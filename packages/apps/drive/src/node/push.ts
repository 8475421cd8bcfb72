import { HashloomError } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import type { DriveEdit } from '../types.ts'
import { compare, isLevel, readRemote, versionWith } from './behind.ts'
import { Folder } from './folder.ts'
import { type Content, type Known, plainContent, sameContent } from './memory.ts'
import { parseMetadata } from './metadata.ts'
import { eventOf, isIntactCopy, localChanges, localMetadata } from './plan.ts'
import { isRuleFile } from './rules.ts'
import type { FolderDrive, FolderOptions } from './types.ts'

/** Changes to one commit. */
const BATCH = 1000

function edit(path: string, from: Content | undefined, to?: Content): DriveEdit {
  return { op: 'update', path, from: plainContent(from), to: plainContent(to) }
}

/** Removing or editing the copy of a conflicting version is how a user says that the version has been dealt with. */
async function resolveCopies(folder: Folder, copies: readonly [string, Known][]): Promise<void> {
  if (copies.length === 0) return
  const remote = await readRemote(folder)
  for (const [path, { content, copyOf }] of copies) {
    const original = folder.local.get(copyOf!)?.content
    // Not if the user has taken this version, or if it is all that the drive has left of a file that is still here.
    const wanted = sameContent(original, content) || (original !== undefined && remote.get(copyOf!)?.length === 1)
    if (!wanted && versionWith(remote, copyOf!, content)) {
      await folder.drive.batch([edit(copyOf!, content)], { signal: folder.options.signal })
      folder.report({ direction: 'push', kind: 'removed', path })
    }
    if (folder.memory.known.get(path)?.copyOf !== undefined) folder.memory.set(path, undefined)
  }
}

/**
 * The unchanged files whose content the repository lacks. After a drop and a collection, peers give back the entries,
 * but the folder may hold the only copy of what they name.
 */
async function unstored(folder: Folder): Promise<string[]> {
  const { local, options } = folder
  const contents = await folder.contents()
  const paths: string[] = []
  for (const [path, { content }] of local) {
    if (content === 'directory' || content.target !== undefined) continue
    if (!(await contents.holds(content, false, { signal: options.signal }))) paths.push(path)
  }
  return paths
}

async function pushMetadata(folder: Folder): Promise<void> {
  const { memory, shown, drive, options } = folder
  const changed = localMetadata(folder).filter((path) => !folder.isLeftOut(path))
  const isNew = (path: string): boolean => memory.known.get(path)!.shown === undefined
  // Where a folder starts to carry them, those that the drive has already are the better ones.
  const remote = changed.some(isNew) ? await readRemote(folder) : undefined
  const paths = changed.filter((path) => !isNew(path) || remote!.get(path)?.[0]?.metadata === undefined)
  while (paths.length > 0) {
    const batch = paths.splice(0, BATCH).map((path) => ({ path, known: memory.known.get(path)!, now: shown.get(path) }))
    const edits = batch.map(({ path, known: { content }, now }) => ({
      ...edit(path, content, content),
      ...parseMetadata(now),
    }))
    await drive.batch(edits, { signal: options.signal })
    for (const { path, known, now } of batch) {
      memory.set(path, { ...known, metadata: now, shown: now })
      folder.report(eventOf('push', { path, from: known.content, to: known.content }))
    }
    await memory.save()
  }
}

/** A pull has learnt of an ignore file and could not fetch it, so a push might publish what it leaves out. */
function checkRulesAreHere({ memory, local, settings }: Folder): void {
  for (const [path, { content }] of memory.incoming) {
    if (content === undefined || local.has(path) || !isRuleFile(path, settings)) continue
    throw new HashloomError('ERR_BUSY', `nothing is pushed until a pull has brought ${JSON.stringify(path)}`)
  }
}

/** Resolves to the folder as the push found it. */
export async function push(
  drive: FolderDrive,
  path: string,
  options: FolderOptions,
  scope?: ReadonlySet<string>,
): Promise<Folder> {
  const folder = new Folder(drive, path, 'push', options, scope)
  const { memory, local, shown } = folder
  const { repository, encrypts } = await folder.contents()
  await withLease(repository, async (lease) => {
    const scanned = await folder.scan(encrypts ? undefined : lease)
    const read = new Set(encrypts ? [] : scanned)
    checkRulesAreHere(folder)
    await folder.removeAbandoned()
    const comparison = (await isLevel(folder)) ? undefined : await compare(folder)
    // What the drive has lost is unchanged on disk, so the scan has not put its blocks under the lease. Nor has it
    // any of a private drive.
    const lost =
      comparison || encrypts ? localChanges(folder, comparison).filter(({ to }) => typeof to === 'object') : []
    const wanted = new Set([...lost.map(({ path }) => path), ...(await unstored(folder))])
    await folder.read(
      [...wanted].filter((path) => !read.has(path)),
      lease,
    )

    const copies = [...memory.known].filter(
      ([path, { copyOf }]) => copyOf !== undefined && !isIntactCopy(folder, path) && !folder.isLeftOut(path),
    )
    const changes = localChanges(folder, comparison)
    for (let start = 0; start < changes.length; start += BATCH) {
      const batch = changes.slice(start, start + BATCH)
      folder.checkPresent()
      const edits = batch.map(({ path, from, to }) => ({ ...edit(path, from, to), ...parseMetadata(shown.get(path)) }))
      const entry = (await drive.batch(edits, { signal: options.signal })).at(-1)
      for (const change of batch) {
        const here = local.get(change.path)
        const metadata = shown.get(change.path)
        memory.set(
          change.path,
          here && { content: here.content, stamp: here.stamp, entry, pushed: true, metadata, shown: metadata },
        )
        folder.report(eventOf('push', change))
      }
      await memory.save()
      options.onProgress?.({ direction: 'push', done: start + batch.length, total: changes.length })
    }
    await resolveCopies(folder, copies)
  })
  await pushMetadata(folder)
  folder.restamp()
  await memory.save()
  return folder
}

/** Writes to the drive what has changed in the folder since the last push or pull. It changes no file of the folder. */
export async function pushFolder(drive: FolderDrive, path: string, options: FolderOptions): Promise<void> {
  await push(drive, path, options)
}
