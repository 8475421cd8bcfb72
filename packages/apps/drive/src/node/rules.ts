import * as fs from 'node:fs'
import { join } from 'node:path'
import { charsetOfMark } from '@hashloom/charset'
import { hasCode } from '@hashloom/interface'
import ignore, { type Ignore } from 'ignore'
import { ancestorsOf, isWithin, nameOf, parentOf, parsePath } from '../paths.ts'
import { diskError } from './disk.ts'
import type { FolderSettings } from './types.ts'

const IGNORE_FILE = '.hashloomignore'
const GIT_FILE = '.gitignore'

export function isRuleFile(path: string, { gitignore }: FolderSettings): boolean {
  return nameOf(path) === IGNORE_FILE || (gitignore === true && nameOf(path) === GIT_FILE)
}

/** Which paths a folder leaves alone, by its ignore files and by the directories that it takes. */
export class Rules {
  readonly #root: string
  readonly #gitignore: boolean
  readonly #only: readonly string[]
  /** By the path of the file. */
  readonly #files = new Map<string, Ignore | undefined>()
  readonly #directories = new Map<string, boolean>()

  constructor(root: string, { gitignore = false, only = [] }: FolderSettings) {
    this.#root = root
    this.#gitignore = gitignore
    this.#only = only.map(parsePath)
  }

  /** It says nothing of the directories above the path. */
  leavesOut(path: string, isDirectory: boolean): boolean {
    if (!isDirectory) return !this.#isTaken(path, false) || this.#ignores(path, '')
    if (!this.#directories.has(path))
      this.#directories.set(path, !this.#isTaken(path, true) || this.#ignores(path, '/'))
    return this.#directories.get(path)!
  }

  /** The directories above one that is taken come with their rules, and with nothing else. */
  #isTaken(path: string, isDirectory: boolean): boolean {
    const leads = isDirectory ? path : isRuleFile(path, { gitignore: this.#gitignore }) ? parentOf(path) : undefined
    return (
      this.#only.length === 0 ||
      this.#only.some((each) => isWithin(path, each) || (leads !== undefined && isWithin(each, leads)))
    )
  }

  /** As in Git, the nearest file that says anything decides. */
  #ignores(path: string, suffix: string): boolean {
    // Git's rules are not meant for its own files, which "*.pack" or "logs" would tear apart.
    const names = this.#gitignore && !`/${path}/`.includes('/.git/') ? [IGNORE_FILE, GIT_FILE] : [IGNORE_FILE]
    for (const name of names) {
      for (const directory of [...ancestorsOf(path), '']) {
        const relative = directory === '' ? path : path.slice(directory.length + 1)
        const { ignored, unignored } = this.#read(directory, name)?.test(relative + suffix) ?? {}
        if (ignored || unignored) return ignored === true
      }
    }
    return false
  }

  #read(directory: string, name: string): Ignore | undefined {
    const key = `${directory}/${name}`
    if (this.#files.has(key)) return this.#files.get(key)
    const place = join(this.#root, key)
    let rules: Ignore | undefined
    try {
      const bytes = fs.statSync(place, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(place) : undefined
      rules =
        bytes &&
        ignore({ ignorecase: false, allowRelativePaths: true }).add(new TextDecoder(charsetOfMark(bytes)).decode(bytes))
    } catch (error) {
      // A directory that cannot be entered gives nothing away. Rules that cannot be read might.
      if (!hasCode(error, 'ENOTDIR') && fs.existsSync(place)) throw diskError(place, error)
    }
    this.#files.set(key, rules)
    return rules
  }
}
