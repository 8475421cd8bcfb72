import { type AbortOptions, HashloomError, type StoreReader, type StoreType, type Version } from '@hashloom/interface'
import { adding, type EventChange, type EventItem, type EventLog, items } from './events.ts'
import { picked, toArray } from './range.ts'

/** The methods of a `feed` database. */
export interface Feed<Value = unknown> extends EventLog<Value> {
  /** Resolves to the hash of the entry that removes it. An item that is not in the feed is ERR_NOT_FOUND. */
  remove(hash: string, options?: AbortOptions): Promise<string>
}

/**
 * A list whose items can be removed. A removal is a version of the key that is the item's hash. It names the item
 * twice: `@orbitdb/feed-db` reads the value alone, and Hashloom 0.1 the key alone.
 */
export const feed: StoreType<Feed> = {
  type: 'feed',
  protections: [],
  effect({ op, key, value }) {
    if (op === 'ADD') return { value }
    const item = key ?? value
    return op === 'DEL' && typeof item === 'string' ? { keys: [item] } : undefined
  },
  rereads: true,
  compaction: {
    keyOf: ({ hash }) => hash,
    reduce: (operations) => [operations.findLast(({ operation }) => operation.op === 'DEL') ?? operations[0]!],
    restate: (operations) => operations.map(({ operation }) => operation).filter(({ op }) => op === 'ADD'),
    async remove(hash, db) {
      if (typeof hash !== 'string' || !((await db.entry(hash)) ?? (await db.newest(hash)))) {
        throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not in the feed ${db.address}`)
      }
      await db.append([{ op: 'DEL', key: hash, value: hash }])
      return [hash]
    },
  },
  create(db) {
    const iterator: Feed['iterator'] = (range = {}) => items(db, range, (version) => itemOf(db, version))
    return {
      ...adding(db),
      iterator,
      all: (options) => toArray(iterator({ signal: options?.signal })),
      get: async (hash, options) => (await itemOf(db, await db.entry(hash, options)))?.value,
      async remove(hash, options) {
        const [removal] = await db.append(async (state) => {
          if (await itemOf(state, await state.entry(hash))) return [{ op: 'DEL', key: hash, value: hash }]
          throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not in the feed ${db.address}`)
        }, options)
        return removal!
      },
      watch: (options) =>
        picked(
          db.changes(options),
          {},
          async ({ hash, counts, operation, changed }): Promise<EventChange<unknown> | undefined> => {
            if (operation.op === 'ADD') return { type: counts ? 'add' : 'remove', hash, value: operation.value }
            const target = changed[0] === undefined ? undefined : await db.entry(changed[0])
            if (target?.operation.op !== 'ADD' || (!counts && (await db.newest(target.hash)))) return undefined
            return { type: counts ? 'remove' : 'add', hash: target.hash, value: target.operation.value }
          },
        ),
    }
  },
}

async function itemOf(state: StoreReader, version: Version | undefined): Promise<EventItem<unknown> | undefined> {
  if (version?.operation.op !== 'ADD' || (await state.newest(version.hash))) return undefined
  return { hash: version.hash, value: version.operation.value }
}
