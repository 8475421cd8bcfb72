import type { Key, Live, Query } from '@hashloom/stores'
import { sameValue } from '@hashloom/stores/queries'
import { useMemo, useSyncExternalStore } from 'react'

type LiveQuery<Value> = Omit<Query<Value>, 'signal'>

const NOTHING: Live<never> = { subscribe: () => () => {}, getSnapshot: () => undefined }

/** The result of any `Live`. It is undefined while that loads, on the server, and in the first render of hydration. */
export function useLive<Result>(live: Live<Result> | null | undefined): Result | undefined {
  const { subscribe, getSnapshot } = live ?? NOTHING
  return useSyncExternalStore(subscribe, getSnapshot, NOTHING.getSnapshot)
}

/**
 * The items of `db.live(index, query)`, or undefined while they load or `db` is not there yet. The query may be a new
 * object at each render. While only its `limit` or `filter` has changed, the items before stay until the new ones are there.
 */
export function useLiveQuery<Value, Name extends string, Item>(
  db: { live(index: Name | null, query?: LiveQuery<Value>): Live<readonly Item[]> } | null | undefined,
  index: NoInfer<Name> | null,
  query: LiveQuery<NoInfer<Value>> = {},
): readonly Item[] | undefined {
  return useQuery(db, index, query, () => db?.live(index, query), keptItems)
}

/** The same for `db.liveCount(index, query)`. */
export function useCount<Value, Name extends string>(
  db: { liveCount(index: Name | null, query?: LiveQuery<Value>): Live<number> } | null | undefined,
  index: NoInfer<Name> | null,
  query: LiveQuery<NoInfer<Value>> = {},
): number | undefined {
  return useQuery(
    db,
    index,
    query,
    () => db?.liveCount(index, query),
    (_, count) => count,
  )
}

/** One record's item. It is null if the record is absent, and undefined while it loads or `db` or `key` is not there yet. */
export function useRecord<Item>(
  db: { liveRecord(key: Key): Live<Item | null> } | null | undefined,
  key: Key | null | undefined,
): Item | null | undefined {
  return useLive(useMemo(() => (key == null ? undefined : db?.liveRecord(key)), [db, key]))
}

/**
 * A filter that is written inline is a new function at each render, and may have new values in it. So the query is
 * made again each time, and `keep` gives the result before if the new one is equal: otherwise it would render for ever.
 */
function useQuery<Value, Result>(
  db: unknown,
  index: string | null,
  { filter, limit, ...conditions }: LiveQuery<Value>,
  open: () => Live<Result> | undefined,
  keep: (before: Result, now: Result) => Result,
): Result | undefined {
  const subject = JSON.stringify([index, conditions])
  // What has been found for this subject. A result causes a render, whose new query has to start from it.
  const found = useMemo((): { result?: Result; failure?: { error: unknown } } => ({}), [db, subject])
  const live = useMemo((): Live<Result> | undefined => {
    const source = open()
    let seen: Result | undefined
    function getSnapshot(): Result | undefined {
      try {
        const now = source!.getSnapshot()
        if (now !== undefined && now !== seen) {
          found.result = found.result === undefined ? now : keep(found.result, now)
          delete found.failure
        }
        seen = now
      } catch (error) {
        found.failure = { error }
      }
      if (found.failure) throw found.failure.error
      return found.result
    }
    return source && { subscribe: source.subscribe, getSnapshot }
  }, [found, limit, filter])
  return useLive(live)
}

/** `now`, with the items of `before` where they are unchanged, or `before` itself if all are. */
function keptItems<Item>(before: readonly Item[], now: readonly Item[]): readonly Item[] {
  const keyOf = (item: Item): Key => (item as { key: Key }).key
  const old = new Map(before.map((item) => [keyOf(item), item]))
  const items = now.map((item) => (sameValue(old.get(keyOf(item)), item) ? old.get(keyOf(item))! : item))
  return items.length === before.length && items.every((item, at) => item === before[at]) ? before : items
}
