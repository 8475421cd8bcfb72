import type { Block, Change, Identity, RepositoryCommit } from '@hashloom/interface'
import { type Kept, keep } from '@hashloom/repository'
import { Frontier } from './log/frontier.ts'
import { Graph, type LogSource } from './log/graph.ts'
import { KEPT, prefixOf, sortable } from './storage/layout.ts'
import { Overlay, type Rows } from './storage/rows.ts'
import type { State } from './storage/state.ts'

/** All that one commit will change. Until then nothing outside this object has changed, but for the frontier. */
export class Transaction {
  readonly rows: Overlay
  readonly graph: Graph
  readonly state: State
  /** Raised as `error` events once the commit is in. */
  readonly reports: Error[] = []
  /** Staged entries whose wait this commit has ended. */
  readonly ready: string[] = []
  /** The frontier, if it is in memory. It is changed in place, so it is void if the commit fails. */
  loaded: Frontier | undefined
  /** In a replay the entries are stored and kept already. */
  replaying = false
  readonly #before: Readonly<State>
  readonly #source: LogSource
  readonly #blocks: Block[] = []
  readonly #others: Change[] = []
  readonly #writers = new Map<string, string>()

  constructor(base: Rows, source: LogSource, state: Readonly<State>, frontier?: Frontier) {
    this.rows = new Overlay(base)
    this.graph = new Graph(this.rows, source)
    this.state = { ...state }
    this.loaded = frontier
    this.#before = state
    this.#source = source
  }

  get changed(): boolean {
    if (this.rows.size > 0 || this.#others.length > 0) return true
    return (Object.keys(this.state) as (keyof State)[]).some((name) => this.state[name] !== this.#before[name])
  }

  async frontier(): Promise<Frontier> {
    this.loaded ??= await Frontier.load(this.rows)
    return this.loaded
  }

  store(block: Block): void {
    this.#blocks.push(block)
  }

  keep(name: string, kept: Kept): void {
    this.change(keep(this.#source.address, name, kept))
  }

  /** A change to a key outside the database's rows. */
  change(change: Change): void {
    this.#others.push(change)
  }

  knowsWriter(hash: string): boolean {
    return this.#writers.has(hash) || this.#source.authors.get(hash) !== undefined
  }

  noteWriter({ hash, id }: Identity): void {
    this.#writers.set(hash, id)
  }

  /** Without the state row, and the condition on it. */
  toCommit(): RepositoryCommit & { changes: Change[] } {
    const entries = this.replaying ? [] : Array.from(this.graph.added.values(), ({ entry }) => entry.source)
    // Records of bounded size, so that a replay and a collection can read one at a time.
    for (let start = 0; start < entries.length; start += 1000) {
      const direct = entries.slice(start, start + 1000).map(({ cid }) => cid)
      this.keep(KEPT.entries + sortable(this.#before.length + start + 1), { direct })
    }
    return {
      blocks: this.#blocks.concat(entries),
      changes: this.rows.changes(prefixOf(this.#source.address)).concat(this.#others),
    }
  }

  /** What the commit added can now be cached for all readers. */
  committed(): void {
    for (const [hash, { node }] of this.graph.added) this.#source.nodes.set(hash, node)
    for (const [hash, id] of this.#writers) this.#source.authors.set(hash, id)
  }
}
