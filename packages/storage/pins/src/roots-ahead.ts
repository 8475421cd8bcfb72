import type { ByteSet } from '@hashloom/byte-set'
import type { BlockReader } from '@hashloom/interface'
import { blockKey, type KeptRecord } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { RAW } from './reach.ts'

const AHEAD = 16

/**
 * Reads the first roots of several records at once. Most pins are one block, and a remote store would otherwise take a
 * round trip for each.
 */
export class RootsAhead implements BlockReader {
  readonly #blocks: BlockReader
  readonly #seen: ByteSet
  readonly #read = new Map<string, Uint8Array>()

  constructor(blocks: BlockReader, seen: ByteSet) {
    this.#blocks = blocks
    this.#seen = seen
  }

  readonly get: BlockReader['get'] = async (cid, options) =>
    this.#read.get(blockKey(cid)) ?? this.#blocks.get(cid, options)

  /** The same records, each once its root has been tried. A failure shows when `get` tries again. */
  async *of(records: AsyncIterable<KeptRecord>): AsyncGenerator<KeptRecord> {
    const group: KeptRecord[] = []
    for await (const record of records) if (group.push(record) === AHEAD) yield* await this.#ready(group.splice(0))
    yield* await this.#ready(group)
  }

  async #ready(group: KeptRecord[]): Promise<KeptRecord[]> {
    this.#read.clear()
    const isDue = (cid: CID): boolean => cid.code !== RAW && !this.#seen.has(cid.bytes)
    const roots = group.flatMap(({ recursive }) => recursive.slice(0, 1)).filter(isDue)
    await Promise.allSettled(roots.map(async (cid) => this.#read.set(blockKey(cid), await this.#blocks.get(cid))))
    return group
  }
}
