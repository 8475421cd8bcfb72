import { HashloomError, type Operation, type StoreWriter } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { LogEntry } from '../log/entries.ts'
import { keepLinks } from '../log/extend.ts'
import { KEPT, NOTHING, orderOf, ROW, sortable } from '../storage/layout.ts'
import { pack } from '../storage/records.ts'
import type { Transaction } from '../transaction.ts'
import type { Lens, Reading } from './lens.ts'
import { StateReader } from './reader.ts'
import { Versions, versionOf } from './versions.ts'

/** Operations of entries up to this size are copied into the index. An entry is about 1,300 bytes without its payload. */
const INLINE_ENTRY_BYTES = 2048

/** An entry that started or stopped counting, and the positions of the keys whose newest version that changed. */
export type Outcome = [hash: string, counts: boolean, changed: number[]]

type Target = Pick<Transaction, 'rows' | 'graph' | 'state' | 'reports' | 'keep'>

/** Brings the index up to the log, inside one commit. */
export class Indexer {
  readonly #tx: Target
  readonly #lens: Lens
  readonly #versions: Versions
  #writer: StoreWriter | undefined

  constructor(tx: Target, lens: Lens) {
    this.#tx = tx
    this.#lens = lens
    this.#versions = new Versions(tx.rows, lens.seal)
  }

  get writer(): StoreWriter {
    const tx = this.#tx
    this.#writer ??= Object.assign(new StateReader({ view: tx, lens: this.#lens, state: () => tx.state }), {
      keep: (name: string, recursive: readonly CID[]) => tx.keep(KEPT.derived + name, { recursive }),
    })
    return this.#writer
  }

  /** Takes in the entry after the last that is indexed. A writer gives `known` to save decrypting it. */
  async index(entry: LogEntry, known?: Operation): Promise<void> {
    const { state, rows } = this.#tx
    const lens = this.#lens
    const seq = ++state.indexed
    await this.#versions.begin(seq)
    const operation = known ?? entry.operation ?? (await lens.open(entry))
    const reading = lens.read(entry, operation)
    const outcomes: Outcome[] = []
    this.#note(entry, operation, seq)
    if (reading === undefined) this.#mark(seq, false)
    else await this.#judge(reading, seq, outcomes, true)
    if (lens.isControl(entry)) await this.#judgeAffected(entry, outcomes)

    const [only] = outcomes
    const usual = outcomes.length === 1 && only![0] === entry.hash && only![2].length === reading?.keys.length
    if (!usual) rows.set(ROW.outcome + sortable(seq), pack(outcomes))
  }

  /** Takes in an entry that is known to count, for a view of earlier heads. */
  async include(reading: Reading): Promise<void> {
    await this.#count(reading, true, true)
  }

  #note(entry: LogEntry, operation: Operation | undefined, seq: number): void {
    const tx = this.#tx
    if (operation === undefined) {
      if (this.#lens.cipher === undefined) return
      tx.reports.push(new HashloomError('ERR_DECRYPT', `the entry ${entry.hash} was not encrypted with this key`))
      return
    }
    if (!this.#lens.isControl(entry)) tx.state.readable++
    if (entry.operation !== undefined) return
    tx.state.decrypted++
    keepLinks(tx, seq, operation)
  }

  async #judgeAffected(control: LogEntry, outcomes: Outcome[]): Promise<void> {
    const tx = this.#tx
    const { guard } = this.#lens
    for await (const hash of guard.controller.affected?.(control, guard.state(tx)) ?? []) {
      const node = await tx.graph.node(hash)
      if (node === undefined || node.seq > tx.state.indexed) continue
      const entry = await tx.graph.load(hash)
      const reading = this.#lens.read(entry, await this.#lens.open(entry))
      if (reading !== undefined) await this.#judge(reading, node.seq, outcomes, false)
    }
  }

  /** Makes the index agree with whether the entry counts now. Of twins, the least hash that is allowed does. */
  async #judge(reading: Reading, seq: number, outcomes: Outcome[], fresh: boolean): Promise<void> {
    const tx = this.#tx
    const twins = tx.state.ties ? await this.#lens.twins(tx, reading.entry) : []
    if (twins.length === 0) return this.#set(reading, seq, await this.#lens.allows(tx, reading), outcomes, fresh)
    let winner: (() => Promise<void>) | undefined
    for (const node of await tx.graph.nodes(twins)) {
      if (node.seq > tx.state.indexed) continue
      const twin = { ...reading, entry: await tx.graph.load(node.hash) }
      const set = (counts: boolean): Promise<void> =>
        this.#set(twin, node.seq, counts, outcomes, fresh && node.seq === seq)
      if (winner === undefined && (await this.#lens.allows(tx, twin))) winner = () => set(true)
      else await set(false)
    }
    await winner?.()
  }

  async #set(reading: Reading, seq: number, counts: boolean, outcomes: Outcome[], fresh: boolean): Promise<void> {
    if (!fresh && counts === ((await this.#tx.rows.get(ROW.uncounted + sortable(seq))) === undefined)) return
    if (!fresh || !counts) this.#mark(seq, counts)
    const changed = await this.#count(reading, counts, fresh)
    if (counts || !fresh) outcomes.push([reading.entry.hash, counts, changed])
  }

  #mark(seq: number, counts: boolean): void {
    this.#tx.rows.set(ROW.uncounted + sortable(seq), counts ? undefined : NOTHING)
    this.#tx.state.uncounted += counts ? -1 : 1
  }

  async #count({ entry, operation, keys }: Reading, counts: boolean, fresh: boolean): Promise<number[]> {
    const version = versionOf(orderOf(entry), operation)
    const inline = entry.bytes.length <= INLINE_ENTRY_BYTES
    const changed: number[] = []
    for (const [position, key] of keys.entries()) {
      const versions = this.#versions
      if (await (counts ? versions.add(key, version, inline, fresh) : versions.exclude(key, version.order))) {
        changed.push(position)
      }
    }
    const { type } = this.#lens
    if (type.index && (counts || !fresh)) await type.index({ ...version, counts, keys }, this.writer)
    return changed
  }
}
