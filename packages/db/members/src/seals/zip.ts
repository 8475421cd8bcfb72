import { compare } from 'uint8arrays/compare'

/** Goes through sorted lists side by side: each key once, with what each list has under it. */
export async function* zip<Lists extends readonly { readonly key: Uint8Array }[]>(
  lists: { readonly [Index in keyof Lists]: AsyncIterable<Lists[Index]> | Iterable<Lists[Index]> },
): AsyncGenerator<[key: Uint8Array, found: Partial<Lists>]> {
  const sources = lists.map((list) =>
    Symbol.asyncIterator in list ? list[Symbol.asyncIterator]() : list[Symbol.iterator](),
  )
  const next = async (index: number): Promise<Lists[number] | undefined> => (await sources[index]!.next()).value
  try {
    const heads: (Lists[number] | undefined)[] = await Promise.all(sources.map((_, index) => next(index)))
    for (;;) {
      let least: Uint8Array | undefined
      for (const head of heads) if (head && (!least || compare(head.key, least) < 0)) least = head.key
      if (least === undefined) return
      const found = heads.map((head) => (head && compare(head.key, least) === 0 ? head : undefined))
      yield [least, found as unknown as Partial<Lists>]
      for (const [index, taken] of found.entries()) if (taken) heads[index] = await next(index)
    }
  } finally {
    for (const source of sources) await source.return?.(undefined)
  }
}
