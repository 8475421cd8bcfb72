import type { AccessReader, Ancestry, DatabaseEntry } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import QuickLRU from 'quick-lru'
import type { Core } from '../core.ts'
import type { Register } from './register.ts'

export const MARK_SIZE = 16

/** Which rows have been erased. A seal has only a mark for each, since a key may be as telling as its value. */
export class Erasures {
  readonly #core: Core
  readonly #register: Register
  readonly #opened = new QuickLRU<Uint8Array, ReadonlySet<string>>({ maxSize: 1024 })

  constructor(core: Core, register: Register) {
    this.#core = core
    this.#register = register
  }

  markOf(row: Uint8Array): Uint8Array {
    return sha256(concatBytes(utf8ToBytes(`${this.#core.address}\0`), row)).subarray(0, MARK_SIZE)
  }

  /** The marks in the `erases` of these seals, in hex. Rejects with ERR_DECRYPT. */
  async marks(lists: readonly Uint8Array[]): Promise<ReadonlySet<string>> {
    const sets: ReadonlySet<string>[] = []
    for (const list of lists) sets.push(this.#opened.get(list) ?? (await this.#open(list)))
    return sets.length === 1 ? sets[0]! : new Set(sets.flatMap((set) => [...set]))
  }

  /** A test of whether one of these lists erases a row. Undefined if there are none. */
  async test(lists: readonly Uint8Array[]): Promise<((row: Uint8Array) => boolean) | undefined> {
    if (lists.length === 0) return undefined
    const marks = await this.marks(lists)
    return (row) => marks.has(bytesToHex(this.markOf(row)))
  }

  /** The lists of those erasures that an entry of the log does not descend from. */
  async unseenBy(hash: string, state: AccessReader, within?: Ancestry): Promise<Uint8Array[]> {
    const lists: Uint8Array[] = []
    for (const erasure of (await this.#register.summary(state)).erasures) {
      if (erasure === hash || (await state.log.isAncestor(erasure, hash))) continue
      if (!within || (await within.has(erasure))) lists.push((await this.#register.get(state, erasure)).erases!)
    }
    return lists
  }

  /** Those of `keys` that an erasure takes from the entry. */
  async among(
    entry: DatabaseEntry,
    keys: readonly string[],
    state: AccessReader,
    within?: Ancestry,
  ): Promise<string[]> {
    const lists = keys.length > 0 ? await this.unseenBy(entry.hash, state, within) : []
    if (lists.length === 0) return []
    const { keyedRow } = await import('@hashloom/snapshot/sealing')
    // Without its key an erasure is not known yet. The cut that follows it waits for that key, and judges all again.
    const tests = await Promise.all(lists.map((list) => this.test([list]).catch(() => undefined)))
    return keys.filter((key) => tests.some((isErased) => isErased?.(keyedRow(key))))
  }

  async #open(list: Uint8Array): Promise<ReadonlySet<string>> {
    const bytes = this.#core.isPublic ? list : await this.#core.keys.decrypt(list)
    const marks = new Set<string>()
    for (let at = 0; at < bytes.length; at += MARK_SIZE) marks.add(bytesToHex(bytes.subarray(at, at + MARK_SIZE)))
    this.#opened.set(list, marks)
    return marks
  }
}
