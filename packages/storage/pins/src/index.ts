/**
 * Pins, garbage collection that runs beside writers, and the check and repair of stored blocks, for any `Repository`.
 *
 * @example
 * ```js
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createDag } from '@hashloom/dag'
 * import { collectGarbage, createPins } from '@hashloom/pins'
 *
 * const repository = memoryRepository()
 * const dag = createDag(repository.blocks)
 * await createPins(repository).add(await dag.put({ child: await dag.put('kept') }), { name: 'example' })
 * const draft = await dag.put('a draft')
 *
 * for await (const cid of collectGarbage(repository)) console.log(await repository.blocks.has(cid)) // => false
 * console.log(await repository.blocks.has(draft)) // => false
 * ```
 *
 * @module
 */

export { type CollectOptions, collectGarbage } from './collect.ts'
export { type HoldOptions, holdDag } from './hold.ts'
export { describeKeeper, type Keeper } from './keepers.ts'
export type { IndirectPin, ListOptions } from './list.ts'
export { type AddPinOptions, createPins, type PinOptions, type Pins, type PinsOptions } from './pins.ts'
export {
  type PinningService,
  pinningEndpoint,
  pinningService,
  type RemoteAddOptions,
  type RemotePin,
  type RemoteQuery,
  type RemoteStatus,
} from './remote.ts'
export { type Removal, removeBlocks } from './remove.ts'
export type { Pin } from './table.ts'
export { linkedBlocks, removeUnkept, unkeptBlocks } from './unkept.ts'
export { type BlockReport, type Damage, type VerifyOptions, verifyBlocks } from './verify-blocks.ts'
export type { PinStatus } from './verify-pins.ts'
