/**
 * The steps of a snapshot one by one, for an access controller that seals its log with one, and checks and joins seals.
 *
 * @module
 */

export { type BuildOptions, type BuiltState, buildState } from './build.ts'
export { changeRows, type Folding, Pending, partsOf, type RowChange, type State } from './fold.ts'
export { editOf, keyedRow, looseRow, namesBlock, operationsIn, reduceRow, UNBOUNDED } from './rows.ts'
export { type Claim, readStatement } from './statement.ts'
export { signState, snapshotOf } from './take.ts'
