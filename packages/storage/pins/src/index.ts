export { type CollectOptions, collectGarbage } from './collect.ts'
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
export { type BlockReport, type Damage, type VerifyOptions, verifyBlocks } from './verify-blocks.ts'
export type { PinStatus } from './verify-pins.ts'
