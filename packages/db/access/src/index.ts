/**
 * The access controllers of Hashloom's databases, to hand to `createDatabases` of `@hashloom/database`.
 *
 * @example
 * ```js
 * import { ipfsAccess } from '@hashloom/access'
 *
 * const controller = ipfsAccess.open({ address: 'notes', settings: { write: ['ann'] } })
 * console.log(controller.canAppend({ author: 'ann' })) // => true
 * console.log(controller.canAppend({ author: 'ben' })) // => ben may not write to notes: it is not in the write list
 * ```
 *
 * @module
 */

export type { Access, Grant, GrantOptions } from './api.ts'
export { capabilitiesAccess } from './capabilities/controller.ts'
export { ipfsAccess } from './ipfs.ts'
export { orbitdbAccess } from './orbitdb.ts'
