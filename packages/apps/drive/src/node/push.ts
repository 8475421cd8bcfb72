import { withLease } from '@hashloom/repository'
import type { DriveEdit } from '../types.ts'
import { compare, isLevel, readRemote, versionWith } from './behind.ts'
import { Folder } from './folder.ts'
import { type Content, type Known, sameContent } from './memory.ts'
import { eventOf, isIntactCopy, localChanges } from './plan.ts'
import type { FolderDrive, FolderOptions } from './types.ts'

/** Changes to one commit. */
const BATCH = 2000

const edit = (path: string, from: Content | undefined, to?: Content): DriveEdit => ({ op: 'update', path, from, to })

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

/** Writes to the drive what has changed in the folder since the last push or pull. It changes no file of the folder. */
export async function pushFolder(drive: FolderDrive, path: string, options: FolderOptions): Promise<void> {
  const folder = new Folder(drive, path, 'push', options)
  const { memory, local } = folder
  const { repository, encrypts } = await folder.contents()
  await withLease(repository, async (lease) => {
    const scanned = await folder.scan(encrypts ? undefined : lease)
    const read = new Set(encrypts ? [] : scanned)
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
      const edits = batch.map(({ path, from, to }) => edit(path, from, to))
      const entry = (await drive.batch(edits, { signal: options.signal })).at(-1)
      for (const change of batch) {
        const here = local.get(change.path)
        memory.set(change.path, here && { content: here.content, stamp: here.stamp, entry, pushed: true })
        folder.report(eventOf('push', change))
      }
      await memory.save()
    }
    await resolveCopies(folder, copies)
  })
  folder.restamp()
  await memory.save()
}
