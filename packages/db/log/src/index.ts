export type { LogAccess } from './gate.ts'
export { Log } from './log.ts'
export type { JoinOptions, LoadOptions, LogOptions, LogRange } from './options.ts'
export type { LogJson } from './snapshot.ts'
