import { createEntry, decodeValue } from '@hashloom/entry'
import { valueLinks } from '@hashloom/entry/internal'
import { HashloomError, type Lease, LIMITS, type Operation, type SigningIdentity } from '@hashloom/interface'
import type { Engine } from './engine.ts'
import type { Lens } from './indexing/lens.ts'
import { BATCH, denialOf } from './intake/admission.ts'
import { isOperation, LogEntry } from './log/entries.ts'
import type { Transaction } from './transaction.ts'

/** One call that writes: all of its entries land, or none. */
export interface Write {
  readonly identity: () => Promise<SigningIdentity>
  /** Absent for entries of the access controller's own. */
  readonly lens?: Lens | undefined
  readonly refs?: number | undefined
  readonly signal?: AbortSignal | undefined
  /** The encoded operations. It may be called more than once. */
  payloads(tx: Transaction): readonly Uint8Array[] | Promise<readonly Uint8Array[]>
  validate?: ((operation: Operation) => Promise<void>) | undefined
}

interface Queued {
  readonly write: Write
  resolve(hashes: string[]): void
  reject(error: unknown): void
}

/** Local writes. Those that queue up while a commit is under way share the next one. */
export class Writes {
  readonly #engine: Engine
  #group: Queued[] | undefined
  #last: Promise<void> = Promise.resolve()
  /** On what the values of the current group link to. */
  #lease: Lease | undefined

  constructor(engine: Engine) {
    this.#engine = engine
  }

  submit(write: Write): Promise<string[]> {
    return new Promise((resolve, reject) => {
      const queued = { write, resolve, reject }
      if (this.#group !== undefined) return void this.#group.push(queued)
      const group = [queued]
      this.#group = group
      this.#last = this.#engine.enqueue(() => this.#commit(group))
    })
  }

  /** Resolves when all writes so far have landed or failed. */
  get idle(): Promise<void> {
    return this.#last
  }

  /** Later writes come after whatever is queued next. */
  endGroup(): void {
    this.#group = undefined
  }

  async #commit(group: Queued[]): Promise<void> {
    if (this.#group === group) this.#group = undefined
    // A write that fails voids its commit. Those before it are then made again without it, which at most doubles the work.
    for (let start = 0, end = group.length; start < group.length; ) {
      let current = -1
      try {
        const results = await this.#engine.commit(async (tx) => {
          const hashes: string[][] = []
          for (current = start; current < end && tx.graph.added.size < BATCH.entries; current++) {
            hashes.push(await this.#append(tx, group[current]!.write))
          }
          current = -1
          return hashes
        }, 'write')
        for (const hashes of results) group[start++]!.resolve(hashes)
        end = group.length
      } catch (error) {
        if (current > start) end = current
        else {
          for (const last = current === start ? start + 1 : end; start < last; start++) group[start]!.reject(error)
          end = group.length
        }
      }
    }
    if (this.#lease !== undefined)
      await this.#lease.release().catch((error) => this.#engine.notices.emit('error', error))
    this.#lease = undefined
  }

  async #append(tx: Transaction, write: Write): Promise<string[]> {
    const engine = this.#engine
    const { address: id, guard } = engine
    const { lens, signal } = write
    signal?.throwIfAborted()
    const payloads = await write.payloads(tx)
    if (payloads.length === 0) return []
    const identity = await write.identity()
    const frontier = await tx.frontier()
    const encryption = { data: lens?.cipher, replication: engine.source.cipher }
    const hashes: string[] = []
    for (const encodedPayload of payloads) {
      signal?.throwIfAborted()
      const { next, refs } = await frontier.links(tx.rows, write.refs)
      const input = { id, time: tx.state.time + 1, next, refs, encodedPayload }
      const entry = new LogEntry(await createEntry(identity, input, encryption), identity.id)
      const operation = entry.operation ?? decodeValue(encodedPayload, { maxDepth: LIMITS.valueDepth + 1 })
      if (!isOperation(operation)) throw new HashloomError('ERR_INVALID', 'an operation has an op, a key and a value')
      const reading = lens?.read(entry, operation)
      if (lens !== undefined && reading === undefined) {
        throw new HashloomError('ERR_INVALID', `a ${lens.type.type} database does not take this ${operation.op}`)
      }
      if (write.validate) await write.validate(operation)

      const state = guard.state(tx)
      const denial =
        denialOf(await guard.controller.canAppend(entry, state), identity.id, id) ??
        denialOf((await guard.controller.canWrite?.(entry, reading?.keys ?? [], state)) ?? true, identity.id, id)
      if (denial !== undefined) throw new HashloomError('ERR_DENIED', denial.reason)
      const links = lens?.type.leasesLinks ? [] : valueLinks(operation)
      if (links.length > 0) {
        this.#lease ??= await engine.repository.lease({ signal })
        await engine.holdLinks(this.#lease, links, { signal })
      }
      await engine.add(tx, entry, identity, await tx.graph.nodes(next), operation)
      hashes.push(entry.hash)
    }
    return hashes
  }
}
