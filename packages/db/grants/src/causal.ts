import type { LogReader } from '@hashloom/interface'

/** The entries of `id` that `hash` has not seen: those that a revocation in `hash` can void. */
export function beside(log: LogReader, hash: string, id: string): AsyncIterable<string> {
  return log.since([hash], { author: id === '*' ? undefined : id })
}

/** Those of an entry's keys that a grant for `prefix` does not cover. An entry with no key takes a grant for all. */
export function uncovered(keys: readonly string[], prefix: string): string[] {
  return (keys.length > 0 ? keys : ['']).filter((key) => !key.startsWith(prefix))
}
