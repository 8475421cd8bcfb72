/**
 * For writers of store types: the indexes, pages, counts and live queries of `documents`, over records of any kind.
 *
 * @module
 */

export { checkHash, inCommit } from './conditional.ts'
export { prepareQueries, type QueryMethods, queryMethods } from './indexes/methods.ts'
export type { Found, Indexed, Records } from './indexes/records.ts'
export { indexKeeper } from './indexes/upkeep.ts'
export { verifyIndexes } from './indexes/verify.ts'
export { checkedKey, isKey, type Keyed, keyOfDocument, keyText } from './keyed.ts'
export { listOf, picked } from './range.ts'
export { copyOf, isPlain, sameValue } from './values.ts'
