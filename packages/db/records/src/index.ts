export type { RecordSource } from './decode.ts'
export type { ReadRecordsOptions, RecordFormat, SourceRecord } from './options.ts'
export { readRecords } from './read.ts'
