import type { DatastoreReader, Repository } from '@hashloom/interface'

/** What has been read of a datastore. A lookup that finds nothing counts as a row. */
export interface Reads {
  rows: number
  bytes: number
}

/** The same repository, with a count of the reads of its datastore. */
export function countingRepository(inner: Repository): { repository: Repository; reads: Reads } {
  const reads = { rows: 0, bytes: 0 }
  const count = (value: Uint8Array | undefined): void => {
    reads.rows++
    reads.bytes += value?.length ?? 0
  }
  const counting: DatastoreReader = {
    async get(key, options) {
      const value = await inner.datastore.get(key, options)
      count(value)
      return value
    },
    async *range(range, options) {
      for await (const pair of inner.datastore.range(range, options)) {
        count(pair.value)
        yield pair
      }
    },
  }
  return { repository: overriding(inner, { datastore: overriding(inner.datastore, counting) }), reads }
}

/** `target` with some members replaced. The others still run on `target`, which may have private fields. */
export function overriding<Target extends object>(target: Target, members: Partial<NoInfer<Target>>): Target {
  return new Proxy(target, {
    get(_, name) {
      const member = Reflect.get(name in members ? members : target, name)
      return typeof member === 'function' ? member.bind(target) : member
    },
  })
}
