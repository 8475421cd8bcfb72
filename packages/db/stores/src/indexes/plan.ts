import { HashloomError, type StoreReader, type TableReader } from '@hashloom/interface'
import { compareKeys } from '@hashloom/repository'
import { words } from '@hashloom/words'
import { keyText } from '../keyed.ts'
import { toArray } from '../range.ts'
import type { Query } from './api.ts'
import { fieldKeys, fieldTable, type Index, nameOf, wordsOf, wordTable } from './definition.ts'
import { fieldRanges, keyRanges, refuseQuery, remaining, within } from './ranges.ts'
import type { Found, Records } from './records.ts'

/** A row, the key of the record that it leads to, and that record if it has been read. */
export interface Hit {
  readonly row: string
  readonly key: string
  readonly item?: Found
}

/** How one query is answered. Its results are in the order of their rows. */
export interface Plan {
  /** Undefined for a query by key. */
  readonly index: Index | undefined
  readonly query: Query
  /** The rows after `after`, in order. They only say where to look: `place` has the last word. */
  rows(state: StoreReader, after: string | undefined): AsyncIterable<Hit>
  /** What the index holds of a record. It is the same for all queries of one index. */
  terms(key: string, value: unknown): readonly string[]
  /** The first row of a record among those of the query, or undefined if it does not match. */
  place(key: string, value: unknown, terms?: readonly string[]): string | undefined
  /** Below 0 if the row `a` comes before `b`. */
  compare(a: string, b: string): number
}

type Access = Pick<Plan, 'rows' | 'terms'> & { pick(key: string, terms: readonly string[]): string | undefined }

/** Of each word's records, this many are counted to find the rarest word. */
const SAMPLE = 256

export function planOf(records: Records, index: Index | undefined, query: Query): Plan {
  const { filter, reverse, search } = query
  const name = index === undefined ? null : nameOf(index)
  if ((index?.kind === 'words') !== (search !== undefined)) {
    if (index === undefined) refuseQuery(null, 'cannot search; that takes an index of words')
    const advice = index.kind === 'words' ? 'use search(), or the condition `search`' : 'use find()'
    throw new HashloomError('ERR_INVALID', `the index ${JSON.stringify(name)} is one of ${index.kind}; ${advice}`)
  }
  const compare: Plan['compare'] = reverse ? (a, b) => compareKeys(b, a) : compareKeys
  const { rows, terms, pick } =
    index === undefined
      ? byKey(records, query)
      : index.kind === 'words'
        ? byWords(index, query)
        : byFields(index, query, compare)

  function passes(value: unknown): boolean {
    const verdict = filter!(value)
    if (verdict instanceof Promise) refuseQuery(name, 'takes a filter that answers at once, not with a promise')
    return Boolean(verdict)
  }
  function place(key: string, value: unknown, known = terms(key, value)): string | undefined {
    const row = pick(key, known)
    return row !== undefined && (filter === undefined || passes(value)) ? row : undefined
  }
  return { index, query, rows, terms, place, compare }
}

function byKey(records: Records, query: Query): Access {
  const ranges = keyRanges(query)
  const inside = within(ranges)
  return {
    async *rows(state, after) {
      for (const range of remaining(ranges, Boolean(query.reverse), after)) {
        for await (const item of records.scan(state, range, query)) {
          const key = keyText(item.key)
          yield { row: key, key, item }
        }
      }
    },
    terms: () => [],
    pick: (key) => (inside(key) ? key : undefined),
  }
}

function byFields(index: Index, query: Query, compare: Plan['compare']): Access {
  const ranges = fieldRanges({ name: nameOf(index), fields: index.fields }, query)
  const inside = within(ranges)
  return {
    async *rows(state, after) {
      const table = state.table<string>(fieldTable(index))
      for (const range of remaining(ranges, Boolean(query.reverse), after)) {
        for await (const { key: row, value: key } of table.range(range, query)) yield { row, key }
      }
    },
    terms: (key, value) => fieldKeys(index, key, value),
    pick(_, rows) {
      let first: string | undefined
      for (const row of rows) if (inside(row) && (first === undefined || compare(row, first) < 0)) first = row
      return first
    },
  }
}

function byWords(index: Index, query: Query): Access {
  const { search, eq, gt, gte, lt, lte, prefix } = query
  if (typeof search !== 'string') throw new HashloomError('ERR_INVALID', 'a search is for the words of a string')
  if ([eq, query.in, gt, gte, lt, lte, prefix].some((condition) => condition !== undefined)) {
    refuseQuery(nameOf(index), 'goes by words alone; a filter can test other fields')
  }
  const wanted = [...new Set(words(search))]
  if (wanted.length === 0) {
    throw new HashloomError('ERR_INVALID', `there is no word in ${JSON.stringify(search)} to search for`)
  }
  return {
    async *rows(state, after) {
      const tables: { table: TableReader<string>; size: number }[] = []
      for (const word of wanted) {
        const table = state.table<string>(wordTable(index, word))
        const sample = wanted.length > 1 ? await toArray(table.range({ limit: SAMPLE }, query)) : []
        tables.push({ table, size: sample.length })
      }
      const [rarest, ...others] = tables.sort((a, b) => a.size - b.size)
      async function hasAll(key: string): Promise<boolean> {
        for (const { table } of others) if ((await table.get(key)) === undefined) return false
        return true
      }
      for await (const { key } of rarest!.table.range(remaining([{}], Boolean(query.reverse), after)[0], query)) {
        if (await hasAll(key)) yield { row: key, key }
      }
    },
    terms: (_, value) => [...wordsOf(index, value)],
    pick: (key, present) => (wanted.every((word) => present.includes(word)) ? key : undefined),
  }
}
