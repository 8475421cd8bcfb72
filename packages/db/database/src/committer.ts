import { HashloomError, type Repository } from '@hashloom/interface'
import { turns } from '@hashloom/interface/internal'
import { equals } from 'multiformats/bytes'
import type { Frontier } from './log/frontier.ts'
import { Graph, LogSource } from './log/graph.ts'
import { prefixOf, ROW } from './storage/layout.ts'
import { type Rows, storedRows } from './storage/rows.ts'
import { emptyState, packState, randomToken, type State, unpackState } from './storage/state.ts'
import { Transaction } from './transaction.ts'

/** After losing this often to other processes, a writer asks them to wait. */
const PATIENCE = 3
const LONGEST_TURN_MS = 60_000

interface Seen {
  readonly bytes: Uint8Array | undefined
  /** Undefined if the row is absent or damaged. */
  readonly state: Readonly<State> | undefined
}

export interface Committed<Result> {
  readonly result: Result
  readonly tx: Transaction
}

/** Commits to one database, each conditional on its state row, so that processes never overwrite each other. */
export class Committer {
  readonly address: string
  readonly repository: Repository
  readonly rows: Rows
  readonly source: LogSource
  readonly graph: Graph
  readonly #stateKey: string
  readonly #token = randomToken()
  #seen: Seen = { bytes: undefined, state: undefined }
  #frontier: { readonly of: Seen['state']; readonly value: Frontier | undefined } | undefined
  readonly #inTurn = turns()

  constructor(repository: Repository, address: string) {
    this.address = address
    this.repository = repository
    this.rows = storedRows(repository.datastore, prefixOf(address))
    this.source = new LogSource(address, repository.blocks)
    this.graph = new Graph(this.rows, this.source)
    this.#stateKey = prefixOf(address) + ROW.state
  }

  /** The state as it is stored now. */
  async state(): Promise<Readonly<State> | undefined> {
    return this.#see(await this.repository.datastore.get(this.#stateKey)).state
  }

  /** Runs `job` after all that were given before it. */
  enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
    return this.#inTurn(job)
  }

  /**
   * Runs `work` and commits what it did, again and again until no other process got in between. Call it from a job.
   * Where there is no state, `work` gets an empty one with a `revision` of 0.
   */
  async commit<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Committed<Result>> {
    for (let losses = 0, took = 0; ; losses++) {
      // Right after its own commit, a writer need not look: the condition tells if the state has moved since.
      const trusted = losses === 0 && this.#frontier !== undefined && this.#frontier.of === this.#seen.state
      const seen = trusted ? this.#seen : await this.#turn(losses >= PATIENCE ? took * 4 + 100 * losses : undefined)
      const started = performance.now()
      const { of, value } = this.#frontier ?? {}
      const frontier = of?.epoch === seen.state?.epoch && of?.length === seen.state?.length ? value : undefined
      const tx = new Transaction(this.rows, this.source, seen.state ?? emptyState(), frontier)
      this.#frontier = undefined
      let result: Result
      try {
        result = await work(tx)
      } catch (error) {
        // Rows are read as they are now, so after another's commit the work may have seen a mix of two states.
        if (await this.#moved(seen)) continue
        if (seen.state?.turn?.[0] === this.#token) await this.#swap(seen, { ...seen.state, turn: null })
        throw error
      }
      took = performance.now() - started
      tx.state.turn = null
      if (tx.changed ? await this.#swap(seen, tx.state, tx) : !(await this.#moved(seen))) {
        tx.committed()
        this.#frontier = { of: tx.state, value: tx.state.epoch === seen.state?.epoch ? tx.loaded : undefined }
        return { result, tx }
      }
    }
  }

  /** Waits while another writer has the turn, but no longer than it asked for: it may have died. */
  async #turn(wantedMs: number | undefined): Promise<Seen> {
    for (let waiting: Seen | undefined, since = 0; ; ) {
      const seen = this.#see(await this.repository.datastore.get(this.#stateKey))
      const [holder, ms = 0] = seen.state?.turn ?? []
      if (holder !== undefined && holder !== this.#token) {
        if (waiting !== seen) [waiting, since] = [seen, performance.now()]
        if (performance.now() - since < ms) {
          await new Promise((resolve) => setTimeout(resolve, 2))
          continue
        }
      }
      if (wantedMs === undefined || holder === this.#token || seen.state === undefined) return seen
      await this.#swap(seen, { ...seen.state, turn: [this.#token, Math.min(Math.ceil(wantedMs), LONGEST_TURN_MS)] })
    }
  }

  async #moved(seen: Seen): Promise<boolean> {
    return !same(await this.repository.datastore.get(this.#stateKey), seen.bytes)
  }

  async #swap(seen: Seen, state: State, tx?: Transaction): Promise<boolean> {
    const { blocks, changes = [] } = tx?.toCommit() ?? {}
    state.revision++
    const bytes = packState(state)
    const key = this.#stateKey
    // A transaction that removes the state row says so among its changes, which come later and win.
    const commit = { blocks, conditions: [{ key, value: seen.bytes }], changes: [{ key, value: bytes }, ...changes] }
    if (!(await this.repository.commit(commit))) return false
    this.#adopt({ bytes, state })
    return true
  }

  #see(bytes: Uint8Array | undefined): Seen {
    if (!same(bytes, this.#seen.bytes)) this.#adopt({ bytes, state: bytes && unpackState(bytes) })
    return this.#seen
  }

  #adopt(seen: Seen): void {
    if (seen.state?.epoch !== this.#seen.state?.epoch) {
      this.source.nodes.clear()
      this.source.authors.clear()
    }
    this.#seen = seen
  }
}

function same(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === undefined || b === undefined ? a === b : equals(a, b)
}

export function droppedError(address: string): HashloomError {
  return new HashloomError('ERR_CLOSED', `${address} has been dropped`)
}
