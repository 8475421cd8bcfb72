/**
 * A signed, append-only log that merges with others in any order. `Log` is held in memory, and needs only a block store
 * and an identity. `@hashloom/log/stored` has the log that lives in a repository and can be replicated.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { createIdentity } from '@hashloom/identity'
 * import { Log } from '@hashloom/log'
 *
 * const blocks = memoryBlockstore()
 * const log = new Log(blocks, await createIdentity(), { id: 'notes' })
 * await log.append('one')
 * await log.append('two')
 *
 * const copy = await Log.load(blocks, undefined, await log.save())
 * console.log(copy.values.map(({ payload }) => payload).join()) // => one,two
 * ```
 *
 * @module
 */

export type { LogAccess } from './memory/gate.ts'
export { Log } from './memory/log.ts'
export type { JoinOptions, LoadOptions, LogOptions, LogRange } from './memory/options.ts'
export type { LogJson } from './memory/snapshot.ts'
