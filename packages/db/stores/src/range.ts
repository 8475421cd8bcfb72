import { type AbortOptions, HashloomError } from '@hashloom/interface'

export interface Order extends AbortOptions {
  /** The most items to give. -1, or none, gives all. */
  readonly limit?: number | undefined
  /** From the other end. The bounds keep their meaning. */
  readonly reverse?: boolean | undefined
}

/** All bounds that are given apply. */
export interface Range<Bound = string> extends Order {
  readonly gt?: Bound | undefined
  readonly gte?: Bound | undefined
  readonly lt?: Bound | undefined
  readonly lte?: Bound | undefined
}

function limitOf({ limit = -1 }: Order): number {
  if (limit === -1 || limit === Number.POSITIVE_INFINITY) return Number.POSITIVE_INFINITY
  if (Number.isInteger(limit) && limit >= 0) return limit
  throw new HashloomError('ERR_INVALID', `limit is a whole number, or -1 for all, and not ${String(limit)}`)
}

/** The first `limit` results of `pick` that are not undefined. */
export async function* picked<Item, Result>(
  items: AsyncIterable<Item>,
  order: Order,
  pick: (item: Item) => Result | undefined | Promise<Result | undefined>,
): AsyncGenerator<Result> {
  let left = limitOf(order)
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

export function listOf<Item>(items: Iterable<Item>, expected: string): Item[] {
  if (typeof items === 'object' && items !== null && Symbol.iterator in items) return [...items]
  throw new HashloomError('ERR_INVALID', `expected ${expected}`)
}
