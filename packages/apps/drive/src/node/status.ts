import { compare } from './behind.ts'
import { Folder } from './folder.ts'
import { sameContent } from './memory.ts'
import {
  copyPath,
  type Difference,
  eventOf,
  localChanges,
  localMetadata,
  remoteChanges,
  remoteMetadata,
} from './plan.ts'
import type { FolderDrive, FolderEvent, FolderOptions } from './types.ts'

/** What a push and a pull would have to do, and the conflicts that the drive has. It changes nothing. */
export async function folderStatus(
  drive: FolderDrive,
  path: string,
  options: Omit<FolderOptions, 'onEvent'>,
): Promise<FolderEvent[]> {
  const events: FolderEvent[] = []
  const folder = new Folder(drive, path, 'push', { ...options, onEvent: (event) => events.push(event) })
  await folder.scan()
  const comparison = await compare(folder)
  const { remote } = comparison
  const differs = ({ path }: Difference): boolean =>
    !sameContent(folder.local.get(path)?.content, remote.get(path)?.[0]?.content)
  for (const change of localChanges(folder, comparison).filter(differs)) events.push(eventOf('push', change))
  for (const change of remoteChanges(folder, comparison).filter(differs)) events.push(eventOf('pull', change))
  const inPlace = (path: string): Difference => ({
    path,
    from: folder.local.get(path)?.content,
    to: folder.local.get(path)?.content,
  })
  for (const path of localMetadata(folder)) {
    const yields = folder.memory.known.get(path)!.shown === undefined && remote.get(path)?.[0]?.metadata !== undefined
    if (!yields) events.push(eventOf('push', inPlace(path)))
  }
  for (const path of remoteMetadata(folder, comparison)) {
    if (folder.shown.get(path) !== remote.get(path)![0]!.metadata) events.push(eventOf('pull', inPlace(path)))
  }
  for (const [path, [, ...others]] of remote) {
    for (const { content } of others)
      if (content !== 'directory')
        events.push({ direction: 'pull', kind: 'conflict', path, copy: copyPath(path, content) })
  }
  return events
}
