import { HashloomError } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'
import { base64url } from 'multiformats/bases/base64'
import { countOf } from '../range.ts'
import type { Page } from './api.ts'
import type { Moment } from './catalog.ts'
import type { Plan } from './plan.ts'
import { refuseQuery } from './ranges.ts'
import type { Found, Records } from './records.ts'
import { type Match, matches, matchOf, type Strays } from './scan.ts'

/** The last row that was given, the moment of the first page, and the query's index and direction. */
type Cursor = [row: string, position: string, name: string | null, reverse: boolean]

/** So many writes since the first page are traced back. Past that, a record is given where it is now. */
const TRACED = 2000

export async function pageOf(
  records: Records,
  state: Moment,
  plan: Plan,
  name: string | null,
  after: string | undefined,
): Promise<Page<Found>> {
  const limit = countOf(plan.query.limit)
  const reverse = Boolean(plan.query.reverse)
  if (limit === 0) refuseQuery(name, 'gives pages of at least one record')
  const [row, position = state.position] = after === undefined ? [] : readCursor(after, name, reverse)
  const found: Match[] = []
  for await (const match of matches(records, state, plan, row, await movedSince(records, state, plan, position))) {
    if (found.push(match) > limit) break
  }
  const last = found.length > limit ? found[limit - 1] : undefined
  return {
    items: found.slice(0, limit).map(({ item }) => item),
    next: last && writeCursor([last.row, position, name, reverse]),
  }
}

/**
 * A record that is written between two pages may cross the cursor, and would be given twice or never. So each keeps
 * the row that it had at the first page, or at which it first matched after that.
 */
async function movedSince(records: Records, state: Moment, plan: Plan, position: string): Promise<Strays> {
  const strays: Strays = new Map()
  if (position === state.position || plan.index?.kind !== 'fields') return strays
  const changes = (await state.since(position, TRACED)) ?? []
  const later = new Set(changes.map(({ hash }) => hash))
  for (const key of new Set(changes.flatMap(({ keys }) => keys))) {
    const match = await matchOf(records, state, plan, key)
    if (match === undefined) continue
    for await (const stage of records.stages(state, key, later)) {
      const row = stage && plan.place(key, stage.value)
      if (row === undefined) continue
      if (row !== match.row) strays.set(key, { ...match, row })
      break
    }
  }
  return strays
}

function writeCursor(cursor: Cursor): string {
  return base64url.baseEncode(new TextEncoder().encode(JSON.stringify(cursor)))
}

function readCursor(text: string, name: string | null, reverse: boolean): Cursor {
  let cursor: unknown
  try {
    cursor = JSON.parse(new TextDecoder().decode(base64url.baseDecode(text)))
  } catch {
    // It is refused below.
  }
  const [row, position, index, reversed] = Array.isArray(cursor) ? cursor : []
  if (typeof row !== 'string' || !isWellFormed(row) || typeof position !== 'string') {
    throw new HashloomError('ERR_INVALID', '`after` takes the `next` of an earlier page')
  }
  if (index !== name || reversed !== reverse) refuseQuery(name, 'was given the cursor of another index or direction')
  return [row, position, name, reverse]
}
