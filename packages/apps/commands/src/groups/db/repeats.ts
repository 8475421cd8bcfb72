import { crc32 } from 'node:zlib'
import type { Key } from '@hashloom/stores'
import { Spool } from '../../spool.ts'

type Use = readonly [key: Key, line: number]

export interface Repeats {
  /** How many records have the key of an earlier one. */
  readonly count: number
  /** The first of them. */
  readonly first: { readonly key: Key; readonly line: number; readonly earlierLine: number }
}

const MEMORY = 64 * 1024 * 1024

/** About what a key costs in a Map. */
function sizeOf([key]: Use): number {
  return 64 + (typeof key === 'string' ? key.length * 2 : 0)
}

/** Finds the keys that come more than once among any number of them, in bounded memory. */
export class RepeatFinder {
  readonly #uses = new Spool(sizeOf)
  #bytes = 0

  add(key: Key, line: number): Promise<void> {
    this.#bytes += sizeOf([key, line])
    return this.#uses.add([key, line])
  }

  /** Keys that do not fit in `memory` bytes are shared out by their hash, and each share gets a pass of its own. */
  async find(signal: AbortSignal, memory: number = MEMORY): Promise<Repeats | undefined> {
    const shares = Math.ceil(this.#bytes / memory)
    let count = 0
    let first: Repeats['first'] | undefined
    for (let share = 0; share < shares; share++) {
      const lines = new Map<Key, number>()
      for await (const uses of this.#uses.batches()) {
        signal.throwIfAborted()
        for (const [key, line] of uses) {
          if (shares > 1 && crc32(String(key)) % shares !== share) continue
          const earlierLine = lines.get(key)
          if (earlierLine === undefined) lines.set(key, line)
          else {
            count++
            if (first === undefined || line < first.line) first = { key, line, earlierLine }
          }
        }
      }
    }
    return first && { count, first }
  }

  close(): Promise<void> {
    return this.#uses.close()
  }
}

export function describeRepeats({ count, first }: Repeats): string {
  const example = `line ${first.line} replaces line ${first.earlierLine}, which has the same key, ${JSON.stringify(first.key)}`
  return count === 1 ? example : `${count} records replace an earlier one; the first: ${example}`
}
