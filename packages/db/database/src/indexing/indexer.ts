import { HashloomError, type Operation, type StoreWriter, type Version } from '@hashloom/interface'
import type { LogCommit, LogState, LogView, StoredEntry } from '@hashloom/log/stored'
import type { CID } from 'multiformats/cid'
import type { Interpreter, Reading } from './interpreter.ts'
import { type Count, prunerOf, type Survivors } from './pruner.ts'
import { StateReader } from './reader.ts'
import { Versions, versionOf } from './versions.ts'

/** Operations of entries up to this size are copied into the index. An entry is about 1,300 bytes without its payload. */
const INLINE_ENTRY_BYTES = 2048

/** An entry that started or stopped counting, and the positions of the keys whose newest version that changed. */
export type Outcome = [hash: string, counts: boolean, changed: number[]]

/** A commit, or what stands in for one when earlier heads are indexed in memory. */
type Target = LogView & Pick<LogCommit, 'state' | 'report' | 'keep' | 'keepLinks'>

/** Brings the index up to the log, inside one commit. */
export class Indexer {
  readonly #commit: Target
  readonly #interpreter: Interpreter
  readonly #versions: Versions
  readonly #survivors: Survivors | undefined
  #writer: StoreWriter | undefined
  /** What the store type has put off. Undefined except while earlier entries are judged again. */
  #later: Map<string, () => Promise<void>> | undefined

  /** `gapless` says that the index is known to have no table of deleted keys. */
  constructor(commit: Target, interpreter: Interpreter, gapless = false) {
    this.#commit = commit
    this.#interpreter = interpreter
    this.#versions = new Versions(commit.index, interpreter.key, gapless ? commit.state.indexed : undefined)
    this.#survivors = prunerOf(interpreter.controller)?.survivors(commit, interpreter)
  }

  serves(commit: Target, interpreter: Interpreter): boolean {
    return commit === this.#commit && interpreter === this.#interpreter
  }

  /** Whether `state` is that of its commit, after which the index still has no table of deleted keys. */
  leftNoGaps(state: LogState): boolean {
    return state === this.#commit.state && this.#versions.gaplessAt(state.indexed)
  }

