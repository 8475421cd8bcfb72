import { decodeEntry, hashBlock } from '@hashloom/entry'
import {
  type Entry,
  HashloomError,
  type Identity,
  type IngestOptions,
  type IngestResult,
  type Refusal,
} from '@hashloom/interface'
import { turns } from '@hashloom/interface/internal'
import type { Engine } from '../engine.ts'
import { isOperation } from '../log/entries.ts'
import { NOTHING, ROW } from '../storage/layout.ts'
import { Recent } from '../storage/recent.ts'
import { keysOf } from '../storage/rows.ts'
import { Admission, type AdmissionContext, type Arrival, BATCH } from './admission.ts'
import { isStaged, release } from './staging.ts'

/** A block from outside, hashed and decoded. */
export type Received = { readonly entry: Entry } | { readonly identity: Identity } | { readonly refusal: Refusal }

/** The first byte of an identity block: a map of four. */
const IDENTITY = 0xa4

/** The way in for entries of other replicas. */
export class Intake {
  readonly #engine: Engine
  readonly #refusals = new Recent<Refusal>(4096)
  /** Calls are decoded in order, so that each sees the identities of those before it, and are applied in order. */
  readonly #decodeInTurn = turns()
  #applying: Promise<unknown> = Promise.resolve()

  constructor(engine: Engine) {
    this.#engine = engine
  }

  async lookup(hash: string): Promise<'applied' | 'staged' | 'unknown' | Refusal> {
    const { graph, rows } = this.#engine
    if (await graph.node(hash)) return 'applied'
    if (await isStaged(rows, hash)) return 'staged'
    // It may have been applied between the two reads.
    return (await graph.node(hash)) ? 'applied' : (this.#refusals.get(hash) ?? 'unknown')
  }

  ingest(blocks: readonly Uint8Array[], options: IngestOptions = {}): Promise<IngestResult> {
    const decoded = this.#decodeInTurn(async () => {
      const received: Received[] = []
      for (const bytes of blocks) received.push(await this.decode(bytes))
      return received
    })
    return this.receive(decoded, options)
  }

  async decode(bytes: Uint8Array): Promise<Received> {
    try {
      if (bytes[0] === IDENTITY) return { identity: await this.#engine.identities.add(bytes) }
      const entry = await decodeEntry(bytes, { cipher: this.#engine.source.cipher })
      if (entry.payload instanceof Uint8Array || isOperation(entry.payload)) return { entry }
      throw new HashloomError('ERR_CORRUPT', `entry ${entry.hash} has a payload that is not an op, a key and a value`)
    } catch (error) {
      if (!(error instanceof HashloomError)) throw error
      return { refusal: { hash: (await hashBlock(bytes)).hash, code: error.code, reason: error.message } }
    }
  }

  receive(received: Promise<readonly Received[]>, options: IngestOptions): Promise<IngestResult> {
    const checked = received.then((blocks) => this.#check(blocks, options))
    const done = Promise.all([checked, this.#applying]).then(([batch]) => this.#apply(batch, options))
    this.#applying = Promise.allSettled([done, this.#applying]).then(() => {})
    return done
  }

  /** Tries again the entries that were denied for now, and any that a crash left ready. */
  async retry(): Promise<void> {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const gt: string = after
      after = await this.#engine.transact(async ({ rows }) => {
        const denied = await keysOf(rows.scan(ROW.denied, { gt, limit: BATCH.entries }))
        for (const hash of denied) rows.set(ROW.ready + hash, NOTHING)
        return denied.length === BATCH.entries ? denied.at(-1) : undefined
      })
    }
    await this.drain()
  }

  async drain(): Promise<void> {
    await this.#apply({ arrivals: [], refusals: [], identities: new Set() }, {})
  }

  async #check(blocks: readonly Received[], { signal }: IngestOptions): Promise<Batch> {
    const { graph, verifier, address } = this.#engine
    const batch: Batch = { arrivals: [], refusals: [], identities: new Set() }
    const fresh = new Map<string, Entry>()
    const { time } = await this.#engine.state()
    for (const block of blocks) {
      if ('refusal' in block) batch.refusals.push(block.refusal)
      else if ('identity' in block) batch.identities.add(block.identity.hash)
      else if (block.entry.clock.time > time || !(await graph.node(block.entry.hash)))
        fresh.set(block.entry.hash, block.entry)
    }
    // A parent's time is below its child's, so in this order nothing waits for an entry of the same call.
    const entries = [...fresh.values()].sort((a, b) => a.clock.time - b.clock.time)
    const writers = entries.length > 0 ? await verifier.verify(entries, { id: address, signal }) : []
    for (const [index, writer] of writers.entries()) {
      const entry = entries[index]!
      if (!(writer instanceof HashloomError)) batch.arrivals.push({ entry, identity: writer })
      else if (writer.code === 'ERR_NOT_FOUND') batch.arrivals.push({ entry, identity: undefined })
      else batch.refusals.push({ hash: entry.hash, code: writer.code, reason: writer.message })
    }
    return batch
  }

  async #apply({ arrivals, refusals, identities }: Batch, { from, signal }: IngestOptions): Promise<IngestResult> {
    const engine = this.#engine
    const context: AdmissionContext = {
      from: from ?? '',
      identities,
      refused: (hash) => this.#refusals.get(hash),
      verify: async (entry) => (await engine.verifier.verify([entry], { id: engine.address }))[0]!,
    }
    const refused = new Map<string, Refusal>()
    let applied = 0
    for (let start = 0, more = true, first = true; more || start < arrivals.length; first = false) {
      // Once entries are in, what they have released is applied too: nothing else would come back for it.
      if (start < arrivals.length || first) signal?.throwIfAborted()
      const part = arrivals.slice(start, start + BATCH.entries)
      start += part.length
      const done = await engine.transact(async (tx) => {
        const admission = new Admission(engine, tx, context)
        if (first) for (const refusal of refusals) await admission.refuse(refusal)
        if (first && tx.state.staged > 0) for (const hash of identities) await release(tx, hash)
        for (const arrival of part) await admission.take(arrival)
        return { admission, more: await admission.drain(), applied: tx.graph.added.size }
      }, from)
      for (const [hash, refusal] of done.admission.refused) this.#refusals.set(hash, refusal)
      for (const refusal of [...done.admission.postponed, ...done.admission.refused.values()]) {
        if (refused.size < MAX_REFUSALS + arrivals.length + refusals.length) refused.set(refusal.hash, refusal)
      }
      applied += done.applied
      more = done.more
      await engine.pace()
    }
    for (const hash of refused.keys()) if (await engine.graph.node(hash)) refused.delete(hash)
    return { applied, refused: [...refused.values()], ...(await this.#waiting(arrivals)) }
  }

  async #waiting(arrivals: readonly Arrival[]): Promise<Pick<IngestResult, 'staged' | 'missing' | 'hints'>> {
    const { rows } = this.#engine
    const [staged, missing, hints] = [new Set<string>(), new Set<string>(), new Set<string>()]
    const waiting: Entry[] = []
    if ((await this.#engine.state()).staged > 0) {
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

interface Batch {
  readonly arrivals: Arrival[]
  readonly refusals: Refusal[]
  readonly identities: Set<string>
}

/** Of an entry's refs, which cost a writer nothing to invent. */
export const MAX_HINTS = 64
/** Listed beyond the blocks of the call: one refusal can bring down a long staged branch. */
const MAX_REFUSALS = 1000
