import type { Entry, IngestOptions, IngestResult, Refusal } from '@hashloom/interface'
import { Recent, turns } from '@hashloom/tasks'
import { isStaged, release } from '../commit/staging.ts'
import { BATCH } from '../commit/transaction.ts'
import { isOperation } from '../history/entries.ts'
import { NOTHING, ROW } from '../storage/layout.ts'
import { keysOf } from '../storage/rows.ts'
import { Admission, type Delivery } from './admission.ts'
import { type Arrival, type Decoded, decode, type Receiver, type Verified, verify } from './checks.ts'

/** How many of an entry's refs are followed. They cost a writer nothing to invent. */
export const MAX_HINTS = 64
/** How many refusals are listed beyond the blocks of the call: one can bring down a long staged branch. */
const MAX_REFUSALS = 1000

/**
 * The way in for entries of other replicas: decode, verify, and then, inside a commit, admit and apply. One call is
 * verified while the one before it is committed.
 */
export class Intake {
  readonly receiver: Receiver
  readonly #refusals = new Recent<Refusal>(4096)
  /** Calls are decoded in order, so that each sees the identities of those before it. */
  readonly #decodeInTurn = turns()
  readonly #admitInTurn = turns()

  constructor(receiver: Receiver) {
    this.receiver = receiver
  }

  /** What is known of a hash. */
  async lookup(hash: string): Promise<'applied' | 'staged' | 'unknown' | Refusal> {
    const { log, rows } = this.receiver.queue.view
    if (await log.knows(hash)) return 'applied'
    if (await isStaged(rows, hash)) return 'staged'
    // It may have been applied between the two reads.
    return (await log.node(hash)) ? 'applied' : (this.#refusals.get(hash) ?? 'unknown')
  }

  ingest(blocks: readonly Uint8Array[], options: IngestOptions = {}): Promise<IngestResult> {
    const decoded = this.#decodeInTurn(async () => {
      const all: Decoded[] = []
      for (const bytes of blocks) all.push(await decode(this.receiver, bytes))
      return all
    })
    return this.ingestDecoded(decoded, options)
  }

  ingestDecoded(decoded: Promise<readonly Decoded[]>, options: IngestOptions): Promise<IngestResult> {
    const verified = decoded.then((blocks) => verify(this.receiver, blocks, options))
    // Its failure is given to the caller below, once the calls before it have ended.
    verified.catch(() => {})
    return this.#admitInTurn(async () => this.#admit(await verified, options))
  }

  /** Tries again the entries that were denied for now, and any that a crash left ready. */
  async retry(): Promise<void> {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const gt: string = after
      after = await this.receiver.queue.transact(async ({ rows }) => {
        const denied = await keysOf(rows.scan(ROW.denied, { gt, limit: BATCH.entries }))
        for (const hash of denied) rows.set(ROW.ready + hash, NOTHING)
        return denied.length === BATCH.entries ? denied.at(-1) : undefined
      })
    }
    await this.drain()
  }

  /** Tries the staged entries whose wait has ended. */
  async drain(): Promise<void> {
    await this.#admit({ arrivals: [], refusals: [], identities: new Set() }, {})
  }

  /** Admits and applies what it can, in as many commits as that takes. */
  async #admit({ arrivals, refusals, identities }: Verified, { from, signal }: IngestOptions): Promise<IngestResult> {
    const { queue } = this.receiver
    const delivery: Delivery = { from: from ?? '', identities, refused: (hash) => this.#refusals.get(hash) }
    const refused = new Map<string, Refusal>()
    let applied = 0
    for (let start = 0, more = true, first = true; more || start < arrivals.length; first = false) {
      // Once entries are in, what they have released is applied too: nothing else would come back for it.
      if (start < arrivals.length || first) signal?.throwIfAborted()
      const part = arrivals.slice(start, start + BATCH.entries)
      start += part.length
      const done = await queue.transact(
        async (tx) => {
          const admission = new Admission(this.receiver, tx, delivery)
          if (first) for (const refusal of refusals) await admission.refuse(refusal)
          if (first && tx.state.staged > 0) for (const hash of identities) await release(tx, hash)
          if (part.length > 1) queue.hooks.expect?.(part.map(({ entry }) => entry.payload).filter(isOperation), tx)
          for (const arrival of part) await admission.take(arrival)
          return { admission, more: await admission.drain(), applied: tx.log.added.size }
        },
        { from },
      )
      for (const [hash, refusal] of done.admission.refused) this.#refusals.set(hash, refusal)
      for (const refusal of [...done.admission.postponed, ...done.admission.refused.values()]) {
        if (refused.size < MAX_REFUSALS + arrivals.length + refusals.length) refused.set(refusal.hash, refusal)
      }
      applied += done.applied
      more = done.more
      await queue.pace()
    }
    for (const hash of refused.keys()) if (await queue.view.log.knows(hash)) refused.delete(hash)
    return { applied, refused: [...refused.values()], ...(await this.#waiting(arrivals)) }
  }

  /** Which of `arrivals` are staged now, and what they lack. */
  async #waiting(arrivals: readonly Arrival[]): Promise<Pick<IngestResult, 'staged' | 'missing' | 'hints'>> {
    const { queue } = this.receiver
    const { rows } = queue.view
    const [staged, missing, hints] = [new Set<string>(), new Set<string>(), new Set<string>()]
    const waiting: Entry[] = []
    if ((await queue.state()).staged > 0) {
      for (const { entry } of arrivals) if (await isStaged(rows, entry.hash)) waiting.push(entry)
    }
    for (const { hash } of waiting) staged.add(hash)
    for (const hash of new Set(waiting.flatMap(({ identity, next }) => [identity, ...next]))) {
      if (!staged.has(hash) && (await rows.get(ROW.missing + hash))) missing.add(hash)
    }
    for (const hash of new Set(waiting.flatMap(({ refs }) => refs.slice(0, MAX_HINTS)))) {
      if (!staged.has(hash) && !missing.has(hash) && (await this.lookup(hash)) === 'unknown') hints.add(hash)
    }
    return { staged: [...staged], missing: [...missing], hints: [...hints] }
  }
}
