import type { AbortOptions } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import type { Frontier } from '../history/frontier.ts'
import type { Source } from '../history/source.ts'
import type { EncodedRows } from '../storage/format.ts'
import { ROW } from '../storage/layout.ts'
import { type Rows, storedRows } from '../storage/rows.ts'
import { emptyState, packState, randomToken, type State, unpackState } from '../storage/state.ts'
import { Transaction } from './transaction.ts'

/** After losing this often to other processes, a writer asks them to wait. */
const PATIENCE = 3
const LONGEST_CLAIM_MS = 60_000

/** The state row, as it was last read or written. */
interface Seen {
  readonly bytes: Uint8Array | undefined
  /** Undefined if the row is absent or damaged. */
  readonly state: Readonly<State> | undefined
}

export interface Committed<Result> {
  readonly result: Result
  readonly tx: Transaction
}

/** Commits to one log, each conditional on its state row, so that processes never overwrite each other. */
export class Committer {
  readonly source: Source
  /** The rows as they are committed. */
  readonly rows: Rows
  /** Set to give a commit a quicker way to the same rows, as of a revision. */
  rowsAt: ((revision: number) => Rows) | undefined
  readonly #stateKey: string
  /** Names this committer in a claim. */
  readonly #token = randomToken()
  /** Set while the log's rows are compact. */
  #encoded: EncodedRows | undefined
  #seen: Seen = { bytes: undefined, state: undefined }
  /** What the last commit left in memory, and the state that it goes with. */
  #frontier: { readonly of: Seen['state']; readonly value: Frontier | undefined } | undefined

  constructor(source: Source) {
    this.source = source
    const plain = storedRows(source.repository.datastore, source.prefix)
    this.rows = {
      get: (key) => (this.#encoded ?? plain).get(key),
      scan: (...args) => (this.#encoded ?? plain).scan(...args),
    }
    this.#stateKey = source.prefix + ROW.state
  }

  /** The state as it is stored now. */
  async state(): Promise<Readonly<State> | undefined> {
    return this.#see(await this.source.repository.datastore.get(this.#stateKey)).state
  }

  /**
   * Runs `work` and commits what it did, again and again until no other process got in between. Calls must not overlap.
   * `signal` ends a wait for the repository. Where there is no state, `work` gets an empty one with a `revision` of 0.
   */
  async commit<Result>(
    work: (tx: Transaction) => Promise<Result>,
    { signal }: AbortOptions = {},
  ): Promise<Committed<Result>> {
    for (let losses = 0, took = 0; ; losses++) {
      // Right after its own commit, a writer need not look: the condition tells if the state has moved since.
      const trusted = losses === 0 && this.#frontier !== undefined && this.#frontier.of === this.#seen.state
      const seen = trusted
        ? this.#seen
        : await this.#awaitClaims(losses >= PATIENCE ? took * 4 + 100 * losses : undefined)
      const started = performance.now()
      const { of, value } = this.#frontier ?? {}
      const frontier = of?.epoch === seen.state?.epoch && of?.length === seen.state?.length ? value : undefined
      const tx = new Transaction(
        this.source,
        this.rowsAt?.(seen.state?.revision ?? 0) ?? this.rows,
        seen.state ?? emptyState(),
        frontier,
      )
      this.#frontier = undefined
      let result: Result
      try {
        result = await work(tx)
      } catch (error) {
        // Rows are read as they are now, so after another's commit the work may have seen a mix of two states.
        if (await this.#moved(seen)) continue
        if (seen.state?.claim?.[0] === this.#token) await this.#swap(seen, { ...seen.state, claim: null })
        throw error
      }
      took = performance.now() - started
      tx.state.claim = null
      if (tx.changed ? await this.#swap(seen, tx.state, tx, signal) : !(await this.#moved(seen))) {
        tx.landed()
        this.#frontier = { of: tx.state, value: tx.state.epoch === seen.state?.epoch ? tx.loaded : undefined }
        return { result, tx }
      }
    }
  }

  /**
   * Waits while another writer has a claim, but no longer than it asked for, since it may have died. With `wantedMs`,
   * it then makes a claim of its own.
   */
  async #awaitClaims(wantedMs: number | undefined): Promise<Seen> {
    for (let waiting: Seen | undefined, since = 0; ; ) {
      const seen = this.#see(await this.source.repository.datastore.get(this.#stateKey))
      const [holder, ms = 0] = seen.state?.claim ?? []
      if (holder !== undefined && holder !== this.#token) {
        if (waiting !== seen) [waiting, since] = [seen, performance.now()]
        if (performance.now() - since < ms) {
          await new Promise((resolve) => setTimeout(resolve, 2))
          continue
        }
      }
      if (wantedMs === undefined || holder === this.#token || seen.state === undefined) return seen
      await this.#swap(seen, { ...seen.state, claim: [this.#token, Math.min(Math.ceil(wantedMs), LONGEST_CLAIM_MS)] })
    }
  }

  async #moved(seen: Seen): Promise<boolean> {
    return !same(await this.source.repository.datastore.get(this.#stateKey), seen.bytes)
  }

  /** Replaces the state row, with the changes of `tx`, unless it is no longer as it was seen. */
  async #swap(seen: Seen, state: State, tx?: Transaction, signal?: AbortSignal): Promise<boolean> {
    const { blocks, conditions = [], changes = [] } = tx?.toCommit() ?? {}
    // A commit that changes the format of the rows begins a rebuild, and sets none that the format bears on.
    const rows = tx && seen.state?.space ? await this.#encoded?.encode(tx.rows, seen.state, state) : undefined
    state.revision++
    const bytes = packState(state)
    const key = this.#stateKey
    // A transaction that removes the state row says so among its changes, which come later and win.
    const commit = {
      blocks,
      conditions: [{ key, value: seen.bytes }, ...conditions],
      changes: [{ key, value: bytes }, ...(rows ?? tx?.rows.changes(this.source.prefix) ?? []), ...changes],
      frees: state.phase === 'drop',
    }
    if (!(await this.source.repository.commit(commit, { signal }))) return false
    this.#adopt({ bytes, state })
    return true
  }

  #see(bytes: Uint8Array | undefined): Seen {
    if (!same(bytes, this.#seen.bytes))
      this.#adopt({ bytes, state: bytes && unpackState(bytes, this.source.codec !== undefined) })
    return this.#seen
  }

  #adopt(seen: Seen): void {
    if (seen.state?.epoch !== this.#seen.state?.epoch) {
      this.source.nodes.clear()
      this.source.authors.clear()
    }
    const { epoch, space } = seen.state ?? {}
    if (epoch !== this.#seen.state?.epoch || space !== this.#seen.state?.space) {
      this.#encoded = space ? this.source.codec!.open(this.source.repository.datastore, this.source, space) : undefined
    }
    this.#seen = seen
  }
}

function same(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === undefined || b === undefined ? a === b : equals(a, b)
}
