import {
  type AbortOptions,
  HashloomError,
  type StoreContext,
  type StoreReader,
  type StoreWriter,
} from '@hashloom/interface'
import { toArray } from '../range.ts'
import {
  fulfils,
  type Index,
  type IndexRow,
  nameOf,
  ownerOf,
  rowsOf,
  unsettledTable,
  type Wanted,
} from './definition.ts'
import type { Indexed, Records } from './records.ts'

/** In the database's settings, so that every process keeps the indexes, whether or not it declared them. */
interface Declared {
  readonly indexes: readonly Index[]
  readonly nextId: number
}

/** What becomes of other definitions of the same name: they go, they stay as former ones, or they keep the name. */
export type Rivals = 'drop' | 'displace' | 'leave'

/** The table that has, for each record, its rows in all indexes. */
export const LISTED = 'rows'
const SETTING = 'indexes'
const RECORDS_PER_COMMIT = 1000
/** In IndexedDB each read is a round trip. */
const READ_AT_ONCE = 100
/** How long a definition is kept up after another has taken its name. A handle that still uses it then makes it again. */
const GRACE_MS = 7 * 24 * 60 * 60 * 1000
/** Each costs every write its rows. */
const MOST_FORMER = 3

async function declared(state: StoreReader, options?: AbortOptions): Promise<Declared> {
  return ((await state.settings.get(SETTING, options)) as Declared | undefined) ?? { indexes: [], nextId: 0 }
}

export async function indexesOf(state: StoreReader, options?: AbortOptions): Promise<readonly Index[]> {
  return (await declared(state, options)).indexes
}

/** For a store type's `index`: resolves to the function that brings the rows of one record up to date, if there are any. */
export async function indexKeeper(
  state: StoreWriter,
): Promise<((key: string, indexed: Indexed, isNew?: boolean) => Promise<void>) | undefined> {
  const { indexes, nextId } = await declared(state)
  if (nextId === 0) return undefined
  return async (key, indexed, isNew) =>
    replaceRows(state, key, isNew ? [] : await listedRows(state, key), rowsFor(indexes, key, indexed))
}

async function listedRows(state: StoreReader, key: string): Promise<IndexRow[]> {
  return (await state.table<IndexRow[]>(LISTED).get(key)) ?? []
}

function rowsFor(indexes: readonly Index[], key: string, indexed: Indexed): IndexRow[] {
  const rows: IndexRow[] = []
  for (const index of indexes) {
    const values = indexed(index.version ?? 0)
    if (values === undefined || values.length > 1) rows.push([unsettledTable(index), key])
    for (const value of values ?? []) for (const row of rowsOf(index, key, value)) rows.push(row)
  }
  return rows
}

async function replaceRows(state: StoreWriter, key: string, before: IndexRow[], rows: IndexRow[]): Promise<void> {
  const text = ([table, row]: IndexRow): string => `${table}\n${row}`
  let added: Iterable<IndexRow> = rows
  if (before.length > 0) {
    const wanted = new Map(rows.map((row) => [text(row), row]))
    const gone = before.filter((row) => !wanted.has(text(row)))
    for (const row of before) wanted.delete(text(row))
    if (gone.length === 0 && wanted.size === 0) return
    for (const [table, row] of gone) await state.table(table).delete(row)
    added = wanted.values()
  }
  for (const [table, row] of added) await state.table(table).set(row, key)
  if (rows.length > 0) await state.table(LISTED).set(key, rows)
  else if (before.length > 0) await state.table(LISTED).delete(key)
}

/** Adds indexes, and resolves when they hold all records. Writes go on meanwhile. */
export async function createIndexes(
  db: StoreContext,
  records: Records,
  wanted: readonly Wanted[],
  rivals: Rivals,
  options?: AbortOptions,
): Promise<void> {
  const { incomplete, removed } = await db.update(async (state) => {
    const before = await declared(state)
    const after = wanted.reduce((all, one) => withIndex(all, one, rivals), before)
    if (JSON.stringify(after) !== JSON.stringify(before)) await state.settings.set(SETTING, after)
    return {
      incomplete: after.indexes
        .filter((index) => !index.complete && wanted.some((one) => fulfils(index, one)))
        .map(({ id }) => id),
      removed: before.indexes.some(({ id }) => !after.indexes.some((index) => index.id === id)),
    }
  }, options)
  if (incomplete.length === 0 && !removed) return
  await reindexAll(db, records, incomplete, options)
  await db.update(async (state) => {
    const { indexes, nextId } = await declared(state)
    const completed = indexes.map((index) => ({ ...index, complete: index.complete || incomplete.includes(index.id) }))
    await state.settings.set(SETTING, { indexes: completed, nextId })
  }, options)
}

