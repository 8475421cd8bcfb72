// All that only a database with seals needs. It is loaded when the first is written or met.
export { adoptSeals } from './adopt.ts'
export { archived } from './archive.ts'
export { partsOf, SealedBase } from './base.ts'
export { Context } from './context.ts'
export { compact, erase } from './sealing.ts'
export { snapshot } from './state.ts'
export { compactionStatus } from './status.ts'
export { compactIfWasteful, finishErasures } from './upkeep.ts'
