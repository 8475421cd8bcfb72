// An order is a time, a key of 66 characters and a hash of 49. Compact rows have the key as a code, so they are in the
// order of their times alone, and a scan sorts those of each time.
import type { AbortOptions, KeyRange, Pair } from '@hashloom/interface'
import { keyInterval } from '@hashloom/repository'
import type { Rows } from '../storage/rows.ts'
import type { Codes } from './codes.ts'

const KEY_LENGTH = 66

export function timeOf(order: string): string {
  return order.slice(0, 1 + order.charCodeAt(0) - 0x60)
}

/** What a row's key has in place of the start of an order. The rest tells the entry. */
export async function shortClock(order: string, codes: Codes, fresh?: Map<string, string>): Promise<string> {
  const time = timeOf(order)
  return `${time}${await codes.find(order.slice(time.length, time.length + KEY_LENGTH), fresh)}.`
}

/**
 * The rows under `table` whose keys are orders that start with `prefix`, which bounds and results are without. `hashAt`
 * gives the hash for the end of a stored key, or undefined if the entry has gone since.
 */
export async function* scanOrders(
  stored: { readonly rows: Rows; readonly codes: Codes; readonly table: string },
  hashAt: (end: string) => string | Promise<string | undefined>,
  prefix: string,
  range: KeyRange = {},
  options?: AbortOptions,
): AsyncGenerator<Pair> {
  const { rows, codes, table } = stored
  const { reverse, limit = Number.POSITIVE_INFINITY } = range
  const { from, to } = keyInterval(range)
  // Only a whole clock is ever a prefix. It is asked for to find twins, and so without regard to their order.
  const bounds: KeyRange = prefix
    ? { prefix: await shortClock(prefix, codes), limit: range.limit }
    : { gte: from && timeOf(from), lt: to && `${timeOf(to)}~`, reverse }
  const group: Pair[] = []
  let [time, left] = ['', limit]
  function sorted(): Pair[] {
    const pairs = group.splice(0).sort((a, b) => (a.key < b.key !== !!reverse ? -1 : 1))
    if (pairs.length > left) pairs.length = left
    left -= pairs.length
    return pairs
  }
  for await (const { key, value } of rows.scan(table, bounds, options)) {
    if (timeOf(key) !== time) yield* sorted()
    if (left <= 0) return
    time = timeOf(key)
    const [code, end] = key.slice(time.length).split('.')
    const hash = await hashAt(end!)
    if (hash === undefined) continue
    const order = time + (await codes.text(code!)) + hash
    const rest = order.slice(prefix.length)
    if (order.startsWith(prefix) && rest >= from && (to === undefined || rest < to)) group.push({ key: rest, value })
  }
  yield* sorted()
}
