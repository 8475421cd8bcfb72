import { type ReadRecordsOptions, type RecordSource, readRecords } from '@hashloom/records'
import { collect } from '#testing/streams.ts'

export async function read(source: RecordSource, options?: ReadRecordsOptions) {
  const notes: string[] = []
  const records = await collect(readRecords(source, { ...options, onNote: (note) => notes.push(note) }))
  return { values: records.map(({ value }) => value), notes }
}
