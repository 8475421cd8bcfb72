import { randomUUID } from 'node:crypto'
import { readFile, rename, rm, writeFile } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'

/** One slot for so many bytes of the limit: 16 for a block of the usual size. */
const BYTES_PER_SLOT = 16 << 10

/**
 * When each block was last used, in a table of fixed size that names no block. A block has two slots, and its time is
 * the earlier. So one can seem newer than it is, if others share both, and never older.
 */
export class LastUse {
  readonly #times: Float64Array
  readonly #file: string | undefined
  #changed = false

  constructor(limit: number, file: string | undefined) {
    this.#times = new Float64Array(2 ** Math.min(20, Math.max(12, Math.ceil(Math.log2(limit / BYTES_PER_SLOT)))))
    this.#file = file
  }

  touch(cid: CID): void {
    const now = Date.now()
    for (const word of wordsOf(cid)) this.#times[word % this.#times.length] = now
    this.#changed = true
  }

  /** The fraction of a millisecond comes from the hash, so that no two blocks tie. */
  of(cid: CID): number {
    const [first, second] = wordsOf(cid)
    const { length } = this.#times
    return Math.min(this.#times[first % length]!, this.#times[second % length]!) + first / 2 ** 32
  }

  /** Takes in what other processes, and earlier ones, have saved. The times are hints, so a bad file is passed over. */
  async load(): Promise<void> {
    const bytes = this.#file === undefined ? undefined : await readFile(this.#file).catch(() => undefined)
    if (bytes?.length !== this.#times.byteLength) return
    const saved = new Float64Array(new Uint8Array(bytes).buffer)
    const now = Date.now()
    for (let slot = 0; slot < saved.length; slot++) {
      if (saved[slot]! > this.#times[slot]! && saved[slot]! <= now) this.#times[slot] = saved[slot]!
    }
  }

  async save(): Promise<void> {
    if (this.#file === undefined || !this.#changed) return
    this.#changed = false
    await this.load()
    const draft = `${this.#file}.${randomUUID()}`
    try {
      await writeFile(draft, new Uint8Array(this.#times.buffer), { mode: 0o600 })
      await rename(draft, this.#file)
    } catch {
      // A full disk must not fail the reads whose times these are.
      await rm(draft, { force: true })
    }
  }
}

function wordsOf({ multihash: { digest } }: CID): [number, number] {
  const word = (at: number): number => digest.subarray(at, at + 4).reduce((sum, byte) => sum * 256 + byte, 0)
  return [word(0), word(4)]
}
