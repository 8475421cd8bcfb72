import { type AbortOptions, type Frozen, HashloomError, type StoreContext, type StoreReader } from '@hashloom/interface'
import { toArray } from '../range.ts'
import type { Query } from './api.ts'
import {
  describeIndex,
  forVersion,
  fulfils,
  type Index,
  type IndexDefinition,
  type IndexInfo,
  unsettledTable,
  type Wanted,
} from './definition.ts'
import { type Plan, planOf } from './plan.ts'
import { checkQuery } from './ranges.ts'
import type { Records } from './records.ts'
import { createIndexes, dropIndex, indexesOf, namedIndex, settle } from './upkeep.ts'

export type Moment = StoreReader & Frozen

/** The indexes as one handle knows them. A name means the definition that this handle gave it, or else the latest. */
export class Catalog {
  readonly db: StoreContext
  readonly records: Records
  readonly #own: Map<string, IndexInfo>

  constructor(db: StoreContext, records: Records) {
    const { indexes = {} } = db.options as { indexes?: Record<string, IndexDefinition> }
    this.db = db
    this.records = records
    this.#own = new Map(Object.entries(indexes).map(([name, definition]) => [name, describeIndex(name, definition)]))
  }

  /** Makes the indexes that the handle was opened with. */
  async declare(): Promise<void> {
    const wanted = [...this.#own.values()].map((info) => forVersion(info, this.records.version))
    if (wanted.length > 0) await createIndexes(this.db, this.records, wanted, 'displace')
  }

  async create(name: string, definition: IndexDefinition, options?: AbortOptions): Promise<void> {
    const info = describeIndex(name, definition)
    this.#own.set(name, info)
    await createIndexes(this.db, this.records, [forVersion(info, this.records.version)], 'drop', options)
  }

  async drop(name: string, options?: AbortOptions): Promise<void> {
    await dropIndex(this.db, this.records, name, options)
    this.#own.delete(name)
  }

  async list(options?: AbortOptions): Promise<IndexInfo[]> {
    const named = (await indexesOf(this.db, options)).filter(({ former }) => former === undefined)
    return named.map(({ name, kind, fields }) => ({ ...(this.#own.get(name) ?? { name, kind, fields }) }))
  }

  /** The state as it is now. With `frozen` false, it follows later commits. */
  async moment(options?: AbortOptions, frozen = true): Promise<Moment> {
    const { db } = this
    if (frozen && db.moment) return db.moment(options)
    return Object.assign(Object.create(db), { position: '', since: async () => undefined, release() {} })
  }

  /** A state, which the caller releases, and the plan of a query in it. The index is made first if it has to be. */
  async open(name: string | null, query: Query, frozen = true): Promise<{ state: Moment; plan: Plan }> {
    checkQuery(name, query)
    for (let first = true; ; first = false) {
      const state = await this.moment(query, frozen)
      let plan: Plan | undefined
      try {
        plan = await this.plan(state, name, query, first)
      } finally {
        if (plan === undefined) state.release()
      }
      if (plan !== undefined) return { state, plan }
      await this.mend(name!, query)
    }
  }

  /** Undefined if `mend` has to come first. With `tidy`, also if it would merely save work. */
  async plan(state: StoreReader, name: string | null, query: Query, tidy: boolean): Promise<Plan | undefined> {
    if (name === null) return planOf(this.records, undefined, query)
    const { index } = await this.#lookUp(state, name, query)
    if (!index?.complete) return undefined
    if (tidy && index.version !== undefined && !this.db.past) {
      if ((await toArray(state.table(unsettledTable(index)).range({ limit: 1 }))).length > 0) return undefined
    }
    return planOf(this.records, index, query)
  }

  /** The index may still be being made, have been cut short by a crash, or have been given up as a former one. */
  async mend(name: string, { signal }: AbortOptions = {}): Promise<void> {
    const { db, records } = this
    const { wanted, index } = await this.#lookUp(db, name, { signal })
    if (index?.complete) await settle(db, records, index, { signal })
    else if (!db.past) await createIndexes(db, records, [wanted], 'leave', { signal })
    else
      throw new HashloomError(
        'ERR_NOT_FOUND',
        `the index ${JSON.stringify(name)} is not ready; query the database first`,
      )
  }

  async #lookUp(
    state: StoreReader,
    name: string,
    { signal }: AbortOptions,
  ): Promise<{ wanted: Wanted; index?: Index }> {
    const indexes = await indexesOf(state, { signal })
    const wanted = forVersion(this.#own.get(name) ?? namedIndex(indexes, name), this.records.version)
    const index = indexes.find((index) => fulfils(index, wanted))
    return index === undefined ? { wanted } : { wanted, index }
  }
}
