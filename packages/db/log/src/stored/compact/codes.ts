import type { Change } from '@hashloom/interface'
import QuickLRU from 'quick-lru'
import { ROW } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import { damagedIndex, type Rows } from '../storage/rows.ts'

/**
 * Short names for the writers' keys and identities, which every entry would otherwise repeat in several rows. A code
 * is the shortest end of the text that was free when it was first needed, and never changes.
 */
export class Codes {
  readonly #rows: Rows
  /** Only codes that are committed. */
  readonly #texts = new QuickLRU<string, string>({ maxSize: 4096 })

  constructor(rows: Rows) {
    this.#rows = rows
  }

  text(code: string): string | Promise<string> {
    return this.#texts.get(code) ?? this.#read(code).then((text) => text ?? Promise.reject(damagedIndex()))
  }

  /** The code that `text` has, or would get. `fresh` has the codes that a commit is about to add. */
  async find(text: string, fresh?: Map<string, string>): Promise<string> {
    for (let length = 2; ; length++) {
      const code = text.slice(-length)
      const holder = fresh?.get(code) ?? this.#texts.get(code) ?? (await this.#read(code))
      if (holder === undefined) fresh?.set(code, text)
      if (holder === undefined || holder === text) return code
      if (length >= text.length) throw damagedIndex()
    }
  }

  async #read(code: string): Promise<string | undefined> {
    const bytes = await this.#rows.get(ROW.code + code)
    const text = bytes && unpack<string>(bytes)
    if (text !== undefined) this.#texts.set(code, text)
    return text
  }
}

export function codeRows(fresh: ReadonlyMap<string, string>): Change[] {
  return Array.from(fresh, ([code, text]) => ({ key: ROW.code + code, value: pack(text) }))
}
