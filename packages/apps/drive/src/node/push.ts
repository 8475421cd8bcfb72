import { withLease } from '@hashloom/repository'
import type { DriveEdit } from '../types.ts'
import { eventOf, Folder, type FolderDrive, type FolderOptions, sameContent } from './folder.ts'
import type { Content, Known } from './memory.ts'
import { isIntactCopy, localChanges, readRemote } from './plan.ts'

/** Changes to one commit. */
const BATCH = 2000

const edit = (path: string, from: Content | undefined, to?: Content): DriveEdit => ({ op: 'update', path, from, to })

/** Removing or editing the copy of a conflicting version is how a user says that the version has been dealt with. */
async function resolveCopies(
  drive: FolderDrive,
  folder: Folder,
  { signal }: FolderOptions,
  copies: readonly [string, Known][],
): Promise<void> {
  if (copies.length === 0) return
  const remote = await readRemote(drive, folder, { signal })
  for (const [path, { content, copyOf }] of copies) {
    const versions = remote.get(copyOf!) ?? []
    const original = folder.local.get(copyOf!)?.content
    // Not if the user has taken this version, or if it is all that the drive has left of a file that is still here.
    const wanted = sameContent(original, content) || (original !== undefined && versions.length < 2)
    if (!wanted && versions.some((version) => sameContent(version, content))) {
      await drive.batch([edit(copyOf!, content)], { signal })
      folder.report({ direction: 'push', kind: 'removed', path })
    }
    if (folder.memory.known.get(path)?.copyOf !== undefined) folder.memory.set(path, undefined)
  }
}

/** Writes to the drive what has changed in the folder since the last push or pull. It changes nothing on disk. */
export async function pushFolder(drive: FolderDrive, path: string, options: FolderOptions): Promise<void> {
  const folder = new Folder(drive, path, options)
  const { memory, local } = folder
  await withLease(options.repository, async (lease) => {
    await folder.scan('push', { blocks: lease })
    const copies = [...memory.known].filter(
      ([path, { copyOf }]) => copyOf !== undefined && !isIntactCopy(folder, path) && !folder.isLeftOut(path),
    )
    const changes = localChanges(folder)
    for (let start = 0; start < changes.length; start += BATCH) {
      const batch = changes.slice(start, start + BATCH)
      folder.checkPresent()
      await drive.batch(
        batch.map(({ path, from, to }) => edit(path, from, to)),
        { signal: options.signal },
      )
      for (const { path, from, to } of batch) {
        memory.set(path, local.get(path))
        folder.report(eventOf('push', path, from, to))
      }
      await memory.save()
    }
    await resolveCopies(drive, folder, options, copies)
  })
  await folder.restamp()
}
