import { type AbortOptions, hasCode } from '@hashloom/interface'
import { PackedLeaf } from '../packed-leaf.ts'
import { ancestorsOf } from '../paths.ts'
import type { Folder } from './folder.ts'
import { type Content, type Known, sameContent } from './memory.ts'
import { metadataText } from './metadata.ts'
import type { FolderDrive } from './types.ts'

// A folder's memory can outlive what it remembers: the drive may have been dropped, made again, restored from a backup
// or only partly synced. So that the drive lacks a version does not yet mean that somebody removed or replaced it.

/** A current version of a path. A directory's names no entry. */
export interface Version {
  readonly content: Content
  readonly entry: string | undefined
  /** Its mode and time, if it has any and the folder carries them. */
  readonly metadata?: string | undefined
}

/** The versions of each path in the drive, the one in the tree first. */
export type Remote = ReadonlyMap<string, readonly Version[]>

export interface Comparison {
  readonly remote: Remote
  /** Paths whose known content the drive has never had, as far as it can tell now. A pull leaves them alone. */
  readonly ahead: ReadonlySet<string>
  /** Copies of conflicting versions that a revocation took back. They are neither removed nor pushed. */
  readonly revokedCopies: ReadonlySet<string>
}

export function versionWith(remote: Remote, path: string, content: Content | undefined): Version | undefined {
  return remote.get(path)?.find((version) => sameContent(version.content, content))
}

export async function readRemote(folder: Folder): Promise<Remote> {
  const remote = new Map<string, Version[]>()
  const { drive, scope, settings, options } = folder
  for (const only of scope ?? [undefined]) {
    for await (const { path, versions } of drive.versions({ path: only, signal: options.signal })) {
      if (folder.isLeftOut(path.slice(1), versions[0]!.type === 'directory')) continue
      remote.set(
        path.slice(1),
        versions.map((version) => ({
          ...(version.type === 'directory'
            ? { content: 'directory', entry: undefined }
            : { content: new PackedLeaf(version), entry: version.hash }),
          metadata: settings.metadata ? metadataText(version) : undefined,
        })),
      )
    }
  }
  return remote
}

/** The entries that the memory names and the drive lacks. */
async function missingEntries({ drive, memory, options: { signal } }: Folder): Promise<Set<string>> {
  const missing = new Set<string>()
  for (const entry of new Set([...memory.known.values()].map(({ entry }) => entry)))
    if (entry !== undefined && (await drive.log?.has(entry, { signal })) === false) missing.add(entry)
  return missing
}

/** Whether the drive has all that the folder remembers. It reads no path of the drive, and says no if in doubt. */
export async function isLevel(folder: Folder): Promise<boolean> {
  if (folder.drive.log === undefined || folder.temporaries.length > 0) return false
  for (const { content, entry } of folder.memory.known.values())
    if (entry === undefined && content !== 'directory') return false
  return (await missingEntries(folder)).size === 0
}

/** The entry that gave `path` this content, if the drive's history has it, and a later change too. */
async function replacedEntry(
  drive: FolderDrive,
  path: string,
  content: Content,
  { signal }: AbortOptions,
): Promise<string | undefined> {
  let later = false
  try {
    for await (const change of drive.history(path, { directory: content === 'directory', signal })) {
      const put = change.cid !== undefined ? change : change.type === 'directory' ? change.type : undefined
      if (later && sameContent(put, content)) return change.hash
      later = true
    }
  } catch (error) {
    if (!hasCode(error, 'ERR_COMPACTED')) throw error
  }
  return undefined
}

/** Reads the drive, and finds the paths at which it is behind the folder's memory. */
export async function compare(folder: Folder): Promise<Comparison> {
  const { drive, memory } = folder
  const { signal, onBehind } = folder.options
  // First, so that an entry which arrives in between is not taken for one whose files were removed.
  const missing = await missingEntries(folder)
  const remote = await readRemote(folder)
  /** Entries that were found in the drive's history. One look then serves all the files that came with each. */
  const counting = new Set<string>()
  /** Directories from which the drive has removed something. */
  const emptied = new Set<string>()

  let compaction: Promise<{ readonly dropped: number }> | undefined
  async function isCompacted(): Promise<boolean> {
    compaction ??= drive.compaction?.({ signal })
    return ((await compaction)?.dropped ?? 0) > 0
  }

  async function fateOf(path: string, { content, entry, copyOf }: Known): Promise<'replaced' | 'revoked' | 'unknown'> {
    if (entry !== undefined && missing.has(entry)) return 'unknown'
    if ((entry !== undefined && counting.has(entry)) || (content === 'directory' && emptied.has(path)))
      return 'replaced'
    const found = await replacedEntry(drive, copyOf ?? path, content, { signal })
    if (found !== undefined) counting.add(found)
    if (found !== undefined) return 'replaced'
    // A seal leaves no trace of a removal, so a version that it has counted and does not hold was taken away.
    const dropped = entry === undefined ? undefined : await drive.dropped?.(entry, { signal })
    if (dropped) return dropped.counted ? 'replaced' : 'revoked'
    if (content === 'directory' && missing.size === 0 && (await isCompacted())) return 'replaced'
    const readable = entry !== undefined && (await drive.entry?.(entry, { signal }))?.operation !== undefined
    return readable ? 'revoked' : 'unknown'
  }

  const gone: [string, Known][] = []
  for (const [path, known] of memory.known) {
    if (folder.isLeftOut(path)) continue
    const current = versionWith(remote, known.copyOf ?? path, known.content)
    if (current === undefined) gone.push([path, known])
    else if (current.entry === undefined ? missing.has(known.entry ?? '') : current.entry !== known.entry)
      memory.set(path, { ...known, entry: current.entry })
  }
  const ahead = new Set<string>()
  const revokedCopies = new Set<string>()
  /** Directories above the paths in `ahead`. */
  const holding = new Set<string>()
  // A path is longer than its parent's, so a directory is judged after what it held.
  for (const [path, known] of gone.sort(([a], [b]) => b.length - a.length)) {
    const fate = await fateOf(path, known)
    if (fate === 'revoked' && known.copyOf !== undefined) {
      revokedCopies.add(path)
      continue
    }
    // A revocation takes a file out of every folder but the one where it was written, which may hold the last copy.
    if (fate === 'replaced' || (fate === 'revoked' && !known.pushed)) {
      for (const ancestor of ancestorsOf(path)) emptied.add(ancestor)
    } else if (fate === 'revoked' || (known.content === 'directory' && !holding.has(path))) {
      // No missing entry would tell the next push of these, so they become plain changes that were not pushed.
      memory.set(path, undefined)
    } else {
      ahead.add(path)
      for (const ancestor of ancestorsOf(path)) holding.add(ancestor)
    }
  }
  const files = [...ahead].filter((path) => typeof folder.local.get(path)?.content === 'object')
  if (files.length > 0) onBehind?.(files.length)
  return { remote, ahead, revokedCopies }
}
