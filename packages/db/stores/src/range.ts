import { type AbortOptions, HashloomError } from '@hashloom/interface'

/** How many items to give, and from which end. */
export interface Order extends AbortOptions {
  /** The most items to give. -1, or none, gives all. */
  readonly limit?: number | undefined
  /** From the other end. The bounds keep their meaning. */
  readonly reverse?: boolean | undefined
}

/** All bounds that are given apply. */
export interface Range<Bound = string> extends Order {
  /** Only what comes after this. */
  readonly gt?: Bound | undefined
  /** Only this, and what comes after it. */
  readonly gte?: Bound | undefined
  /** Only what comes before this. */
  readonly lt?: Bound | undefined
  /** Only this, and what comes before it. */
  readonly lte?: Bound | undefined
}

/** The option of OrbitDB's iterators. */
export interface Amount {
  /**
   * This many of the newest writes, newest first, as in OrbitDB; -1 gives all. Beside an option that OrbitDB does not
   * have, such as `reverse`, the order is the usual one, and this is one more `limit`.
   */
  readonly amount?: number | undefined
}

/** `amount` as a count, if the caller asks for OrbitDB's order: it is given, and none of `ours` is. */
export function amountOf<Options extends Order & Amount>(
  range: Options,
  ours: readonly (keyof Options)[] = [],
): number | undefined {
  const others = [range.limit, range.reverse, ...ours.map((name) => range[name])]
  return range.amount === undefined || others.some((other) => other !== undefined)
    ? undefined
    : countOf(range.amount, 'amount')
}

export function countOf(limit = -1, name = 'limit'): number {
  if (limit === -1 || limit === Number.POSITIVE_INFINITY) return Number.POSITIVE_INFINITY
  if (Number.isInteger(limit) && limit >= 0) return limit
  throw new HashloomError('ERR_INVALID', `${name} is a whole number, or -1 for all, and not ${String(limit)}`)
}

/** The first `limit` results of `pick` that are not undefined. */
export async function* picked<Item, Result>(
  items: AsyncIterable<Item>,
  order: Order & Amount,
  pick: (item: Item) => Result | undefined | Promise<Result | undefined>,
): AsyncGenerator<Result> {
  let left = Math.min(countOf(order.limit), countOf(order.amount, 'amount'))
  if (left === 0) return
  for await (const item of items) {
    const result = await pick(item)
    if (result === undefined) continue
    yield result
    if (--left === 0) return
  }
}

export async function toArray<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = []
  for await (const item of items) all.push(item)
  return all
}

/** The items as an array. Anything that is not iterable is ERR_INVALID, which says what was `expected`. */
export function listOf<Item>(items: Iterable<Item>, expected: string): Item[] {
  if (typeof items === 'object' && items !== null && Symbol.iterator in items) return [...items]
  throw new HashloomError('ERR_INVALID', `expected ${expected}`)
}
