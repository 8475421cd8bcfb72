import { HashloomError, type KeyRange, type StoreContext, type TableReader } from '@hashloom/interface'
import { compareKeys, keyInterval } from '@hashloom/repository'
import { words } from '@hashloom/words'
import { itemOf, type Key, type KeyedItem } from '../keyed.ts'
import { type Order, picked, type Range, toArray } from '../range.ts'
import { fieldKeys, fieldTable, type Index, wordsOf, wordTable } from './definition.ts'
import { AFTER_TERMS, kindOf, type Term, termText, textStart } from './terms.ts'
import { createIndexes, findIndex } from './upkeep.ts'

/** `eq` fixes the first field, or, as a list, the first few. The bounds and `prefix` apply to the field after them. */
export interface IndexQuery extends Range<Term> {
  /** The value of the first field, or the values of the first few. */
  readonly eq?: Term | readonly Term[] | undefined
  /** Only text that starts with this. */
  readonly prefix?: string | undefined
}

type Found = KeyedItem<unknown, Key>

const CONDITIONS = ['eq', 'gt', 'gte', 'lt', 'lte', 'prefix', 'limit', 'reverse', 'signal']
/** Of each word's documents, this many are counted to find the rarest word. */
const SAMPLE = 256

export async function* find(db: StoreContext, name: string, query: IndexQuery = {}): AsyncGenerator<Found> {
  const index = await usable(db, name, 'fields', query)
  const range = rangeOf(index, query)
  const inside = within(range)
  yield* picked(db.table<string>(fieldTable(index)).range(range, query), query, async ({ key: row, value: key }) => {
    const item = itemOf(await db.newest(key))
    // Given at the first of its rows only, and not at all if it has changed since the row was read.
    const rows = item ? fieldKeys(index, key, item.value).filter(inside).sort(compareKeys) : []
    return rows.at(query.reverse ? -1 : 0) === row ? item : undefined
  })
}

export async function* search(db: StoreContext, name: string, text: string, order: Order = {}): AsyncGenerator<Found> {
  const index = await usable(db, name, 'words', order)
  if (typeof text !== 'string') throw new HashloomError('ERR_INVALID', 'a search is for the words of a string')
  const wanted = [...new Set(words(text))]
  const tables: { table: TableReader<string>; size: number }[] = []
  for (const word of wanted) {
    const table = db.table<string>(wordTable(index, word))
    tables.push({ table, size: wanted.length > 1 ? (await toArray(table.range({ limit: SAMPLE }, order))).length : 0 })
  }
  const [rarest, ...others] = tables.sort((a, b) => a.size - b.size)
  if (rarest === undefined)
    throw new HashloomError('ERR_INVALID', `there is no word in ${JSON.stringify(text)} to search for`)
  yield* picked(rarest.table.range({ reverse: order.reverse }, order), order, async ({ key }) => {
    for (const { table } of others) if ((await table.get(key)) === undefined) return undefined
    const item = itemOf(await db.newest(key))
    const present = wordsOf(index, item?.value)
    return wanted.every((word) => present.has(word)) ? item : undefined
  })
}

/** Whether an index of `field` alone would give `value` for this query. */
export function matchesField(value: unknown, field: string, query: IndexQuery): boolean {
  const index = { name: field, fields: [field] }
  return fieldKeys(index, '', value).some(within(rangeOf(index, query)))
}

function within(range: KeyRange): (row: string) => boolean {
  const { from, to } = keyInterval(range)
  return (row) => compareKeys(row, from) >= 0 && (to === undefined || compareKeys(row, to) < 0)
}

async function usable(db: StoreContext, name: string, kind: Index['kind'], { signal }: Order): Promise<Index> {
  const index = await findIndex(db, name, { signal })
  if (index.kind !== kind) {
    const method = index.kind === 'words' ? 'search' : 'find'
    throw new HashloomError('ERR_INVALID', `the index ${JSON.stringify(name)} is one of ${index.kind}; use ${method}()`)
  }
  // It is still being made, or a crash cut that short.
  if (!index.complete) await createIndexes(db, [index], { signal })
  return index
}

function rangeOf({ name, fields }: Pick<Index, 'name' | 'fields'>, query: IndexQuery): KeyRange {
  const { eq = [], gt, gte, lt, lte, prefix, reverse } = query
  const refuse = (why: string): never => {
    throw new HashloomError('ERR_INVALID', `a query of the index ${JSON.stringify(name)} ${why}`)
  }
  if (typeof query !== 'object' || Object.keys(query).some((condition) => !CONDITIONS.includes(condition))) {
    refuse(`takes ${CONDITIONS.join(', ')}`)
  }
  const fixed: readonly Term[] = Array.isArray(eq) ? eq : [eq]
  const bounds = [gt, gte, lt, lte, prefix].filter((bound) => bound !== undefined)
  if (fixed.length + Math.min(bounds.length, 1) > fields.length)
    refuse(`names more fields than its ${fields.join(', ')}`)
  if (prefix !== undefined && typeof prefix !== 'string') refuse('takes a string as its prefix')

  const start = fixed.map(termText).join('')
  const lower = bounds.map((bound) => kindOf(bound)[0])
  const upper = bounds.map((bound) => kindOf(bound)[1])
  if (gt !== undefined) lower.push(termText(gt) + AFTER_TERMS)
  if (gte !== undefined) lower.push(termText(gte))
  if (lt !== undefined) upper.push(termText(lt))
  if (lte !== undefined) upper.push(termText(lte) + AFTER_TERMS)
  return {
    prefix: start + (prefix === undefined ? '' : textStart(prefix)),
    gte: start + (lower.sort(compareKeys).at(-1) ?? ''),
    lt: start + (upper.sort(compareKeys)[0] ?? AFTER_TERMS),
    reverse,
  }
}
