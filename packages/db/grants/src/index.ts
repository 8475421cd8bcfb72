/**
 * What the access controllers share: the shape of `db.access`, which keys a prefix covers, and which entries a revocation
 * had not seen.
 *
 * @example
 * ```js
 * import { uncovered } from '@hashloom/grants'
 *
 * console.log(uncovered(['notes/1', 'budget'], 'notes/').join()) // => budget
 * ```
 *
 * @module
 */

export { type Access, type Grant, type GrantOptions, shippedAccess } from './access.ts'
export { beside, uncovered } from './causal.ts'
