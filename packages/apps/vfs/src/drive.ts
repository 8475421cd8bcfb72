import type { DriveEdit, DriveEntry, DriveVersion, Metadata } from '@hashloom/drive'
import type { AbortOptions } from '@hashloom/interface'
import type { Drive } from '@hashloom/node'
import type { Attributes, Item } from './types.ts'
import { nameOf, type Volume } from './volume.ts'

function itemOf(name: string, version: DriveVersion | DriveEntry): Item {
  const attributes = { name, mode: version.mode, mtime: version.mtime && Math.floor(version.mtime / 1000) }
  return { ...attributes, type: version.type, leaf: version.type === 'directory' ? undefined : version }
}

function metadataOf({ mode, mtime }: Attributes): Metadata {
  return { mode: mode && mode & 0o777, mtime: mtime && Math.round(mtime * 1000) }
}

/** `another` opens one more handle of the same drive. */
export function driveVolume(drive: Drive, another: () => Promise<Drive>): Volume {
  /** Unlike `stat`, this builds no tree for a directory. */
  async function versionsAt(path: string, options?: AbortOptions): Promise<readonly DriveVersion[]> {
    for await (const { versions } of drive.versions({ path, ...options })) return versions
    return []
  }
  const commit = async (...edits: DriveEdit[]): Promise<void> => void (await drive.batch(edits))

  return {
    async stat(path, options) {
      const [version] = await versionsAt(path, options)
      return version && itemOf(nameOf(path), version)
    },
    async *list(path, options) {
      for await (const entry of drive.ls(path, options)) yield itemOf(entry.name, entry)
    },
    read: (item, options) => drive.read(item.leaf!, options),
    edits: {
      async write(path, content, { replaces, signal, ...attributes }) {
        // The writes of one handle land in call order, so a slow upload would hold up all the others.
        const own = await another()
        const edit = { op: 'write', path, from: replaces?.leaf ?? null, ...metadataOf(attributes) } as const
        const hashes = await own.batch([{ ...edit, content: content() }], { signal }).finally(() => own.close())
        const made = (await versionsAt(path)).find((each) => each.type !== 'directory' && hashes.includes(each.hash))
        return made && itemOf(nameOf(path), made)
      },
      mkdir: (path, options = {}) => commit({ op: 'mkdir', path, mode: metadataOf(options).mode }),
      symlink: (path, target) => commit({ op: 'symlink', path, target }),
      async setAttributes(path, { leaf }, attributes) {
        const same = leaf ?? 'directory'
        if (path !== '/') await commit({ op: 'update', path, from: same, to: same, ...metadataOf(attributes) })
      },
      remove: (path, { recursive, only }) =>
        commit(only ? { op: 'update', path, from: only.leaf, to: undefined } : { op: 'rm', path, recursive }),
      async move(from, to, { replaces, recursive }) {
        const versions = await versionsAt(from)
        const leaves = versions.filter((each) => each.type !== 'directory')
        if (leaves.length < versions.length || leaves.length === 0 || replaces?.type === 'directory') {
          const clearing = replaces ? [{ op: 'rm', path: to, recursive } as const] : []
          return commit(...clearing, { op: 'mv', from, to })
        }
        // This is how editors save. `mv` would also replace what a peer has written since the file was read.
        const steps = leaves.reverse().flatMap((leaf, index): DriveEdit[] => [
          { op: 'update', path: to, from: index === 0 ? replaces?.leaf : undefined, to: leaf },
          { op: 'update', path: to, from: leaf, to: leaf, mode: leaf.mode, mtime: leaf.mtime },
          { op: 'update', path: from, from: leaf, to: undefined },
        ])
        await commit(...steps)
      },
    },
  }
}
