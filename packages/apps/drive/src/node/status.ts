import { eventOf, Folder, type FolderDrive, type FolderEvent, type FolderOptions, sameContent } from './folder.ts'
import { copyPath, localChanges, readRemote, remoteChanges } from './plan.ts'

/** What a push and a pull would have to do, and the conflicts that the drive has. It changes nothing. */
export async function folderStatus(
  drive: FolderDrive,
  path: string,
  options: Omit<FolderOptions, 'onEvent'>,
): Promise<FolderEvent[]> {
  const events: FolderEvent[] = []
  const folder = new Folder(drive, path, { ...options, onEvent: (event) => events.push(event) })
  await folder.scan('push')
  const remote = await readRemote(drive, folder, { signal: options.signal })
  const differs = ({ path }: { path: string }): boolean =>
    !sameContent(folder.local.get(path)?.content, remote.get(path)?.[0])
  for (const { path, from, to } of localChanges(folder).filter(differs)) events.push(eventOf('push', path, from, to))
  for (const { path, from, to } of remoteChanges(folder, remote).filter(differs))
    events.push(eventOf('pull', path, from, to))
  for (const [path, [, ...others]] of remote) {
    for (const other of others)
      if (other !== 'directory') events.push({ direction: 'pull', kind: 'conflict', path, copy: copyPath(path, other) })
  }
  return events
}
