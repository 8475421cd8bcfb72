import QuickLRU from 'quick-lru'
import type { Item } from './types.ts'
import { sameContent } from './volume.ts'

const MAX_PATHS = 25_000

/** What a view remembers of the paths that were used last. */
export class Memory {
  /** The version that the user last read or wrote. */
  readonly known: QuickLRU<string, Item> = new QuickLRU({ maxSize: MAX_PATHS })
  readonly #timed = new QuickLRU<string, Item>({ maxSize: MAX_PATHS })
  readonly #start = Date.now()

  /** Editors and `make` learn of a change from the time, so a file that stores none gets one that follows its content. */
  withTime(path: string, item: Item): Item {
    if (item.mtime !== undefined) return item
    if (item.leaf === undefined) return { ...item, mtime: this.#start }
    const before = this.#timed.get(path)
    const mtime = before === undefined ? this.#start : sameContent(before, item) ? before.mtime : Date.now()
    return this.setTime(path, item, mtime)
  }

  setTime(path: string, item: Item, mtime: number | undefined): Item {
    const timed = { ...item, mtime }
    this.#timed.set(path, timed)
    return timed
  }

  /** Forgets which versions the user knows at and below `path`. */
  forget(path: string, below: boolean): void {
    this.known.delete(path)
    if (!below) return
    for (const each of [...this.known.keys()]) if (each.startsWith(`${path}/`)) this.known.delete(each)
  }
}
