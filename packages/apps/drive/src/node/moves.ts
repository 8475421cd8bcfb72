import { join } from 'node:path'
import { ancestorsOf } from '../paths.ts'
import { type Permissions, permissionsOf } from './disk.ts'
import type { Folder } from './folder.ts'
import type { Content } from './memory.ts'
import type { Difference } from './plan.ts'

// A drive has a move as a removal and an addition, and has no permissions. So a pull finds out where each new file came
// from, by its content and its name, and gives it the permissions that it had there.

interface Origin {
  readonly path: string
  readonly permissions: Permissions
}

/** `a/b/c`, `b/c` and `c`. */
function endsOf(path: string): string[] {
  return path.split('/').map((_, start, names) => names.slice(start).join('/'))
}

const isFile = (content: Content | undefined): content is Exclude<Content, string> =>
  typeof content === 'object' && content.target === undefined

/** The permissions of those paths among `changes` that were moved or copied from elsewhere in the folder. */
export function movedPermissions({ root, local }: Folder, changes: readonly Difference[]): Map<string, Permissions> {
  const arriving = changes.filter(({ to }) => to === 'directory' || isFile(to))
  const leaving = new Map(changes.map(({ path, to }) => [path, to === undefined ? 'removed' : 'replaced']))
  const sizes = new Set(arriving.map(({ to }) => (isFile(to) ? to.size : undefined)))

  function permissionsAt(path: string): Permissions | undefined {
    const found = permissionsOf(join(root, path))
    // What stays may only look like the new path, so it does not let others write there.
    return found && !leaving.has(path) ? { ...found, mode: found.mode & ~0o022 } : found
  }
  /** Of several that fit equally well, only what all of them allow is kept. */
  const narrow = (a: Permissions | undefined, b: Permissions): Permissions => (a ? { ...a, mode: a.mode & b.mode } : b)

  const origins = new Map<string, Origin>()
  for (const [path, { content }] of arriving.length > 0 ? local : []) {
    const keys: string[] = []
    if (isFile(content) && sizes.has(content.size))
      keys.push(
        ...[...endsOf(path), ''].map((end) => `${leaving.has(path) ? 'leaves' : 'stays'} ${content.cid} ${end}`),
      )
    if (leaving.get(path) === 'removed') keys.push(...endsOf(path).map((end) => `${typeof content} ${end}`))
    const permissions = keys.length > 0 ? permissionsAt(path) : undefined
    if (permissions === undefined) continue
    for (const key of keys) origins.set(key, { path, permissions: narrow(origins.get(key)?.permissions, permissions) })
  }

  /** The keys under which the origin of a path may be, the surest first. */
  function keysOf({ path, to }: Difference, replaces: boolean): string[] {
    const byName = endsOf(path).map((end) => `${typeof to} ${end}`)
    if (!isFile(to)) return byName
    const byContent = (kind: string, ends: string[]): string[] => ends.map((end) => `${kind} ${to.cid} ${end}`)
    // All empty files are alike.
    const ends = to.size > 0 ? [...endsOf(path), ''] : endsOf(path)
    if (replaces) return byContent('leaves', ends)
    return [...byContent('leaves', [...endsOf(path), '']), ...byName, ...byContent('stays', ends)]
  }

  const moved = new Map<string, Permissions>()
  for (const change of origins.size > 0 ? arriving : []) {
    const { path, to } = change
    const own = isFile(to) && isFile(local.get(path)?.content) ? permissionsOf(join(root, path)) : undefined
    const origin = origins.get(keysOf(change, own !== undefined).find((key) => origins.has(key)) ?? '')
    if (origin === undefined) continue
    const { permissions } = origin
    // A file that is moved over another lets nobody read or write it who could not before.
    moved.set(path, own ? { ...permissions, mode: permissions.mode & (own.mode | 0o711) } : permissions)
    const parents = ancestorsOf(origin.path)
    for (const [level, parent] of ancestorsOf(path).slice(0, parents.length).entries()) {
      const before = local.get(parent)?.content === 'directory' ? undefined : permissionsAt(parents[level]!)
      if (before === undefined) break
      moved.set(parent, narrow(moved.get(parent), before))
    }
  }
  return moved
}
