import * as fs from 'node:fs'
import { join } from 'node:path'
import { childOf } from '../paths.ts'
import { isTemporary } from './temporary.ts'

/** Each watch uses up some of an allowance that all of a user's programs share, so a folder takes a quarter at most. */
function allowance(): number {
  const file = '/proc/sys/fs/inotify/max_user_watches'
  return Math.max(2048, fs.existsSync(file) ? Number(fs.readFileSync(file, 'utf8')) / 4 : 0)
}

/** Watches the directories of a folder. Node's own recursive watch on Linux watches each file, and fails as they go. */
export class Watchers {
  /** Whether every directory is watched. */
  complete = false
  readonly #root: string
  readonly #onChange: (path: string | undefined) => void
  readonly #open = new Map<string, fs.FSWatcher>()

  /** `onChange` gets the path that has changed, if the system says which. */
  constructor(root: string, onChange: (path: string | undefined) => void) {
    this.#root = root
    this.#onChange = onChange
  }

  has(directory: string): boolean {
    return this.#open.has(directory)
  }

  /** Whether any is new, so that it may have missed something. */
  follow(directories: readonly string[]): boolean {
    const wanted = new Set(directories.slice(0, allowance()))
    for (const [path, watcher] of this.#open) {
      if (wanted.delete(path)) continue
      watcher.close()
      this.#open.delete(path)
    }
    const before = this.#open.size
    for (const path of wanted) {
      try {
        const watcher = fs.watch(join(this.#root, path), (_, name) => {
          if (!isTemporary(name ?? '')) this.#onChange(name ? childOf(path, name) : undefined)
        })
        this.#open.set(
          path,
          watcher.on('error', () => this.#onChange(undefined)),
        )
      } catch {
        // It is gone, or the allowance is used up. The interval covers both.
      }
    }
    this.complete = this.#open.size === directories.length
    return this.#open.size > before
  }
}
