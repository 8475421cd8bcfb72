import { decodeBlock, linksOf } from '@hashloom/dag'
import type { AbortOptions, Block } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { onAbort } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'

const DAG_PB = 0x70
/** What may be on its way at once. A link's size covers all below it, so it counts as one usual block at most. */
const WINDOW = { blocks: 256, bytes: 8 << 20, perBlock: 256 * 1024 }
/** Entries beyond these are left to the walk. */
const MOST_WAITING = 16_384
const LARGEST_DIRECTORY = 512 * 1024

interface PbLink {
  readonly Hash: CID
  readonly Name?: string
  readonly Tsize?: number
}

interface Host {
  /** Those that are to be fetched. */
  lacking(cids: readonly CID[]): Promise<readonly CID[]>
  /** Stores the block, and tells `saw` of it. */
  fetch(cid: CID, options: AbortOptions): Promise<unknown>
}

function entriesOf(block: Block): readonly PbLink[] {
  if (block.cid.code !== DAG_PB || block.bytes.length > LARGEST_DIRECTORY) return []
  try {
    // The links within a file have no names.
    return linksOf(block).length > 0 ? (decodeBlock(block) as { Links: PbLink[] }).Links.filter(({ Name }) => Name) : []
  } catch {
    return []
  }
}

/**
 * Fetches the entries of directories ahead of a walk, and in any order. The walk alone would take a round trip for each
 * directory, and for every few files. Failures are left for the walk to meet.
 */
export class Scout {
  readonly #host: Host
  readonly #waiting = new Set<PbLink>()
  readonly #running = new Map<AbortController, Promise<unknown>>()
  #bytes = 0
  #ended = false
  readonly #stopListening: () => void

  constructor(host: Host, signal: AbortSignal | undefined) {
    this.#host = host
    this.#stopListening = onAbort(signal, () => this.#stop())
  }

  async saw(block: Block): Promise<void> {
    const entries = entriesOf(block).slice(0, MOST_WAITING - this.#waiting.size)
    if (entries.length === 0) return
    const lacking = new Set((await this.#host.lacking(entries.map(({ Hash }) => Hash))).map(blockKey))
    for (const link of entries)
      if (lacking.has(blockKey(link.Hash)) && this.#waiting.size < MOST_WAITING) this.#waiting.add(link)
    this.#advance()
  }

  /** Resolves when nothing more will be written. */
  async end(): Promise<void> {
    this.#stopListening()
    this.#stop()
    await Promise.all(this.#running.values())
  }

  #stop(): void {
    this.#ended = true
    for (const own of this.#running.keys()) own.abort()
  }

  #advance(): void {
    for (const link of this.#waiting) {
      if (this.#ended || this.#running.size >= WINDOW.blocks || this.#bytes >= WINDOW.bytes) return
      this.#waiting.delete(link)
      const weight = Math.min(link.Tsize ?? WINDOW.perBlock, WINDOW.perBlock)
      const own = new AbortController()
      const done = (): void => {
        this.#running.delete(own)
        this.#bytes -= weight
        this.#advance()
      }
      this.#bytes += weight
      this.#running.set(own, this.#host.fetch(link.Hash, { signal: own.signal }).then(done, done))
    }
  }
}