function withIndex({ indexes, nextId }: Declared, wanted: Wanted, rivals: Rivals): Declared {
  const { name } = wanted
  const now = Date.now()
  const retired = (index: Index): Index => ({
    ...index,
    name: '',
    former: index.former ?? { name, until: now + GRACE_MS },
  })
  const found = indexes.find((index) => fulfils(index, wanted))
  const own = { ...wanted, id: found?.id ?? nextId++, complete: found?.complete ?? false }
  const others = indexes.filter((index) => index !== found && nameOf(index) === name)
  const holder = others.find(({ former }) => former === undefined)
  const yields = rivals === 'leave' && holder !== undefined
  const kept = (rivals === 'drop' ? [] : others)
    .filter((index) => !(yields && index === holder))
    .map(retired)
    .filter(({ former }) => former!.until > now)
    .sort((a, b) => b.former!.until - a.former!.until)
    .slice(0, MOST_FORMER)
  const named = [...(yields ? [holder, retired(own)] : [own]), ...kept]
  const all = [...indexes.filter((index) => nameOf(index) !== name), ...named]
  return { indexes: all.sort((a, b) => a.id - b.id), nextId }
}

/** Removes every definition of this name. */
export async function dropIndex(
  db: StoreContext,
  records: Records,
  name: string,
  options?: AbortOptions,
): Promise<void> {
  await db.update(async (state) => {
    const { indexes, nextId } = await declared(state)
    namedIndex(indexes, name)
    await state.settings.set(SETTING, { indexes: indexes.filter((index) => nameOf(index) !== name), nextId })
  }, options)
  await reindexAll(db, records, [], options)
}

/** The definition that was last given this name. */
export function namedIndex(indexes: readonly Index[], name: string): Index {
  const current = indexes.filter(({ former }) => former === undefined)
  const index = current.find((index) => index.name === name)
  if (index !== undefined) return index
  const known =
    current.length > 0 ? `the indexes are ${current.map(({ name }) => name).join(', ')}` : 'createIndex makes one'
  throw new HashloomError('ERR_NOT_FOUND', `there is no index named ${JSON.stringify(name)}; ${known}`)
}

/** Makes the rows of the records that were written at an older schema version than that of `index`. */
export async function settle(db: StoreContext, records: Records, index: Index, options?: AbortOptions): Promise<void> {
  for (let more = true; more; ) {
    more = await db.update(async (state) => {
      const rows = await toArray(state.table(unsettledTable(index)).range({ limit: RECORDS_PER_COMMIT }))
      const keys = rows.map(({ key }) => key)
      await reindex(state, records, keys, [index.id])
      return keys.length === RECORDS_PER_COMMIT
    }, options)
  }
}

/** Makes the rows of these records in the indexes with these ids, and removes those of indexes that are gone. */
async function reindex(state: StoreWriter, records: Records, keys: readonly string[], ids: number[]): Promise<void> {
  const indexes = await indexesOf(state)
  const redone = indexes.filter(({ id }) => ids.includes(id))
  const untouched = new Set(indexes.map(({ id }) => id).filter((id) => !ids.includes(id)))
  const read = async (key: string): Promise<[string, IndexRow[], IndexRow[]]> => [
    key,
    await listedRows(state, key),
    redone.length > 0 ? rowsFor(redone, key, await records.indexed(state, key)) : [],
  ]
  for (let start = 0; start < keys.length; start += READ_AT_ONCE) {
    for (const [key, before, made] of await Promise.all(keys.slice(start, start + READ_AT_ONCE).map(read))) {
      await replaceRows(state, key, before, before.filter((row) => untouched.has(ownerOf(row))).concat(made))
    }
  }
}

async function reindexAll(db: StoreContext, records: Records, ids: number[], options?: AbortOptions): Promise<void> {
  // No scan stays open over a commit, or the store would have to keep all that the commit replaces.
  for (let gt: string | undefined, more = true; more; ) {
    const keys = await toArray(records.keys(db, { gt, limit: RECORDS_PER_COMMIT }, options))
    await db.update((state) => reindex(state, records, keys, ids), options)
    gt = keys.at(-1)
    more = keys.length === RECORDS_PER_COMMIT
  }
}
