import {
  type AbortOptions,
  HashloomError,
  type StoreContext,
  type StoreReader,
  type StoreWriter,
} from '@hashloom/interface'
import { itemOf } from '../keyed.ts'
import { type Index, type IndexInfo, type IndexRow, rowsOf } from './definition.ts'

/** In the database's settings, so that every process keeps the indexes, whether or not it declared them. */
interface Declared {
  readonly indexes: readonly Index[]
  readonly nextId: number
}

/** The table that has, for each document, its rows in all indexes. */
export const LISTED = 'rows'
const SETTING = 'indexes'
const DOCUMENTS_PER_COMMIT = 1000

/** Undefined if the database has never had an index. */
export async function declared(state: StoreReader, options?: AbortOptions): Promise<Declared | undefined> {
  return (await state.settings.get(SETTING, options)) as Declared | undefined
}

/** Makes the rows of one document those of its newest version. */
export async function reindex(state: StoreWriter, indexes: readonly Index[], key: string): Promise<void> {
  const listed = state.table<IndexRow[]>(LISTED)
  const wanted = new Map<string, IndexRow>()
  // Rows only say where to look, and a query checks each. So both the version that a reader with `validate` sees, and
  // the one that a reader without it sees, can have theirs.
  for (const reader of [state, state.validated]) {
    const item = itemOf(await reader?.newest(key))
    for (const row of item ? indexes.flatMap((index) => rowsOf(index, key, item.value)) : []) {
      wanted.set(JSON.stringify(row), row)
    }
  }
  const rows = [...wanted.values()]
  const before = (await listed.get(key)) ?? []
  for (const row of before) if (!wanted.delete(JSON.stringify(row))) await state.table(row[0]).delete(row[1])
  for (const [table, row] of wanted.values()) await state.table(table).set(row, key)
  if (rows.length > 0) await listed.set(key, rows)
  else if (before.length > 0) await listed.delete(key)
}

/** Adds or replaces indexes, and resolves when they hold all documents. Writes go on meanwhile. */
export async function createIndexes(
  db: StoreContext,
  wanted: readonly IndexInfo[],
  options?: AbortOptions,
): Promise<void> {
  const incomplete = await db.update(async (state) => {
    let { indexes, nextId } = (await declared(state)) ?? { indexes: [], nextId: 0 }
    const ids: number[] = []
    for (const info of wanted) {
      let index = indexes.find(
        ({ name, kind, fields }) =>
          JSON.stringify([name, kind, fields]) === JSON.stringify([info.name, info.kind, info.fields]),
      )
      if (index === undefined) {
        index = { ...info, id: nextId++, complete: false }
        indexes = [...indexes.filter(({ name }) => name !== info.name), index]
        await state.settings.set(SETTING, { indexes, nextId })
      }
      if (!index.complete) ids.push(index.id)
    }
    return ids
  }, options)
  if (incomplete.length === 0) return
  await reindexAll(db, options)
  await db.update(async (state) => {
    const { indexes, nextId } = (await declared(state))!
    const completed = indexes.map((index) => ({ ...index, complete: index.complete || incomplete.includes(index.id) }))
    await state.settings.set(SETTING, { indexes: completed, nextId })
  }, options)
}

export async function dropIndex(db: StoreContext, name: string, options?: AbortOptions): Promise<void> {
  await db.update(async (state) => {
    const { id } = await findIndex(state, name)
    const { indexes, nextId } = (await declared(state))!
    await state.settings.set(SETTING, { indexes: indexes.filter((index) => index.id !== id), nextId })
  }, options)
  await reindexAll(db, options)
}

export async function findIndex(state: StoreReader, name: string, options?: AbortOptions): Promise<Index> {
  const { indexes = [] } = (await declared(state, options)) ?? {}
  const index = indexes.find((index) => index.name === name)
  if (index !== undefined) return index
  const known =
    indexes.length > 0 ? `the indexes are ${indexes.map(({ name }) => name).join(', ')}` : 'createIndex makes one'
  throw new HashloomError('ERR_NOT_FOUND', `there is no index named ${JSON.stringify(name)}; ${known}`)
}

async function reindexAll(db: StoreContext, options?: AbortOptions): Promise<void> {
  let keys: string[] = []
  const flush = (): Promise<void> =>
    db.update(async (state) => {
      const { indexes } = (await declared(state))!
      for (const key of keys) await reindex(state, indexes, key)
    }, options)
  for await (const { key } of db.keys({}, options)) {
    if (keys.push(key) < DOCUMENTS_PER_COMMIT) continue
    await flush()
    keys = []
  }
  await flush()
}
