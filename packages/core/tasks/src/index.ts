/**
 * Cancels, orders and paces asynchronous work.
 *
 * @example
 * ```js
 * import { inParallel, turns } from '@hashloom/tasks'
 *
 * const inTurn = turns()
 * let total = 0
 * const add = async (amount) => {
 *   total = (await total) + amount
 * }
 *
 * await inParallel([1, 2, 3], (amount) => inTurn(() => add(amount)))
 * console.log(total) // => 6
 * ```
 *
 * @module
 */
export { onAbort, untilAborted, withSignal } from './abort.ts'
export { batched } from './batched.ts'
export { createPacer } from './pace.ts'
export { inParallel } from './parallel.ts'
export { pause } from './pause.ts'
export { Recent } from './recent.ts'
export { Slots } from './slots.ts'
export { turns } from './turns.ts'
