import { valueLinks } from '@hashloom/cbor'
import type { Block, Change, Condition, Entry, Identity, Operation, RepositoryCommit } from '@hashloom/interface'
import { addedTo, type Kept, keep, unkeep } from '@hashloom/repository'
import { makePublic } from '@hashloom/scopes'
import { fromString } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { sortable } from '../../sortable.ts'
import { Frontier } from '../history/frontier.ts'
import type { Source } from '../history/source.ts'
import { View } from '../history/view.ts'
import { KEPT, NOTHING, ROW } from '../storage/layout.ts'
import { Overlay, type Rows } from '../storage/rows.ts'
import { EMPTY_INDEX, rebuilding, type State, unpackState } from '../storage/state.ts'
import type { LogCommit } from '../views.ts'

/** The work of one commit is bounded, so that local writes never wait long and memory stays flat. */
export const BATCH: { readonly entries: number; readonly bytes: number } = { entries: 1000, bytes: 16 * 1024 * 1024 }

/** Starts the id of an index key that only the key for payloads may open, though that for whole entries could. */
const PAYLOAD_MARK = 'p'

/** All that one commit will change. Until then nothing outside this object has changed, but for the frontier. */
export class Transaction extends View<Overlay> implements LogCommit {
  readonly state: State
  /** Raised as `error` events once the commit has landed. */
  readonly reports: Error[] = []
  /** Staged entries whose wait this commit has ended. */
  readonly ready: string[] = []
  /** Entries that this commit has staged for want of an ancestor, and whose signatures hold. */
  readonly waiting: Entry[] = []
  /** The frontier, if it is in memory. It is changed in place, so it is void if the commit fails. */
  loaded: Frontier | undefined
  /** In a replay the entries are stored and kept already. */
  replaying = false
  /** The state that it starts from. */
  readonly before: Readonly<State>
  readonly #blocks: Block[] = []
  readonly #conditions: Condition[] = []
  readonly #others: Change[] = []
  /** Identity hash → id, for the writers of the entries that it adds. */
  readonly #writers = new Map<string, string>()

  constructor(source: Source, committed: Rows, state: Readonly<State>, frontier?: Frontier) {
    super(source, new Overlay(committed))
    this.state = { ...state }
    this.loaded = frontier
    this.before = state
  }

  get changed(): boolean {
    if (this.rows.size > 0 || this.#others.length > 0) return true
    return (Object.keys(this.state) as (keyof State)[]).some((name) => this.state[name] !== this.before[name])
  }

  async isStale(): Promise<boolean> {
    const bytes = await this.rows.get(ROW.state)
    return ((bytes && unpackState(bytes, false))?.revision ?? 0) !== this.before.revision
  }

  async frontier(): Promise<Frontier> {
    this.loaded ??= await Frontier.load(this.rows)
    return this.loaded
  }

  /** Stores blocks, and keeps them under `name`. */
  store(name: string, blocks: readonly Block[]): void {
    this.#blocks.push(...blocks)
    // A writer's identity is one block, for its private databases and its public ones.
    if (!this.source.private) for (const { cid } of blocks) this.change(makePublic(cid))
    this.#keep(name, { direct: blocks.map(({ cid }) => cid) })
  }

  keep(name: string, recursive: readonly CID[]): void {
    this.#keep(KEPT.derived + name, { recursive })
    // What this replaces stays on disk until a collection, and an erasure has to find it there.
    for (const cid of this.source.openCut ? recursive : []) this.rows.set(ROW.derived + cid, NOTHING)
  }

  keepLinks(seq: number, operation: Operation): void {
    const recursive = valueLinks(operation)
    if (recursive.length > 0) this.#keep(KEPT.links + sortable(seq), { recursive })
    // A database with members may have attachments, whether or not it is private.
    const attached = this.source.private || this.source.openCut ? recursive : []
    for (const cid of attached) this.change(unkeep(addedTo(this.source.owner), String(cid)))
  }

  change(change: Change): void {
    this.#others.push(change)
  }

  report(error: Error): void {
    this.reports.push(error)
  }

  resetIndex(indexKey: string): void {
    Object.assign(this.state, EMPTY_INDEX, { indexKey, phase: 'clear-index', baseCursor: this.state.cut ? '' : null })
  }

  get hasPayloadKey(): boolean {
    return this.state.decrypted > 0 || this.state.indexKey.startsWith(PAYLOAD_MARK)
  }

  async markPayloadKey(): Promise<void> {
    const { rows, state } = this
    if (state.indexKey.startsWith(PAYLOAD_MARK)) return
    rows.set(ROW.secret + PAYLOAD_MARK + state.indexKey, await rows.get(ROW.secret + state.indexKey))
    rows.set(ROW.secret + state.indexKey, undefined)
    state.indexKey = PAYLOAD_MARK + state.indexKey
  }

  rebuild(): void {
    Object.assign(this.state, rebuilding(this.state))
  }

  /** Makes the rows compact, if they are to be. Only for a log that has none yet, or whose rebuild begins. */
  async chooseFormat(): Promise<void> {
    const { codec, hashloomOnly, repository, owner, id } = this.source
    if (!codec || !hashloomOnly || owner !== id) return
    const { condition, change } = await codec.allot(repository.datastore, this.source)
    this.state.space = change.key
    this.rows.set(ROW.space, fromString(change.key))
    this.#conditions.push(condition)
    this.change(change)
  }

  /** Whether this identity is known to be stored, without reading a row. */
  knowsWriter(hash: string): boolean {
    return this.#writers.has(hash) || this.source.authors.get(hash) !== undefined
  }

  noteWriter({ hash, id }: Identity): void {
    this.#writers.set(hash, id)
  }

  /** What to give the repository, but for the log's rows and the condition on its state. */
  toCommit(): RepositoryCommit & { changes: Change[] } {
    const entries = this.replaying ? [] : Array.from(this.log.added.values(), ({ entry }) => entry.source)
    // Records of bounded size, so that a replay and a collection can read one at a time.
    for (let start = 0; start < entries.length; start += BATCH.entries) {
      const direct = entries.slice(start, start + BATCH.entries).map(({ cid }) => cid)
      this.#keep(KEPT.entries + sortable(this.before.length + start + 1), { direct })
    }
    return { blocks: this.#blocks.concat(entries), conditions: this.#conditions, changes: this.#others }
  }

  /** The commit has landed, so what it added can be cached for all readers. */
  landed(): void {
    for (const [hash, { node }] of this.log.added) this.source.nodes.set(hash, node)
    for (const [hash, id] of this.#writers) this.source.authors.set(hash, id)
  }

  #keep(name: string, kept: Kept): void {
    this.change(keep(this.source.owner, name, kept))
  }
}
