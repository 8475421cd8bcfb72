import { readdir, readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { charsetOfMark } from '@hashloom/charset'
import { type Denylist, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { checkAgainst } from '../denylist.ts'
import { parseRules } from '../parse.ts'
import type { Rules } from '../rules.ts'

/** Of one file, so many bad lines are reported. */
const MOST_PROBLEMS = 10

/** What `openDenylists` takes beside the folders. */
export interface FolderOptions {
  /** Hears of a line that is no rule, and of a changed file that cannot be read, whose earlier rules then stay. */
  readonly onProblem: (error: Error) => void
  /** Hears that a file has been read, and how many rules it has. One that has gone has none. */
  readonly onLoad?: ((path: string, rules: number) => void) | undefined
  /** Milliseconds between looks at the folders. The default is 1,000. */
  readonly interval?: number | undefined
}

/** The lists in some folders, as they are now. */
export interface DenylistFolders extends Denylist {
  /** Stops looking for changes. It does not keep the process alive until then. */
  close(): void
}

interface List {
  /** Changes whenever the file does. */
  readonly version: string
  readonly size: number
  readonly rules: Rules | undefined
}

/**
 * Reads the `.deny` files of each folder in order of name, so that later ones override earlier ones. A folder need not
 * exist. It rejects if a file cannot be read at all, since going on would serve what that denies.
 */
export async function openDenylists(folders: readonly string[], options: FolderOptions): Promise<DenylistFolders> {
  const { onProblem, onLoad, interval = 1000 } = options
  let lists = new Map<string, List>()
  let inForce: Rules[] = []
  /** The versions of files that were seen to shrink or go. An editor does that for a moment while it saves. */
  const shrunk = new Map<string, string>()
  let lastFailure: string | undefined

  async function look(path: string, starting: boolean): Promise<List | undefined> {
    const old = lists.get(path)
    const stats = await stat(path).catch(unlessAbsent)
    const { size = -1, mtimeMs, ctimeMs, ino } = stats ?? {}
    const version = `${size} ${mtimeMs} ${ctimeMs} ${ino}`
    if (old?.version === version) return old
    if (size < (old?.size ?? 0) && shrunk.get(path) !== version) {
      shrunk.set(path, version)
      return old
    }
    shrunk.delete(path)
    try {
      const rules = stats && (await readRules(path, onProblem))
      onLoad?.(path, rules?.size ?? 0)
      return rules && { version, size, rules }
    } catch (error) {
      if (starting) throw error
      onProblem(error as Error)
      return { version, size, rules: old?.rules }
    }
  }

  async function refresh(starting: boolean): Promise<void> {
    const next = new Map<string, List>()
    for (const folder of folders) {
      const names = (await readdir(folder).catch(unlessAbsent)) ?? []
      const paths = names.filter((name) => name.endsWith('.deny')).map((name) => join(folder, name))
      const known = [...lists.keys()].filter((path) => join(path, '..') === join(folder, '.'))
      for (const path of new Set([...paths, ...known].sort())) {
        const list = await look(path, starting)
        if (list !== undefined) next.set(path, list)
      }
    }
    lists = next
    inForce = [...lists.values()].flatMap(({ rules }) => rules ?? [])
  }

  await refresh(true)
  // Polling also sees a folder that is made later, and the swapped links of a mounted configuration.
  let timer: NodeJS.Timeout | undefined = setTimeout(async () => {
    const failure = await refresh(false).catch((error: Error) => error)
    if (failure && failure.message !== lastFailure) onProblem(failure)
    lastFailure = failure?.message
    timer?.refresh()
  }, interval).unref()

  return {
    check: (root, segments) => (inForce.length === 0 ? undefined : checkAgainst(inForce, root, segments)),
    close() {
      clearTimeout(timer)
      timer = undefined
    },
  }
}

function unlessAbsent(error: unknown): undefined {
  if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) return undefined
  throw unreadable(error)
}

function unreadable(cause: unknown): HashloomError {
  return new HashloomError('ERR_IO', `a denylist cannot be read: ${messageOf(cause)}`, { cause })
}

async function readRules(path: string, onProblem: (error: Error) => void): Promise<Rules> {
  const text = await readFile(path)
    .then((bytes) => new TextDecoder(charsetOfMark(bytes)).decode(bytes))
    .catch((error) => Promise.reject(unreadable(error)))
  const problems: Error[] = []
  let count = 0
  const rules = await parseRules(text, path, (error) => void (++count <= MOST_PROBLEMS && problems.push(error)))
  // Such a file is in another format or encoding, and is no list with a few slips.
  if (rules.size === 0 && count > 0) throw problems[0]
  for (const problem of problems) onProblem(problem)
  if (count > MOST_PROBLEMS) onProblem(new HashloomError('ERR_INVALID', `${path} has ${count} lines that are no rules`))
  return rules
}
