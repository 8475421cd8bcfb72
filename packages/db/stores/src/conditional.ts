// Writes that depend on what is there.
import {
  type AbortOptions,
  HashloomError,
  type Operation,
  type StoreContext,
  type StoreReader,
} from '@hashloom/interface'
import { checkedKey, itemOf, type Key, type KeyedItem, keyText } from './keyed.ts'
import { copyOf, sameValue } from './values.ts'

/** What `put` takes. */
export interface PutOptions extends AbortOptions {
  /** Writes only if the key's item still has this `hash`, or with null, only if it is absent. Otherwise ERR_CONFLICT. */
  readonly ifHash?: string | null | undefined
}

/** Makes a key's next value from its present one. It may also change that in place, and return nothing. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement has to fit
export type Updater<Value> = (old: Value | undefined) => Value | void | Promise<Value | void>

/** How long a user's function may hold up a commit without a sign of life. */
const PATIENCE_MS = 10_000

/** Throws ERR_CONFLICT unless `hash`, that of the key's item, is the expected one. */
export function checkHash(key: Key, hash: string | undefined, expected: string | null): void {
  if (expected !== null && typeof expected !== 'string') {
    throw new HashloomError('ERR_INVALID', 'ifHash is the hash of an item, or null for a key that must be absent')
  }
  if ((hash ?? null) === expected) return
  const what =
    expected === null ? 'exists already' : hash === undefined ? 'does not exist' : 'has changed since it was read'
  throw new HashloomError('ERR_CONFLICT', `${JSON.stringify(key)} ${what}`)
}

/**
 * Runs a user's function inside a commit. One that awaits another write to the database would wait for itself for
 * ever, and hold up every other writer. It calls `alive` to show that it is not stuck.
 */
export async function inCommit<Result>(work: (alive: () => void) => Result | Promise<Result>): Promise<Result> {
  let idle = 0
  const result = work(() => (idle = 0))
  if (!(result instanceof Promise)) return result
  let timer: ReturnType<typeof setInterval> | undefined
  const stuck = new Promise<never>((_, reject) => {
    const cause = 'it must not await the network, or another write to the same database'
    timer = setInterval(() => {
      idle += 1000
      if (idle >= PATIENCE_MS)
        reject(new HashloomError('ERR_TIMEOUT', `a function held up a commit for 10 s; ${cause}`))
    }, 1000)
  })
  return Promise.race([result, stuck]).finally(() => clearInterval(timer))
}

/** The item that a conditional write builds on. Building on an older version would silently undo the hidden one. */
async function newestItem(state: StoreReader, key: Key): Promise<KeyedItem<unknown, Key> | undefined> {
  const shown = await state.newest(keyText(key))
  const newest = await (state.unchecked?.() ?? state).newest(keyText(key))
  if (newest?.hash === shown?.hash) return itemOf(shown)
  throw new HashloomError(
    'ERR_CONFLICT',
    `the newest version of ${JSON.stringify(key)}, ${newest?.hash}, fails validation here; only a plain put replaces it`,
  )
}

/** Writes a PUT, if its condition holds. */
export async function putIf(db: StoreContext, operation: Operation, options?: PutOptions): Promise<string> {
  const expected = options?.ifHash
  if (expected === undefined) return (await db.append([operation], options))[0]!
  const copy = { ...operation, value: copyOf(operation.value) }
  const key = copy.key as Key
  const [hash] = await db.append(async (state) => {
    checkHash(key, (await newestItem(state, key))?.hash, expected)
    return [copy]
  }, options)
  return hash!
}

/** Resolves to the hash of the key's item afterwards. `operationOf` makes the PUT of a value. */
export async function update(
  db: StoreContext,
  key: Key,
  change: Updater<unknown>,
  operationOf: (value: unknown) => Operation,
  options?: AbortOptions,
): Promise<string | undefined> {
  checkedKey(key)
  if (typeof change !== 'function') throw new HashloomError('ERR_INVALID', 'update takes a function of the old value')
  let old: KeyedItem<unknown, Key> | undefined
  const [hash] = await db.append(async (state) => {
    old = await newestItem(state, key)
    const draft = old && copyOf(old.value)
    const returned = await inCommit(() => change(draft))
    const next = returned === undefined ? draft : returned
    return sameValue(next, old?.value) ? [] : [operationOf(next)]
  }, options)
  return hash ?? old?.hash
}
