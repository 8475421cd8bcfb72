import type { Transaction } from '../commit/transaction.ts'
import { ROW } from '../storage/layout.ts'
import type { Rows } from '../storage/rows.ts'

const BITS = 2 ** 24
/** After this, too many bits are set to tell much. */
const MOST_KEYS = BITS / 8
/** The index that a device declares on joining is made within this time of the last commit. */
const IDLE_MS = 30_000

function bitOf(key: string): number {
  let hash = 0x811c9dc5
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193)
  return (hash ^ (hash >>> 24)) & (BITS - 1)
}

/**
 * Filling an empty index is mostly asking for rows that are not there, and in IndexedDB each answer is a round trip.
 * While every commit since the index was emptied has been this process's, it knows which rows cannot be there.
 */
export class FreshRows {
  #written: Uint8Array | undefined
  #keys = 0
  #revision = -1
  #timer: ReturnType<typeof setTimeout> | undefined

  /** The rows for a commit that starts from this revision. */
  over(rows: Rows, revision: number): Rows {
    const written = revision === this.#revision ? this.#written : undefined
    if (written === undefined) return rows
    const settings = new Map<string, Promise<Uint8Array | undefined>>()
    return {
      scan: (...args) => rows.scan(...args),
      get(key) {
        if (key[0] === ROW.settings) return settings.get(key) ?? settings.set(key, rows.get(key)).get(key)!
        const bit = key[0] === ROW.index ? bitOf(key) : -1
        return bit === -1 || written[bit >> 3]! & (1 << (bit & 7)) ? rows.get(key) : Promise.resolve(undefined)
      },
    }
  }

  committed({ before, state, rows }: Transaction): void {
    if (before.phase === 'clear-log' && state.phase === 'replay')
      [this.#written, this.#keys] = [new Uint8Array(BITS / 8), 0]
    else if (before.revision !== this.#revision || this.#keys > MOST_KEYS) this.#written = undefined
    this.#revision = state.revision
    const written = this.#written
    if (written === undefined) return
    for (const { key } of rows.changes('')) {
      const bit = bitOf(key)
      written[bit >> 3]! |= 1 << (bit & 7)
      this.#keys++
    }
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => (this.#written = undefined), IDLE_MS)
    this.#timer.unref?.()
  }
}
