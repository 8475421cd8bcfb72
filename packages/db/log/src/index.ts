export type { LogAccess } from './memory/gate.ts'
export { Log } from './memory/log.ts'
export type { JoinOptions, LoadOptions, LogOptions, LogRange } from './memory/options.ts'
export type { LogJson } from './memory/snapshot.ts'
