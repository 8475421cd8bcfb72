export { onAbort, withSignal } from './abort.ts'
export { joinBytes } from './bytes.ts'
