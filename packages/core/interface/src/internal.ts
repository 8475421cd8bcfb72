export { onAbort, withSignal } from './abort.ts'
export { joinBytes } from './bytes.ts'
export type { Lender } from './lender.ts'
export { localSession } from './local-session.ts'
