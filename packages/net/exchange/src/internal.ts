export { createAnnouncer } from './announcer.ts'
export { combineRouting } from './combine.ts'
export { httpParts } from './network.ts'
