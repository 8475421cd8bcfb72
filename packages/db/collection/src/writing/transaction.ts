import {
  type AbortOptions,
  HashloomError,
  hasCode,
  type StoreContext,
  type StoreReader,
  type TableReader,
} from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { checkedKey, copyOf, inCommit, keyOfDocument, keyText } from '@hashloom/stores/queries'
import type { Transaction } from '../api.ts'
import { type Edit, LAST_TICK, newEditor, operationOf, TICKS_PER_MS } from '../format.ts'
import { seenOf } from '../merge/state.ts'
import { mergedOf, Rows, type Stored } from '../rows.ts'
import type { Schema } from '../schema.ts'
import { Draft } from './draft.ts'
import { changesOf } from './patch.ts'

/** The records that one attempt at a write has read or changed. */
export class Drafts {
  readonly #rows: Rows<TableReader<Stored>>
  readonly #schema: Schema
  readonly #by: string
  readonly #now = Date.now() * TICKS_PER_MS
  readonly #drafts = new Map<string, Draft>()

  constructor(state: StoreReader, schema: Schema, by: string) {
    this.#rows = new Rows(state)
    this.#schema = schema
    this.#by = by
  }

  /** Says how many records are about to be opened. */
  expect(count: number): Promise<void> {
    return this.#rows.expect(count)
  }

  async open(key: Key): Promise<Draft> {
    const text = keyText(key)
    let draft = this.#drafts.get(text)
    if (draft === undefined) {
      const row = await this.#rows.get(text)
      if (row !== undefined && (seenOf(row.heads, row.seen)[this.#by] ?? 0) > LAST_TICK - 2 ** 24) throw EXHAUSTED
      draft = new Draft(key, row, this.#schema, this.#by, this.#now)
      this.#drafts.set(text, draft)
    }
    return draft
  }

  /** The edits, once each changed record has passed `validate`. */
  async finish(): Promise<Edit[]> {
    const edits: Edit[] = []
    for (const [text, draft] of this.#drafts) {
      const edit = draft.edit()
      if (edit === undefined) continue
      edits.push(edit)
      const value = this.#schema.checks ? draft.shown().value : undefined
      if (value === undefined) continue
      const before = draft.replaced ? undefined : await this.#rows.get(text)
      await this.#schema.check(draft.key, value, () => this.#schema.shown(mergedOf(before)).value)
    }
    return edits
  }
}

/** Another editor has claimed to have seen a tick of this one that leaves it no room to go on. */
const EXHAUSTED = new Error('the editor has no ticks left')

/** Writes entries for one handle. */
export class Writer {
  readonly #db: StoreContext
  readonly #schema: Schema
  #by: string

  constructor(db: StoreContext, schema: Schema) {
    this.#db = db
    this.#schema = schema
    this.#by = (db.options.editor as string | undefined) ?? newEditor()
  }

  get editor(): string {
    return this.#by
  }

  /** Runs `work` inside a commit, and writes what it changed as one entry. Resolves to its hash, if there is one. */
  async write(work: (drafts: Drafts) => Promise<void>, options?: AbortOptions): Promise<string | undefined> {
    const attempt = async (state: StoreReader): Promise<ReturnType<typeof operationOf>[]> => {
      const by = this.#by
      const drafts = new Drafts(state, this.#schema, by)
      try {
        await work(drafts)
      } catch (error) {
        if (error !== EXHAUSTED) throw error
        this.#by = newEditor()
        return attempt(state)
      }
      const edits = await drafts.finish()
      return edits.length > 0 ? [operationOf(by, edits)] : []
    }
    try {
      return (await this.#db.append(attempt, options))[0]
    } catch (error) {
      if (!hasCode(error, 'ERR_LIMIT')) throw error
      const advice = 'one write to a collection is one entry, so make several smaller ones'
      throw new HashloomError('ERR_LIMIT', `${(error as Error).message}; ${advice}`, { cause: error })
    }
  }

  async transact<Result>(
    work: (tx: Transaction<unknown>) => Result | Promise<Result>,
    options?: AbortOptions,
  ): Promise<Result> {
    if (typeof work !== 'function') throw new HashloomError('ERR_INVALID', 'transact takes a function')
    let result: Result
    await this.write(async (drafts) => {
      const start = await this.#position()
      let queue: Promise<unknown> = Promise.resolve()
      let ended = false
      let alive = (): void => {}
      // Reads and writes take effect in the order of the calls, and the first that fails ends the transaction.
      const inTurn = <Value>(key: Key, step: (draft: Draft) => Value | Promise<Value>): Promise<Value> => {
        if (ended) throw new HashloomError('ERR_INVALID', 'this transaction has ended')
        checkedKey(key)
        const done = queue.then(async () => {
          alive()
          return step(await drafts.open(key))
        })
        queue = done
        done.catch(() => {})
        return done
      }
      const get = async (key: Key): Promise<unknown> =>
        inTurn(key, async (draft) => {
          // The commit is bound to fail and be made again. Until then `work` must not see a mix of two states.
          if ((await this.#position()) !== start) throw new HashloomError('ERR_CONFLICT', 'another process has written')
          return draft.shown().value
        })
      const tx: Transaction<unknown> = {
        get,
        has: async (key) => (await get(key)) !== undefined,
        put: (record) => {
          const [key, value] = recordOf(record, this.#schema.indexBy)
          inTurn(key, (draft) => draft.put(value))
        },
        patch(key, patch) {
          const changes = changesOf(patch)
          inTurn(key, (draft) => draft.patch(changes))
        },
        del: (key) => void inTurn(key, (draft) => draft.del()),
      }
      try {
        result = await inCommit((signal) => {
          alive = signal
          return work(tx)
        })
      } finally {
        ended = true
        await queue
      }
    }, options)
    return result!
  }

  async #position(): Promise<string | undefined> {
    return this.#db.position?.()
  }
}

/** A record's key, and a copy of it. */
export function recordOf(record: unknown, indexBy: string): [Key, Record<string, unknown>] {
  return [keyOfDocument(record, indexBy), copyOf(record) as Record<string, unknown>]
}
