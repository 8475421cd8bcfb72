// Turns the conditions of a query into ranges of rows.
import { HashloomError, type KeyRange } from '@hashloom/interface'
import { compareKeys, keyInterval } from '@hashloom/repository'
import { checkedKey, keyText } from '../keyed.ts'
import type { IndexQuery, Query } from './api.ts'
import { fieldKeys, type IndexInfo } from './definition.ts'
import { AFTER_TERMS, kindOf, type Term, termText, textStart } from './terms.ts'

const CONDITIONS = ['eq', 'in', 'gt', 'gte', 'lt', 'lte', 'prefix', 'search', 'filter', 'limit', 'reverse', 'signal']

export function refuseQuery(name: string | null, why: string): never {
  const what = name === null ? 'by key' : `of the index ${JSON.stringify(name)}`
  throw new HashloomError('ERR_INVALID', `a query ${what} ${why}`)
}

export function checkQuery(name: string | null, query: Query<never>): void {
  if (typeof query !== 'object' || query === null || Object.keys(query).some((key) => !CONDITIONS.includes(key))) {
    refuseQuery(name, `takes ${CONDITIONS.join(', ')}`)
  }
  if (query.in !== undefined && !Array.isArray(query.in)) refuseQuery(name, 'takes a list as its `in`')
  if (query.prefix !== undefined && typeof query.prefix !== 'string') refuseQuery(name, 'takes a string as its prefix')
  if (query.filter !== undefined && typeof query.filter !== 'function') {
    refuseQuery(name, 'takes a function of a record as its filter')
  }
}

/** In ascending order. They do not overlap. */
export function fieldRanges({ name, fields }: Pick<IndexInfo, 'name' | 'fields'>, query: IndexQuery): KeyRange[] {
  const { eq = [], gt, gte, lt, lte, prefix } = query
  const fixed: readonly Term[] = Array.isArray(eq) ? eq : [eq]
  const bounds = [gt, gte, lt, lte, prefix].filter((bound) => bound !== undefined)
  if (fixed.length + (query.in ? 1 : 0) + Math.min(bounds.length, 1) > fields.length) {
    refuseQuery(name, `names more fields than its ${fields.join(', ')}`)
  }

  const lower = bounds.map((bound) => kindOf(bound)[0])
  const upper = bounds.map((bound) => kindOf(bound)[1])
  if (gt !== undefined) lower.push(termText(gt) + AFTER_TERMS)
  if (gte !== undefined) lower.push(termText(gte))
  if (lt !== undefined) upper.push(termText(lt))
  if (lte !== undefined) upper.push(termText(lte) + AFTER_TERMS)
  const first = fixed.map(termText).join('')
  return distinct(query.in?.map(termText) ?? ['']).map((choice) => ({
    prefix: first + choice + (prefix === undefined ? '' : textStart(prefix)),
    gte: first + choice + (lower.sort(compareKeys).at(-1) ?? ''),
    lt: first + choice + (upper.sort(compareKeys)[0] ?? AFTER_TERMS),
  }))
}

/** The same for a query of the keys themselves. */
export function keyRanges(query: IndexQuery): KeyRange[] {
  const text = (key: unknown): string => keyText(checkedKey(key))
  const [eq, gt, gte, lt, lte, prefix] = [query.eq, query.gt, query.gte, query.lt, query.lte, query.prefix].map(
    (bound) => (bound === undefined ? undefined : text(bound)),
  )
  const range = { gt, gte, lt, lte, prefix }
  const keys = query.in?.map(text).filter((key) => eq === undefined || key === eq) ?? (eq === undefined ? eq : [eq])
  if (keys === undefined) return [range]
  return distinct(keys.filter(within([range]))).map((key) => ({ gte: key, lte: key }))
}

function distinct(texts: readonly string[]): string[] {
  return [...new Set(texts)].sort(compareKeys)
}

export function within(ranges: readonly KeyRange[]): (row: string) => boolean {
  const intervals = ranges.map(keyInterval)
  return (row) =>
    intervals.some(({ from, to }) => compareKeys(row, from) >= 0 && (to === undefined || compareKeys(row, to) < 0))
}

/** The ranges in the order in which to read them, each without the rows up to `after`. */
export function remaining(ranges: readonly KeyRange[], reverse: boolean, after: string | undefined): KeyRange[] {
  const rest = ranges.map((range): KeyRange => {
    const bound = reverse ? 'lt' : 'gt'
    const both = [range[bound], after].filter((row) => row !== undefined).sort(compareKeys)
    return { ...range, reverse, [bound]: both.at(reverse ? 0 : -1) }
  })
  return reverse ? rest.reverse() : rest
}

/** Whether an index of `field` alone would give `value` for this query. */
export function matchesField(value: unknown, field: string, query: IndexQuery): boolean {
  const index = { name: field, fields: [field] }
  checkQuery(field, query)
  return fieldKeys(index, '', value).some(within(fieldRanges(index, query)))
}
