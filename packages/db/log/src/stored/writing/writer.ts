import { encodePayload } from '@hashloom/entry'
import { type AbortOptions, HashloomError, type Lease } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { onAbort } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import type { AppendOptions, Operations, StoredLogOptions } from '../api.ts'
import type { CommitQueue } from '../commit/queue.ts'
import { BATCH } from '../commit/transaction.ts'
import { type Steps, type Write, writeEntries } from './write.ts'

const MAX_REFERENCES = 1024
const OWN_OPTIONS: readonly (keyof AppendOptions)[] = ['identity', 'prepare', 'validate', 'permit', 'cipher', 'signal']

interface Queued extends Write {
  resolve(hashes: string[]): void
  reject(error: unknown): void
  /** Its group's commit has begun, so an abort can no longer simply withdraw it. */
  begin(): void
}

export interface WriterOptions extends Pick<StoredLogOptions, 'identity' | 'holdLinks'> {
  /** Called when a write has ended the wait of staged entries. */
  released(): void
}

/** Local writes. Those that queue up while a commit is under way form a group, and share the next one. */
export class Writer {
  /** Resolves when all writes so far have landed or failed. */
  idle: Promise<void> = Promise.resolve()
  readonly #queue: CommitQueue
  readonly #options: WriterOptions
  /** The group that waits for its commit. */
  #group: Queued[] | undefined
  /** On what the values of the running group link to. */
  #lease: Lease | undefined

  constructor(queue: CommitQueue, options: WriterOptions) {
    this.#queue = queue
    this.#options = options
  }

  append(operations: Operations, options: AppendOptions = {}): Promise<string[]> {
    return new Promise((resolve, reject) => {
      this.#queue.checkOpen()
      const { identity: signer = this.#options.identity, referencesCount = 0, signal } = options
      if (signer === undefined) {
        throw new HashloomError('ERR_DENIED', `the log ${this.#queue.source.id} was given no identity to sign with`)
      }
      if (!Number.isInteger(referencesCount) || referencesCount < 0 || referencesCount > MAX_REFERENCES) {
        throw new HashloomError('ERR_INVALID', `referencesCount is a whole number up to ${MAX_REFERENCES}`)
      }
      checkProtection('append', options, OWN_OPTIONS)
      const hold: Write['hold'] = (links) => this.#hold(links, { signal })
      const payloads = payloadsOf(operations)
      signal?.throwIfAborted()
      // The commit before it may be waiting for another process.
      const begin = onAbort(signal, () => reject(signal!.reason))
      this.#join({ signer, options, payloads, hold, resolve, reject, begin })
    })
  }

  #join(write: Queued): void {
    // A write must not overtake other work that was queued after the group.
    if (this.#group !== undefined && this.#queue.lastJob === this.idle) return void this.#group.push(write)
    const group = [write]
    this.#group = group
    this.idle = this.#queue.enqueue(() => this.#commitGroup(group))
  }

  async #commitGroup(group: Queued[]): Promise<void> {
    if (this.#group === group) this.#group = undefined
    for (const write of group) write.begin()
    // A write that fails voids its commit. Those before it are then made again without it, which at most doubles the work.
    for (let start = 0, end = group.length; start < group.length; ) {
      const progress = { at: -1 }
      try {
        for (const hashes of await this.#commit(group, start, end, progress)) group[start++]!.resolve(hashes)
        end = group.length
      } catch (error) {
        if (progress.at > start) end = progress.at
        else {
          // Either the first write failed, or the commit itself did, which fails them all.
          for (const last = progress.at === start ? start + 1 : end; start < last; start++) group[start]!.reject(error)
          end = group.length
        }
      }
      if (start < group.length) await this.#queue.pace()
    }
    if (this.#lease) await this.#lease.release().catch((error) => this.#queue.notices.emit('error', error))
    this.#lease = undefined
  }

  /** Commits as many of the writes from `start` to `end` as fit. `progress.at` is the one being made, or else -1. */
  async #commit(group: readonly Write[], start: number, end: number, progress: { at: number }): Promise<string[][]> {
    const { results, ready } = await this.#queue.commit(
      async (tx) => {
        const results: string[][] = []
        for (progress.at = start; progress.at < end && tx.log.added.size < BATCH.entries; progress.at++) {
          const write = group[progress.at]!
          write.options.signal?.throwIfAborted()
          const preparing = write.options.prepare?.(tx)
          if (preparing && (await preparing)) break
          results.push(await writeEntries(this.#queue, tx, write))
        }
        progress.at = -1
        return { results, ready: tx.ready }
      },
      // One caller's signal must not end a commit that others share.
      { source: 'write', signal: end - start === 1 ? group[start]!.options.signal : undefined },
    )
    if (ready.length > 0) this.#options.released()
    return results
  }

  async #hold(links: readonly CID[], options: AbortOptions): Promise<void> {
    const { holdLinks } = this.#options
    this.#lease ??= await this.#queue.source.repository.lease(options)
    await (holdLinks ? holdLinks(this.#lease, links, options) : this.#lease.adopt(links, options))
  }
}

/** A list is encoded at once, so that later changes to the caller's objects do not reach the log. */
function payloadsOf(operations: Operations): Write['payloads'] {
  if (typeof operations === 'function') return async (tx) => (await operations(tx)).map(encodePayload)
  if (operations && 'steps' in Object(operations)) return () => operations as Steps
  if (!Array.isArray(operations)) throw new HashloomError('ERR_INVALID', 'append takes a list of operations')
  const payloads = operations.map(encodePayload)
  return () => payloads
}
