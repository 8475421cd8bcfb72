import { createPacer } from '@hashloom/dag/internal'
import type { EntryVerifier } from '@hashloom/entry'
import type { IdentityResolver } from '@hashloom/identity'
import {
  type AbortOptions,
  type AccessController,
  HashloomError,
  type Identity,
  type Lease,
  type Operation,
  type Repository,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { Committer, droppedError } from './committer.ts'
import { Indexer } from './indexing/indexer.ts'
import type { Guard, Lens, LogView } from './indexing/lens.ts'
import { Intake } from './intake/intake.ts'
import { readStaged, release, unstage } from './intake/staging.ts'
import type { LogEntry } from './log/entries.ts'
import { extendLog } from './log/extend.ts'
import type { Graph, LogSource } from './log/graph.ts'
import type { Node } from './log/reach.ts'
import { maintain } from './maintenance.ts'
import { Notices } from './notices.ts'
import { ROW } from './storage/layout.ts'
import type { Rows } from './storage/rows.ts'
import type { State } from './storage/state.ts'
import { NO_SEAL, type Seal } from './storage/tables.ts'
import type { Transaction } from './transaction.ts'
import { logKeyError } from './unlock.ts'
import { Writes } from './writes.ts'

export interface EngineOptions {
  readonly repository: Repository
  readonly identities: IdentityResolver
  readonly verifier: EntryVerifier
  readonly stagingQuota: number
  readonly holdLinks: (lease: Lease, links: readonly CID[], options: AbortOptions) => Promise<unknown>
}

const NOBODY: AccessController = { canAppend: () => false }
const AGAIN = Symbol('again')

/** One open database, shared by all its handles: the log, the queue of commits, and the index if it has the key. */
export class Engine implements LogView {
  readonly address: string
  readonly repository: Repository
  readonly identities: IdentityResolver
  readonly verifier: EntryVerifier
  readonly stagingQuota: number
  readonly holdLinks: EngineOptions['holdLinks']
  readonly committer: Committer
  readonly rows: Rows
  readonly graph: Graph
  readonly source: LogSource
  readonly notices: Notices
  readonly intake: Intake = new Intake(this)
  readonly writes: Writes = new Writes(this)
  readonly guard: Guard & { controller: AccessController } = {
    controller: NOBODY,
    state: ({ graph, rows }) => ({ log: graph, table: (name) => this.logSeal.table(rows, ROW.access, name) }),
  }
  /** Long work calls it at each step, so that timers and sockets get their turn. */
  readonly pace: () => Promise<void> | undefined = createPacer()
  logSeal: Seal = NO_SEAL
  /** That of the last handle that could read the index. */
  lens: Lens | undefined
  /** Called when it closes. Not listeners of `closing`, of which Node wants no more than ten. */
  readonly interrupts: Set<(reason: unknown) => void> = new Set()
  readonly #closing = new AbortController()
  #stopWatching: (() => void) | undefined

  constructor(address: string, { repository, identities, verifier, stagingQuota, holdLinks }: EngineOptions) {
    this.address = address
    this.repository = repository
    this.identities = identities
    this.verifier = verifier
    this.stagingQuota = stagingQuota
    this.holdLinks = holdLinks
    this.committer = new Committer(repository, address)
    this.rows = this.committer.rows
    this.graph = this.committer.graph
    this.source = this.committer.source
    this.notices = new Notices(this.committer)
  }

  get closing(): AbortSignal {
    return this.#closing.signal
  }

  async start(): Promise<void> {
    const { length, staged } = await this.settled()
    this.notices.start(length)
    this.#stopWatching = this.repository.datastore.watch?.(() => this.background(this.refresh()))
    if (staged > 0) this.background(this.intake.retry())
  }

  /** Commits that are queued still land. */
  async close(): Promise<void> {
    this.#closing.abort(new HashloomError('ERR_CLOSED', `${this.address} is closed`))
    for (const interrupt of this.interrupts) interrupt(this.closing.reason)
    this.#stopWatching?.()
    this.#stopWatching = undefined
    this.notices.subscribers.clear()
    await this.committer.enqueue(() => this.notices.idle)
  }

  /** For work that nobody awaits: its failure is an `error` event. */
  background(work: Promise<unknown>): void {
    work.catch((error) => this.closing.aborted || this.notices.emit('error', error))
  }

  lensFor({ indexKey }: Readonly<State>): Lens | undefined {
    return this.lens?.seal.id === indexKey ? this.lens : undefined
  }

  async state(): Promise<Readonly<State>> {
    const state = await this.committer.state()
    if (state === undefined || state.phase === 'drop') throw droppedError(this.address)
    return state
  }

  /** The state, once no rebuild is under way and the index has caught up. */
  async settled(): Promise<Readonly<State>> {
    const state = await this.committer.state()
    const current = state?.phase === '' && (state.indexed === state.length || this.lensFor(state) === undefined)
    return current ? state : this.transact(async (tx) => tx.state)
  }

  enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
    return this.committer.enqueue(job)
  }

  /** Runs `work` in a commit of its own, after all that is queued. */
  transact<Result>(work: (tx: Transaction) => Promise<Result>, from?: string): Promise<Result> {
    if (this.closing.aborted) return Promise.reject(this.closing.reason)
    this.writes.endGroup()
    return this.enqueue(() => this.commit(work, 'merge', from))
  }

  /** As `transact`, from a job that has its turn. Unfinished maintenance comes first. */
  async commit<Result>(
    work: (tx: Transaction) => Promise<Result>,
    source: 'write' | 'merge',
    from?: string,
  ): Promise<Result> {
    for (;;) {
      const { result, tx } = await this.committer.commit(async (tx) => {
        const { state } = tx
        if (state.revision === 0 || state.phase === 'drop') throw droppedError(this.address)
        if (state.logKey !== this.logSeal.id) throw logKeyError(this.address, state, this.source.cipher)
        const behind = state.phase !== '' || state.indexed < state.length
        return behind && (await maintain(this, tx)) ? AGAIN : work(tx)
      })
      this.notices.committed(tx, source, from)
      if (source === 'write' && tx.ready.length > 0) this.background(this.intake.drain())
      if (result !== AGAIN) return result as Result
      // Maintenance can be left to the next open, but not by a write that was promised to land.
      if (source === 'merge') this.closing.throwIfAborted()
      await this.pace()
    }
  }

  /** Adds an admitted entry to the log and to the index. A writer gives `known` to save decrypting it. */
  async add(tx: Transaction, entry: LogEntry, identity: Identity, parents: Node[], known?: Operation): Promise<void> {
    const { controller } = this.guard
    const pause = this.pace()
    if (pause) await pause
    await extendLog(tx, entry, identity, parents)
    if (controller.record) {
      await controller.record(entry, { log: tx.graph, table: (name) => this.logSeal.table(tx.rows, ROW.access, name) })
    }
    const lens = this.lensFor(tx.state)
    if (lens !== undefined && tx.state.indexed === tx.state.length - 1) await new Indexer(tx, lens).index(entry, known)
    if (tx.state.staged === 0) return
    // Another device with the same key may have made, and sent, the very entry that was just written here.
    const staged = known && (await readStaged(tx.rows, entry.hash))
    if (staged) await unstage(tx, entry.hash, staged)
    await release(tx, entry.hash)
  }

  /** Takes note of what other processes have committed. */
  async refresh(): Promise<void> {
    if (this.closing.aborted) return
    const state = await this.committer.state()
    if (state === undefined || state.phase === 'drop') return this.notices.dropped()
    if (state.phase !== '' || state.length === this.notices.announced) return
    // In the queue, so that this process's own commits are not taken for another's.
    await this.transact(async () => {})
  }
}
