// A round that looks at a whole folder takes seconds in a large one. Most changes are a file that is saved, for which a
// round over that file alone does the same. Whatever else happens is left to a whole round.
import { join } from 'node:path'
import { parentOf } from '../paths.ts'
import { readRemote } from './behind.ts'
import { lstat } from './disk.ts'
import type { Folder } from './folder.ts'
import { sameContent } from './memory.ts'
import { isRuleFile } from './rules.ts'
import type { Watchers } from './watchers.ts'

export const MOST_QUICK = 256

/** Whether a round over these paths alone can be tried. */
export function areFiles(root: string, paths: ReadonlySet<string>, watchers: Watchers): boolean {
  for (const path of paths) {
    if (
      !watchers.has(parentOf(path)) ||
      watchers.has(path) ||
      isRuleFile(path, { gitignore: true }) ||
      path.includes(' (conflict ')
    )
      return false
    // No symlink may lead the round out of the folder.
    for (let parent = parentOf(path); parent !== ''; parent = parentOf(parent))
      if (!lstat(join(root, parent))?.isDirectory()) return false
  }
  return true
}

/** Whether such a round has left nothing to do at its paths. */
export async function isSettled(
  folder: Folder,
  ways: { readonly pushes: boolean; readonly pulls: boolean },
): Promise<boolean> {
  const remote = await readRemote(folder)
  return [...folder.scope!].every((path) => {
    const [here, known, versions = []] = [folder.local.get(path), folder.memory.known.get(path), remote.get(path)]
    if (folder.isUnread(path) || versions.length > 1) return false
    return (
      (!ways.pushes || sameContent(here?.content, known?.content)) &&
      (!ways.pulls || sameContent(versions[0]?.content, known?.content))
    )
  })
}
