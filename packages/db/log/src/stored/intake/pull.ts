import {
  type BlockReader,
  HashloomError,
  type IngestOptions,
  type IngestResult,
  type Refusal,
} from '@hashloom/interface'
import type { CommitQueue } from '../commit/queue.ts'
import { BATCH } from '../commit/transaction.ts'
import { checkedBlock } from '../history/entries.ts'
import { ROW } from '../storage/layout.ts'
import { keysOf } from '../storage/rows.ts'
import { type Decoded, decode } from './checks.ts'
import { type Intake, MAX_HINTS } from './intake.ts'

const PARALLEL = 64
/** Entries come newest first. Those that fit here are applied without ever being staged. */
const HELD_ENTRIES = 12_000
/** What has come is applied after this long without news, so a block that never comes holds nothing else up. */
const QUIET_MS = 250

/** Fetches entries with their ancestors and identities, and ingests them. */
export async function pull(
  intake: Intake,
  hashes: readonly string[],
  blocks: BlockReader,
  options: IngestOptions = {},
): Promise<IngestResult> {
  const walk = new Walk(intake, blocks, options)
  try {
    let staged = hashes
    for (let wanted = hashes; wanted.length > 0; ) {
      await walk.run(wanted)
      const states = await Promise.all(staged.map((hash) => intake.lookup(hash)))
      staged = staged.filter((_, index) => states[index] === 'staged')
      // The walk ends at entries that were staged before it. What those wait for is on record.
      const limit = walk.failed.size + BATCH.entries
      const missing =
        staged.length > 0 ? await keysOf(intake.receiver.queue.view.rows.scan(ROW.missing, { limit })) : []
      wanted = walk.progressed() ? missing.filter((hash) => !walk.failed.has(hash)) : []
    }
    return { applied: walk.applied, refused: walk.refused, staged, missing: [...walk.failed], hints: [] }
  } finally {
    walk.stop()
  }
}

/** Follows `next` and `refs` through a block store, and holds what it finds until that can be ingested parents first. */
class Walk {
  readonly failed = new Set<string>()
  readonly refused: Refusal[] = []
  applied = 0
  readonly #intake: Intake
  readonly #commits: CommitQueue
  readonly #blocks: BlockReader
  readonly #options: IngestOptions
  /** One for each read, so that no signal gathers listeners. Those whose reads have ended are used again. */
  readonly #reads: AbortController[] = []
  readonly #spare: AbortController[] = []
  #stopped = false
  /** Queued or being fetched → whether an entry needs it, or only hints at it. */
  readonly #wanted = new Map<string, boolean>()
  readonly #queue: string[] = []
  readonly #held = new Map<string, Decoded>()
  readonly #identities = new Set<string>()
  #heldBytes = 0
  #needed = 0
  #running = 0
  #runningHints = 0
  #fetched = 1
  #failure: { readonly error: unknown } | undefined
  #wake: () => void = () => {}