  get writer(): StoreWriter {
    const commit = this.#commit
    this.#writer ??= Object.assign(
      new StateReader({ view: commit, interpreter: this.#interpreter, state: () => commit.state }),
      {
        keep: (name: string, recursive: readonly CID[]) => commit.keep(name, recursive),
        later: async (name: string, work: () => Promise<void>) => void (this.#later?.set(name, work) ?? (await work())),
      },
    )
    return this.#writer
  }

  /** Takes in some of the operations that a cut starts from. False if this process has no key for them. */
  takeBase(commit: LogCommit): Promise<boolean> {
    return this.#survivors!.takeBase(commit, this.count, () => this.#versions.begin(0, 0))
  }

  /** Starts to read the rows that these will change, if each has one key. */
  expect(operations: readonly Operation[]): void {
    for (const operation of operations) {
      const keys = this.#interpreter.keysOf(operation, true)
      if (keys?.length === 1) this.#versions.expect(keys[0]!)
    }
  }

  /** Takes in the entry after the last that is indexed, number `seq`. `known` is its operation, if the log could read that. */
  async index(entry: StoredEntry, seq: number, known?: Operation): Promise<void> {
    const { state, index } = this.#commit
    const interpreter = this.#interpreter
    const beginning = this.#versions.begin(seq, state.indexed)
    state.indexed = seq
    if (beginning) await beginning
    const operation = known ?? entry.operation ?? (await entry.open(interpreter.cipher))
    const reading = interpreter.read(entry, operation)
    const outcomes: Outcome[] = []
    this.#tally(entry, operation)
    // The log keeps what an operation links to only if it could read it.
    if (operation && !known && !entry.operation) this.#commit.keepLinks(seq, operation)
    if (reading === undefined) this.#mark(seq, false)
    else if (state.ties || this.#survivors || interpreter.controller.counts)
      await this.#judge(reading, seq, outcomes, true)
    // With no twin and no revocation to reckon with, it simply counts.
    else outcomes.push([entry.hash, true, await this.#count(reading, true, true)])
    if (interpreter.isControl(entry)) await this.#puttingOff(() => this.#judgeAffected(entry, outcomes))
    else if (outcomes.length === 0) await interpreter.controller.leftOut?.(entry, this.#commit)

    // Most entries count and win all their keys, and nothing is noted about those.
    const [only] = outcomes
    const usual = outcomes.length === 1 && only![0] === entry.hash && only![2].length === reading?.keys.length
    if (!usual) index.setNote(seq, outcomes)
  }

  /** Counts what could be read and decrypted, by which a later open tells a wrong key from a missing one. */
  #tally(entry: StoredEntry, operation: Operation | undefined): void {
    const commit = this.#commit
    if (operation === undefined) {
      if (this.#interpreter.cipher === undefined || this.#interpreter.controller.secrecy) return
      commit.report(new HashloomError('ERR_DECRYPT', `the entry ${entry.hash} was not encrypted with this key`))
      return
    }
    if (!this.#interpreter.isControl(entry)) commit.state.readable++
    if (entry.operation === undefined) commit.state.decrypted++
  }

  async #puttingOff(judge: () => Promise<void>): Promise<void> {
    const later = new Map<string, () => Promise<void>>()
    this.#later = later
    await judge().finally(() => (this.#later = undefined))
    for (const work of later.values()) await work()
  }

  /** Judges again the earlier entries that a revocation, say, may have changed. */
  async #judgeAffected(control: StoredEntry, outcomes: Outcome[]): Promise<void> {
    const commit = this.#commit
    const { controller } = this.#interpreter
    for await (const hash of controller.affected?.(control, commit) ?? []) {
      const seq = await commit.log.seqOf(hash)
      if (seq === undefined || seq > commit.state.indexed) continue
      const entry = await commit.log.load(hash)
      const reading = await this.#interpreter.open(entry)
      if (reading !== undefined) await this.#judge(reading, seq, outcomes, false)
      if (!controller.secrecy || (reading && !(await commit.index.isLeftOut(seq)))) continue
      await controller.leftOut?.(entry, commit)
      // It may count as of other heads, and if its key has only just come, the index has not met its keys before.
      for (const key of reading?.keys ?? []) {
        if (!(await this.#survivors?.find(hash, key))) await this.#versions.exclude(key, entry.order)
      }
    }
  }

  /** Makes the index agree with whether the entry counts now. Of twins, the first that is allowed does. `fresh` is for a new entry. */
  async #judge(reading: Reading, seq: number, outcomes: Outcome[], fresh: boolean): Promise<void> {
    const commit = this.#commit
    const twins = commit.state.ties ? await commit.log.twins(reading.entry) : []
    if (twins.length === 0) {
      const allowed = await this.#interpreter.allows(commit, reading)
      await this.#set(reading, seq, allowed, outcomes, fresh)
      return allowed ? undefined : this.#survivors?.judgeParts(reading, this.count)
    }
    let winner: (() => Promise<void>) | undefined
    for (const hash of twins) {
      const twinSeq = (await commit.log.seqOf(hash))!
      if (twinSeq > commit.state.indexed) continue
      const twin = { ...reading, entry: await commit.log.load(hash) }
      const set = (counts: boolean): Promise<void> =>
        this.#set(twin, twinSeq, counts, outcomes, fresh && twinSeq === seq)
      if (winner === undefined && (await this.#interpreter.allows(commit, twin))) winner = () => set(true)
      else await set(false)
    }
    await winner?.()
  }

  async #set(reading: Reading, seq: number, counts: boolean, outcomes: Outcome[], fresh: boolean): Promise<void> {
    if (!fresh && counts !== (await this.#commit.index.isLeftOut(seq))) return
    if (!fresh || !counts) this.#mark(seq, counts)
    const changed = await this.#count(reading, counts, fresh)
    if (counts || !fresh) outcomes.push([reading.entry.hash, counts, changed])
  }

  #mark(seq: number, counts: boolean): void {
    this.#commit.index.setLeftOut(seq, !counts)
    this.#commit.state.uncounted += counts ? -1 : 1
  }

  #count({ entry, operation, keys }: Reading, counts: boolean, fresh: boolean): Promise<number[]> {
    return this.#update(
      versionOf(entry.order, operation),
      keys,
      counts,
      fresh,
      entry.bytes.length <= INLINE_ENTRY_BYTES,
    )
  }

  /** For an operation that is not read from an entry. One with a single key is copied into that key's row. */
  readonly count: Count = (version, keys, counts, fresh) =>
    this.#update(version, keys, counts, fresh, keys.length === 1)

  /** Updates each key's versions, and the store type's tables. Resolves to the positions of the keys that changed. */
  async #update(
    version: Version,
    keys: readonly string[],
    counts: boolean,
    fresh: boolean,
    inline: boolean,
  ): Promise<number[]> {
    const changed: number[] = []
    const versions = this.#versions
    const { added } = versions
    for (const [position, key] of keys.entries()) {
      if (await (counts ? versions.add(key, version, inline, fresh) : versions.exclude(key, version.order))) {
        changed.push(position)
      }
    }
    const { type } = this.#interpreter
    const first = versions.added === added + keys.length
    if (type.index && (counts || !fresh)) await type.index({ ...version, counts, keys, first }, this.writer)
    return changed
  }
}
