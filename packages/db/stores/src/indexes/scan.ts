// Follows a plan's rows to the records.
import type { StoreReader } from '@hashloom/interface'
import { unsettledTable } from './definition.ts'
import type { Hit, Plan } from './plan.ts'
import type { Records } from './records.ts'

/** A record that a query gives, at its row. */
export type Match = Required<Hit>

/** Records that are not where the index has them, by key: each at its true row, or undefined if it does not match. */
export type Strays = Map<string, Match | undefined>

export async function matchOf(
  records: Records,
  state: StoreReader,
  plan: Plan,
  key: string,
): Promise<Match | undefined> {
  const item = await records.get(state, key)
  const row = item && plan.place(key, item.value)
  return row === undefined ? undefined : { row, key, item: item! }
}

async function addUnsettled(records: Records, state: StoreReader, plan: Plan, strays: Strays): Promise<void> {
  if (plan.index === undefined) return
  for await (const { key } of state.table(unsettledTable(plan.index)).range({}, plan.query)) {
    if (!strays.has(key)) strays.set(key, await matchOf(records, state, plan, key))
  }
}

/** The records of a query that come after the row `after`, in order. It takes no notice of `limit`. */
export async function* matches(
  records: Records,
  state: StoreReader,
  plan: Plan,
  after?: string,
  strays: Strays = new Map(),
): AsyncGenerator<Match> {
  if (plan.index?.version !== undefined) await addUnsettled(records, state, plan, strays)
  const waiting = [...strays.values()]
    .filter(
      (match): match is Match => match !== undefined && (after === undefined || plan.compare(match.row, after) > 0),
    )
    .sort((a, b) => plan.compare(b.row, a.row))
  for await (const { row, key, item: read } of plan.rows(state, after)) {
    while (waiting.length > 0 && plan.compare(waiting.at(-1)!.row, row) <= 0) yield waiting.pop()!
    if (strays.has(key)) continue
    const item = read ?? (await records.get(state, key))
    // Given at the first of its rows only, and not at all if it has changed since the row was read.
    if (item !== undefined && plan.place(key, item.value) === row) yield { row, key, item }
  }
  yield* waiting.reverse()
}

/** The keys of up to `limit` records of a query, in no order. It reads no record that it need not. */
export async function matchingKeys(
  records: Records,
  state: StoreReader,
  plan: Plan,
  limit: number,
): Promise<Set<string>> {
  const keys = new Set<string>()
  const strays: Strays = new Map()
  const reads = records.hides || plan.query.filter !== undefined
  if (!reads) await addUnsettled(records, state, plan, strays)
  for (const [key, match] of strays) if (match !== undefined && keys.size < limit) keys.add(key)
  for await (const { key } of reads ? matches(records, state, plan) : plan.rows(state, undefined)) {
    if (keys.size >= limit) break
    if (!strays.has(key)) keys.add(key)
  }
  return keys
}
