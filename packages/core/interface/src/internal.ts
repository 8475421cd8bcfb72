export { onAbort, withSignal } from './abort.ts'
