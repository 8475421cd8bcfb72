import { type AbortOptions, HashloomError, type Operation, type StoreType } from '@hashloom/interface'
import { newestWins } from './compaction.ts'
import { type PutOptions, putIf, type Updater, update } from './conditional.ts'
import { checkedKey, type Key, type Keyed, keyed, keyedEffect } from './keyed.ts'
import { listOf } from './range.ts'

/** The methods of a `keyvalue` database. */
export interface KeyValue<Value = unknown, K extends Key = string> extends Keyed<Value, K> {
  /** Resolves to the hash of the entry. */
  put(key: K, value: Value, options?: PutOptions): Promise<string>
  /** The same as `put`. */
  set(key: K, value: Value, options?: PutOptions): Promise<string>
  /**
   * Writes what `change` makes of the key's value, with no write of this repository in between. `change` may be called
   * more than once. Resolves to the hash of the key's item afterwards.
   */
  update(key: K, change: Updater<Value>, options?: AbortOptions): Promise<string | undefined>
  /** In one commit. */
  putMany(pairs: Iterable<readonly [K, Value]>, options?: AbortOptions): Promise<string[]>
}

const PAIRS = 'a list of [key, value] pairs'

/** Values by key. For each key the newest put or del decides. */
export const keyvalue: StoreType<KeyValue<unknown, Key>> = {
  type: 'keyvalue',
  protections: [],
  effect: keyedEffect,
  compaction: newestWins,
  create(db) {
    const put: KeyValue<unknown, Key>['put'] = async (key, value, options) =>
      putIf(db, operationOf([key, value]), options)
    return {
      ...keyed(db),
      put,
      set: put,
      update: (key, change, options) => update(db, key, change, (value) => operationOf([key, value]), options),
      putMany: async (pairs, options) => db.append(listOf(pairs, PAIRS).map(operationOf), options),
    }
  },
}

function operationOf(pair: readonly [Key, unknown]): Operation {
  if (!Array.isArray(pair)) throw new HashloomError('ERR_INVALID', `expected ${PAIRS}`)
  return { op: 'PUT', key: checkedKey(pair[0]), value: pair[1] }
}