  constructor(intake: Intake, blocks: BlockReader, options: IngestOptions) {
    this.#intake = intake
    this.#commits = intake.receiver.queue
    this.#blocks = blocks
    this.#options = options
    options.signal?.throwIfAborted()
    this.#commits.checkOpen()
    options.signal?.addEventListener('abort', this.#aborted)
    this.#commits.interrupts.add(this.#fail)
  }

  stop(): void {
    this.#stopped = true
    this.#options.signal?.removeEventListener('abort', this.#aborted)
    this.#commits.interrupts.delete(this.#fail)
    for (const read of this.#reads) read.abort()
  }

  /** Whether a block has come since the last call. */
  progressed(): boolean {
    const fetched = this.#fetched
    this.#fetched = 0
    return fetched > 0
  }

  async run(hashes: readonly string[]): Promise<void> {
    for (const hash of hashes) this.#want(hash, true)
    while (this.#needed > 0) {
      if (this.#failure) throw this.#failure.error
      if (this.#held.size >= HELD_ENTRIES || this.#heldBytes >= BATCH.bytes) await this.#flush()
      else if (!(await this.#step())) await this.#flush()
    }
    if (this.#failure) throw this.#failure.error
    await this.#flush()
  }

  /** Starts what fits, and resolves to whether a fetch ended soon. */
  #step(): Promise<boolean> {
    // Hints that nobody answers never take the places of blocks that are needed.
    while (this.#queue.length > 0 && this.#running - this.#runningHints < PARALLEL) {
      const hash = this.#queue.shift()!
      const hint = !this.#wanted.get(hash)
      if (hint && this.#runningHints >= PARALLEL) this.#wanted.delete(hash)
      else void this.#fetch(hash, hint)
    }
    return new Promise((resolve) => {
      const timer = this.#held.size > 0 ? setTimeout(resolve, QUIET_MS, false) : undefined
      this.#wake = () => {
        clearTimeout(timer)
        resolve(true)
      }
    })
  }

  #want(hash: string, needed: boolean): void {
    if (this.#held.has(hash) || this.failed.has(hash)) return
    const before = this.#wanted.get(hash)
    if (before === undefined) this.#queue.push(hash)
    if (needed && !before) this.#needed++
    this.#wanted.set(hash, needed || before === true)
  }

  async #fetch(hash: string, hint: boolean): Promise<void> {
    this.#running++
    if (hint) this.#runningHints++
    try {
      await this.#commits.pace()
      const known = await this.#intake.lookup(hash)
      if (typeof known === 'object') this.#refuse(known)
      else if (known === 'unknown') await this.#read(hash)
    } catch (error) {
      this.#fail(error)
    }
    this.#running--
    if (hint) this.#runningHints--
    if (this.#wanted.get(hash)) this.#needed--
    this.#wanted.delete(hash)
    this.#wake()
  }

  async #read(hash: string): Promise<void> {
    if (this.#stopped) return
    const read = this.#spare.pop() ?? this.#reads[this.#reads.push(new AbortController()) - 1]!
    const bytes = await checkedBlock(this.#blocks, hash, { signal: read.signal }).catch((error) => {
      if (error instanceof HashloomError && error.code === 'ERR_CLOSED') throw error
      if (this.#wanted.get(hash)) this.failed.add(hash)
    })
    this.#spare.push(read)
    if (!bytes || this.#stopped) return
    const received = await decode(this.#intake.receiver, bytes)
    this.#fetched++
    this.#held.set(hash, received)
    this.#heldBytes += bytes.length
    if (!('entry' in received) || received.entry.id !== this.#commits.source.id) return
    const { identity, next, refs } = received.entry
    if (!this.#identities.has(identity)) {
      this.#identities.add(identity)
      if ((await this.#commits.view.log.author(identity)) === undefined) this.#want(identity, true)
    }
    for (const parent of next) this.#want(parent, true)
    for (const ref of refs.slice(0, MAX_HINTS)) this.#want(ref, false)
  }

  /** Ingests what is held. */
  async #flush(): Promise<void> {
    if (this.#held.size === 0) return
    const received = [...this.#held.values()]
    const bytes = this.#heldBytes
    const hashes = [...this.#held.keys()]
    const result = await this.#intake.ingestDecoded(Promise.resolve(received), this.#options)
    for (const hash of hashes) this.#held.delete(hash)
    this.#heldBytes -= bytes
    this.applied += result.applied
    for (const refusal of result.refused) this.#refuse(refusal)
    // With staging full, going further down would fetch the whole log only to throw it away.
    const full = result.refused.findLast(({ code }) => code === 'ERR_LIMIT')
    if (full && (await this.#intake.lookup(full.hash)) === 'unknown')
      this.#fail(new HashloomError(full.code, full.reason))
  }

  #refuse(refusal: Refusal): void {
    if (this.refused.length < BATCH.entries) this.refused.push(refusal)
  }

  readonly #aborted = (): void => this.#fail(this.#options.signal!.reason)

  readonly #fail = (error: unknown): void => {
    this.#failure ??= { error }
    this.#wake()
  }
}
