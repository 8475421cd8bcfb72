export type { Access, Grant, GrantOptions } from './api.ts'
export { capabilitiesAccess } from './capabilities/controller.ts'
export { ipfsAccess } from './ipfs.ts'
export { orbitdbAccess } from './orbitdb.ts'
